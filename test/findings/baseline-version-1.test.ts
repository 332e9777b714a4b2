/** Baselines that users stored must work in every later release, however it words its findings. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { placeOf } from '../../src/cli/summary/words.js';
import { Ledger } from '../../src/findings/ledger.js';
import { put } from '../support/archives.js';
import { readJson, scratch } from '../support/folders.js';
import { CASES, type CaseName } from '../support/known-faults/cases.js';
import { FIXTURES, STORED_FLAGS } from '../support/known-faults/folders.js';
import { FURTHER_FAULTS } from '../support/known-faults/further-faults.js';
import { run } from '../support/run.js';
import { describeSlow, itSlow } from '../support/slow.js';

const NAMES = Object.keys(CASES) as CaseName[];
/** Of the release that wrote version 1. A later code is new to every stored baseline. */
const RELEASED_CODES = readFileSync(join(FIXTURES, 'baseline-1/acceptable-codes.txt'), 'utf8')
  .trim()
  .split('\n');
/** Only proofs, bundles and foreign files give these, and nothing in such a file is ever accepted. */
const OF_SINGLE_FILES = [
  'bundle.invalid',
  'bundle.unverified',
  'comment.extraData',
  'message.signature',
  'vsp.echo',
  'vsp.requestSignature',
  'vsp.responseSignature',
];

const stored = (version: number, name: CaseName) =>
  join(FIXTURES, `baseline-${version}`, `${name}.json`);

/** Gives every finding other words, other numbers and another order. */
function rewordEverything(): void {
  const { report, doubt, addDetail, findings } = Ledger.prototype;
  const other = (text: string) =>
    `item ${createHash('sha256').update(text).digest().readUInt32BE()}; see "rule 7"`;
  const spy = <Name extends keyof Ledger>(name: Name, replacement: Ledger[Name]) =>
    vi.spyOn(Ledger.prototype, name as 'report').mockImplementation(replacement as never);
  spy('report', function (this: Ledger, code, spot, message) {
    report.call(this, code, spot, other(message));
  });
  spy('doubt', function (this: Ledger, entry) {
    doubt.call(this, { ...entry, message: other(entry.message) });
  });
  spy('addDetail', function (this: Ledger, code, path, detail) {
    addDetail.call(this, code, path, { ...detail, text: other(detail.text) });
  });
  // The ledger words the findings that have a count itself.
  spy('findings', function (this: Ledger) {
    return findings.call(this).map((found) => ({ ...found, message: other(found.message) }));
  });
}

afterEach(() => vi.restoreAllMocks());

/** `refused` has the code and the place of each finding that fails the run, if that release knew it. */
async function judge(args: string[], baseline: string, ...more: string[]) {
  const junit = join(scratch(), 'junit.xml');
  const { stdout } = await run([
    ...args,
    '--strict',
    '--baseline',
    baseline,
    '--junit',
    junit,
    ...more,
  ]);
  const failures = readFileSync(junit, 'utf8').matchAll(/\.findings" name="([^"]*)">\s*<failure/g);
  const refused = [...failures]
    .map(([, name]) => name.replace(/ \(\d+\)$/, ''))
    .filter((name) => RELEASED_CODES.includes(name.split(' ')[0]));
  return { refused, hasUnusedEntries: stdout.includes('of the baseline matched no'), stdout };
}

it.each([1, 2])('the baselines of version %i hold every code that could be accepted', (version) => {
  const files = NAMES.map((name) => readJson(stored(version, name)));
  expect(new Set(files.map(({ formatVersion }) => formatVersion))).toEqual(new Set([version]));
  const codes = new Set(files.flatMap(({ findings }) => findings.map(({ code }) => code)));
  expect([...codes, ...OF_SINGLE_FILES].sort()).toEqual(RELEASED_CODES);
});

describe.each(NAMES)('the case %s', async (name) => {
  const { args } = await CASES[name]();
  const expectAllAccepted = async (baseline: string) => {
    const { stdout, ...result } = await judge(args, baseline);
    expect(result).toEqual({ refused: [], hasUnusedEntries: false });
    return stdout;
  };

  it.each([1, 2])('is accepted by its baseline of version %i', async (version) => {
    await expectAllAccepted(stored(version, name));
  });

  itSlow.each([1, 2])('is accepted by version %i with every message reworded', async (version) => {
    rewordEverything();
    expect(await expectAllAccepted(stored(version, name))).toContain('see "rule 7"');
  });

  itSlow(
    "is accepted by version 1's fingerprints alone, as long as the wording stays",
    async () => {
      const { findings, ...header } = readJson(stored(1, name));
      const file = join(scratch(), 'baseline.json');
      // Today's messages quote no parent id, so the entries that did still need theirs.
      const entries = findings.map((entry) =>
        /parent "/.test(entry.message) ? entry : { fingerprint: entry.fingerprint },
      );
      put(file, JSON.stringify({ ...header, findings: entries }));
      await expectAllAccepted(file);
    },
  );
});

describeSlow('a finding is new to both versions', () => {
  it.each(FURTHER_FAULTS)('if it is %s', async (_, name, finding, build) => {
    const { args } = await build();
    rewordEverything();
    const today = join(scratch(), 'baseline.json');
    const { refused } = await judge(args, stored(1, name), '--write-baseline', today);
    const known = new Set(readJson(stored(2, name)).findings.map((entry) => entry.fingerprint));
    const unknown = readJson(today)
      .findings.filter(({ fingerprint }) => !known.has(fingerprint))
      .map((entry) => `${entry.code} ${placeOf(entry)}`.trimEnd());
    const listing = expect.arrayContaining([expect.stringMatching(finding)]);
    expect({ version1: refused, version2: unknown }).toEqual({
      version1: listing,
      version2: listing,
    });
  });
});

it.each([
  ['format-1/migration'],
  [
    'format-2/migration',
    '--checkpoint',
    readFileSync(join(FIXTURES, 'format-2/checkpoint.txt'), 'utf8').trim(),
  ],
  ['format-3/migration'],
  ['format-3/cms'],
])('the stored %s passes check with every message reworded', async (folder, ...pins) => {
  rewordEverything();
  const args = ['check', join(FIXTURES, folder), ...STORED_FLAGS, ...pins, '--require', 'output'];
  expect(await run(args)).toMatchObject({ code: 0 });
});
