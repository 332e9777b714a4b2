import { stripVTControlCharacters } from 'node:util';
import { expect, it } from 'vitest';
import { decideExit } from '../../../src/cli/ci/exit-decision.js';
import { summaryLines } from '../../../src/cli/summary/summary.js';
import { verifyArchive, type Report } from '../../../src/index.js';
import { smallArchive } from '../../support/archives.js';
import { dataPath, describeRealData } from '../../support/real-data.js';
import { scratch } from '../../support/folders.js';
import { run } from '../../support/run.js';

const screen = { columns: 80, rows: 24 };
const linesOf = (report: Report, setting = {}) =>
  summaryLines(decideExit(report, new Set(), [], false), { done: [], ...setting }).map(
    stripVTControlCharacters,
  );

const { archive, options, flags, token, paths } = smallArchive();
const clean = await verifyArchive(archive, options);
const many = (code: string, severity: string) =>
  Array.from({ length: 12 }, (_, i) => ({
    code,
    severity,
    token,
    path: paths.ballot,
    line: i + 1,
    message: 'odd',
  }));
const noisy = {
  ...clean,
  findings: [...many('vote.signature', 'error'), ...many('comment.duplicate', 'note')],
} as Report;

const textOf = (report: Report, setting = {}) => linesOf(report, setting).join('\n');
const wordsOf = (text: string) => text.split(/\s+/).join(' ');
const withNote = (code: string, message: string) =>
  ({ ...noisy, findings: [...noisy.findings, { code, severity: 'note', message }] }) as Report;

it('folds routine notes into one line, and ends with the errors, a next step and the verdict', () => {
  const text = textOf(noisy, { done: ['Wrote it.'] });
  expect(text).toContain(
    "12 routine notes are not shown; `--verbose` lists them.\nerror vote.signature (12): A vote's",
  );
  expect(text).not.toContain(token);
  expect(text).toMatch(
    /and 2 more; see --verbose\n {2}Next step: .*\n.*explain vote\.signature.*\n\nWrote it\.\n\n12 errors found.*$/,
  );
});

it('points to no flag for findings that were only counted', () => {
  const [first] = many('vote.signature', 'error');
  const findings = [first, { ...first, line: undefined, count: 40 }];
  expect(textOf({ ...clean, findings } as Report)).toContain('\n  and 40 more, too many to list\n');
});

it.each(['evidence.carried', 'copy.identityFile', 'output.partial', 'copy.selection'])(
  'does not fold %s, which limits the verdict',
  (code) => {
    const text = textOf(withNote(code, 'a caveat'), { screen });
    expect(text).toMatch(new RegExp(`^note ${code} \\(1\\): .*\\n {2}a caveat$`, 'm'));
    expect(text).toContain('12 routine notes');
  },
);

it('says nothing of notes under --quiet', () => {
  expect(textOf(withNote('copy.selection', 'a caveat'), { quiet: true })).not.toMatch(/note/);
});

it('does not blame the archive when the network seems wrong', () => {
  expect(textOf(withNote('check.wrongTrust', 'pass --network'))).not.toContain('Next step');
});

it('lists every finding in full under --verbose, whatever the screen', () => {
  const lines = linesOf(noisy, { verbose: true, screen });
  expect(lines.filter((line) => line.includes(paths.ballot))).toHaveLength(24);
  expect(lines).toContainEqual(
    expect.stringMatching(/^Files against their merkle root \(merkle\) +2 /),
  );
});

it('never lists a check that failed or was left open as wholly verified', () => {
  const checks = {
    ...clean.checks,
    like: { verified: 5, failed: 1, unverifiable: 0 },
    censor: { verified: 5, failed: 0, unverifiable: 2, reasons: { notInCopy: 2 } },
  };
  const text = wordsOf(textOf({ ...clean, checks }, { screen }));
  expect(text).toMatch(/Verified .*Censorings 5 of 7 .*Likes 5 of 6 Failed Likes 1 of 6 /);
  expect(text).toContain('Censorings (censor): 2 not checked. This partial copy lacks');
});

it('sets the checks in as many columns as a short screen has room for', () => {
  const under = (columns: number) => {
    const lines = linesOf(clean, { screen: { columns, rows: 24 } });
    return lines.slice(lines.indexOf('Verified') + 1).slice(0, 2);
  };
  expect(under(80)).toEqual([
    expect.stringMatching(/^ {2}Files against their merkle root +2 {4}\w[^,]* \d+$/),
    expect.stringMatching(/^ {2}Authors' signatures +2 {4}\w[^,]* \d+$/),
  ]);
  expect(new Set(under(80).map(({ length }) => length)).size).toBe(1);
  expect(under(50).map(wordsOf)).toEqual([
    ' Files against their merkle root 2',
    " Authors' signatures 2",
  ]);
});

it.each([
  ['to see the change, run ', `git diff 111111111111 222222222222 -- "${token}/my plan.txt"`, ''],
  ['the clone is shallow; run ', 'git fetch --unshallow', ', or check out again'],
  ['if you trust it, run: ', 'git config --global --add safe.directory <archive>', ''],
  ['for more, run ', '`politeia-archive explain history.proposalVanished --debug`', '.'],
])('breaks no command across lines: %s%s', (before, command, after) => {
  const report = withNote('copy.selection', before + command + after);
  for (const columns of [30, 40, 80])
    expect(textOf(report, { screen: { columns, rows: 24 } })).toContain(command);
});

it.each([40, 60, 80])('breaks lines at %i columns, and loses no word', (columns) => {
  const report = withNote('copy.selection', 'a long caveat '.repeat(20));
  const lines = linesOf(report, { verbose: true, screen: { columns, rows: 24 } });
  expect(wordsOf(lines.join('\n'))).toBe(wordsOf(textOf(report, { verbose: true })));
  expect(lines.filter((line) => line.includes('caveat') && line.length > columns)).toEqual([]);
});

it('says what was pinned, trusted and skipped, and what git lacks', () => {
  const report: Report = {
    ...clean,
    basis: { evidence: 'carried', skipped: ['receipt'] },
    counts: { ...clean.counts, liveLines: 3, unpublished: 2 },
  };
  expect(linesOf(report, { lacksCommitPin: true })).toEqual(
    expect.arrayContaining([
      'Not pinned   newer commits could have been dropped; verify vetted/ or a clone with --expect-commit',
      'Evidence     supplied by the input itself',
      "Skipped      The server's receipts (receipt)",
      'Live         3 journal lines in no commit and under no anchor',
      'Unpublished  2 records that the server never made public',
    ]),
  );
  expect(textOf(clean, { lacksCommitPin: true })).toContain('dropped; pass --expect-commit\n');
  expect(textOf(clean)).not.toMatch(/^(Not pinned|Skipped|Live|Unpublished)/m);
});

it('warns of dropped commits exactly when --expect-commit is absent', async () => {
  const warns = async (...more: string[]) =>
    (await run(['verify', archive, ...flags, ...more])).stdout.includes('could have been dropped');
  expect(await warns()).toBe(true);
  const out = scratch();
  await run(['migrate', archive, ...flags, '--out', out]);
  expect((await run(['check', out, ...flags])).stdout).toContain('could have been dropped');
  expect(await warns('--expect-commit', clean.source.commit ?? '')).toBe(false);
});

it("wraps check's details under their label, and no break lets a CI runner obey them", () => {
  const details = [{ label: 'Comment', text: `${'word '.repeat(13)}::error::x` }];
  const result = { formatVersion: 1, ok: true, kind: 'proof', details, checks: {}, findings: [] };
  expect(linesOf(result as unknown as Report, { screen }).slice(0, 2)).toEqual([
    `Comment      ${'word '.repeat(13).trim()}`,
    '             \\u003a:error::x',
  ]);
});

describeRealData('a clean real archive', () => {
  it('fits 80 columns, and says in whole sentences what was not checked', async () => {
    const report = await verifyArchive(dataPath('archives/decred-testnet3.bundle'), {
      network: 'testnet3',
      jobs: 1,
    });
    const lines = linesOf(report, { screen });
    expect(lines.filter((line) => line.length > 80 || line.includes('…'))).toEqual([]);
    expect(wordsOf(lines.join('\n'))).toContain(
      "Votes signed by their ticket (voteSigner): 3,686 not checked. That needs the tickets' transactions. `politeia-archive lookup` fetches them",
    );
  });
});
