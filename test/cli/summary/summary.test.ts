import { stripVTControlCharacters } from 'node:util';
import { expect, it } from 'vitest';
import { judge } from '../../../src/cli/ci/judgement.js';
import { summaryLines } from '../../../src/cli/summary/summary.js';
import { verifyArchive, type Report } from '../../../src/index.js';
import { smallArchive } from '../../support/archives.js';
import { dataPath, describeRealData } from '../../support/real-data.js';

const screen = { columns: 80, rows: 24 };
const linesOf = (report: Report, setting = {}) =>
  summaryLines(judge(report, new Set(), [], false), { done: [], ...setting }).map(
    stripVTControlCharacters,
  );

const { archive, options, token, paths } = smallArchive();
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

it('gives a note one line, shortens tokens, and ends with the table and the verdict', () => {
  const text = linesOf(noisy, { done: ['Wrote it.'] }).join('\n');
  expect(text).toContain(
    `note comment.duplicate (12) ${token.slice(0, 7)}: odd\nerror vote.signature (12)`,
  );
  expect(text).toContain('and 2 more; see --verbose');
  expect(text).not.toContain(token);
  expect(text).toMatch(/Wrote it\.\n\nCheck .*\n(\w+ .*\n)+\n12 errors found.*$/);
});

it('lists every finding in full under --verbose, whatever the screen', () => {
  const lines = linesOf(noisy, { verbose: true, screen });
  expect(lines.filter((line) => line.includes(paths.ballot))).toHaveLength(24);
  expect(lines).toContainEqual(expect.stringMatching(/^merkle +2 /));
});

it('never folds a check that failed or was left open into the verified ones', () => {
  const checks = {
    ...clean.checks,
    like: { verified: 5, failed: 1, unverifiable: 0 },
    censor: { verified: 5, failed: 0, unverifiable: 2, reasons: { notInCopy: 2 } },
  };
  const text = linesOf({ ...clean, checks }, { screen }).join('\n');
  expect(text).toMatch(/^All verified merkle 2, author 2/m);
  expect(text).not.toMatch(/like 5|censor 5/);
  expect(text).toMatch(/^like +5 +1 +-$/m);
  expect(text).toMatch(/censor \(2\): a proposal's files are not[^]*^censor +5 +- +2 +see above$/m);
});

describeRealData('a clean real archive', () => {
  it('fits 80 by 24, with a row left for the prompt', async () => {
    const report = await verifyArchive(dataPath('archives/decred-testnet3.bundle'), {
      network: 'testnet3',
      jobs: 1,
    });
    const lines = linesOf(report, { screen });
    expect(report.counts).toMatchObject({ proposals: 49, votes: 3686 });
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
    expect(lines.length).toBeLessThan(24);
  });
});
