import { appendFileSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatMib, LIMITS } from '../../src/findings/limits.js';
import { formatCount } from '../../src/findings/text.js';
import { verifyArchive, type Report, type VerifyOptions } from '../../src/index.js';
import { git, LegacyServer } from '../builder/index.js';
import { cli, PROJECT } from '../support/cli.js';
import { writtenDataFolder } from '../support/data-folders.js';
import { copyOf, readJson, scratch } from '../support/folders.js';
import { commitWith, put, putObject, smallArchive, treeOf } from '../support/archives.js';
import { describeSlow } from '../support/slow.js';

const plain = smallArchive({ git: false });
const cloned = smallArchive();
const { token, other, paths, options, flags } = plain;
const BOMB = 'f'.repeat(64);

/** The heap is capped; a run that passes the cap dies and writes no report. */
async function underCap(archive: string, megabytes = 128) {
  const file = join(scratch(), 'report.json');
  const env = { NODE_OPTIONS: `--max-old-space-size=${megabytes}` };
  const result = await cli(['verify', archive, ...flags, '--jobs', '1', '--report', file], { env });
  expect(result.code, result.stderr).toBe(1);
  const report: Report = readJson(file);
  expect(report.proposals.find((proposal) => proposal.token === other)?.hasErrors).toBe(false);
  return { ...result, report, size: readFileSync(file).length };
}

const said = ({ findings }: Report) => findings.map((f) => `${f.path}: ${f.message}`).join('\n');

it('docs/reference/input.md states every limit as it is', () => {
  const page = readFileSync(join(PROJECT, 'docs/reference/input.md'), 'utf8');
  const rows = [...page.matchAll(/^\| `(\w+)` +\| ([\d,]+(?: MiB)?) +\|/gm)];
  const limits = Object.entries(LIMITS).map(([name, value]) => [
    name,
    name.endsWith('Bytes') ? formatMib(value) : formatCount(value),
  ]);
  expect(Object.fromEntries(rows.map((row) => row.slice(1)))).toEqual(Object.fromEntries(limits));
});

describeSlow('under a memory cap', () => {
  it('files past a limit are refused, each with its limit', async () => {
    const archive = copyOf(plain.archive);
    const at = (path: string) => join(archive, path);
    truncateSync(at(paths.ballot), 8 * 1024 ** 3);
    truncateSync(at(paths.index), LIMITS.fileBytes + 1);
    appendFileSync(at(paths.comments), `${'a'.repeat(LIMITS.lineBytes + 1)}\n`);
    put(at(paths.general), '['.repeat(1e6));
    put(at(paths.record), `[${'0,'.repeat(LIMITS.jsonValues)}0]`);
    put(at(`${token}/2/plugins/decred/ballot.journal`), 'x\n'.repeat(LIMITS.journalLines + 1));
    put(at('anchor_audit_trail.txt'), '1: x\n'.repeat(LIMITS.journalLines + 1));
    put(at(`${BOMB}/1/${'a/'.repeat(LIMITS.folderDepth)}file`), '');
    const text = said((await underCap(archive)).report);
    for (const expected of [
      `${paths.ballot}: its 8192 MiB pass the limit of 256 MiB`,
      `${paths.index}: its 65 MiB pass the limit of 64 MiB`,
      `${paths.comments}: the line is longer than the limit of 1 MiB`,
      'nests deeper than the limit of 32',
      'passes the limit of 1000000 values',
      'ballot.journal: the journal passes the limit of 2,000,000 lines',
      'anchor_audit_trail.txt: it passes the limit of 2,000,000 lines',
      `${BOMB}: its folders reach the nesting limit of 8`,
    ]) {
      expect(text).toContain(expected);
    }
  });

  it('a flood of bad lines gives a short report with true counts', async () => {
    const archive = copyOf(plain.archive);
    for (const path of [paths.ballot, paths.comments])
      appendFileSync(join(archive, path), 'x\n'.repeat(100_000));
    const { report, stdout, size } = await underCap(archive, 40);
    expect(stdout).toContain('error journal.invalid (200,000)');
    expect(report.counts).toMatchObject({ votes: 2, comments: 2 });
    expect([stdout.length < 10_000, size < 100_000]).toEqual([true, true]);
  });

  it('trees that multiply are refused', async () => {
    const archive = copyOf(cloned.archive);
    const wide = (mode: string, id: string, width: number) =>
      putObject(
        archive,
        'tree',
        treeOf(Array.from({ length: width }, (_, i) => [mode, String(1e5 + i), id])),
      );
    const nested = (id: string, depth: number): string =>
      depth === 0 ? id : nested(wide('40000', id, 100), depth - 1);
    const blob = putObject(archive, 'blob', Buffer.alloc(2 * LIMITS.commitOrTreeBytes));
    const names = ['c', 'd', 'e', 'f'].map((digit) => BOMB.slice(1) + digit);
    commitWith(archive, names[0], nested(wide('100644', blob, 100), 4));
    commitWith(archive, names[1], nested(wide('40000', blob, 0), 5));
    commitWith(archive, names[2], wide('100644', blob, 40_000));
    commitWith(archive, names[3], blob);
    const text = said((await underCap(archive)).report);
    for (const name of names.slice(0, 2))
      expect(text).toContain(`${name}: its history passes the limit of 10,000 files`);
    for (const name of names.slice(2))
      expect(text).toMatch(new RegExp(`${name}: git object .* too large`));
  });
});

describe('counts past a limit', () => {
  /** Lowers one limit, so that the test need not write what passes the real one. */
  async function withLimit(
    name: keyof typeof LIMITS,
    value: number,
    archive: string,
    pins: VerifyOptions = options,
  ) {
    const real = LIMITS[name];
    Object.assign(LIMITS, { [name]: value });
    const text = await verifyArchive(archive, pins).then(said, (error: Error) => error.message);
    Object.assign(LIMITS, { [name]: real });
    return text;
  }

  it.each<[keyof typeof LIMITS, number, RegExp]>([
    ['filesPerProposal', 8, /passes the limit of 8 files/],
    ['anchors', 1, /anchors: .*passes the limit of 1 file/],
    ['proposalBytes', 1000, /the folder passes the limit/],
    ['topLevelEntries', 3, /top folder passes the limit of 3 entries/],
    ['commits', 3, /history passes the limit of 3 commits/],
    ['treeEntries', 10, /passes the limit of 10 tree entries/],
    ['historyBytes', 1000, /the commits pass the limit/],
    ['gitObjectBytes', 10, /too large/],
  ])('%s is enforced', async (name, value, message) => {
    expect(await withLimit(name, value, cloned.archive)).toMatch(message);
  });

  describe("of an unpublished record's earlier edits", () => {
    const server = new LegacyServer();
    server.propose({ name: 'Plan', author: server.user('alice') });
    const kept = { 'kept.txt': Buffer.alloc(5000, 'k') };
    const draft = (fill: string) => ({ ...kept, 'a.txt': Buffer.alloc(10_000, fill) });
    const token = server.submit({
      name: 'Draft',
      author: server.user('bob'),
      attachments: draft('a'),
    });
    for (const attachments of [draft('b'), draft('a'), kept]) server.edit(token, { attachments });
    const { home, options } = writtenDataFolder(server);
    const pins = { ...options, includeUnpublished: true };

    it.each<[keyof typeof LIMITS, number, number, RegExp]>([
      ['fileBytes', 9999, 10_000, /a\.txt: as it stood in commit \w+: its .* pass the limit/],
      ['proposalBytes', 24_000, 30_000, /a\.txt: as it stood .* the folder passes the limit/],
      ['branchCommits', 4, 5, /its branch reaches the limit of 4 commits/],
    ])('%s is enforced', async (name, tooLow, enough, message) => {
      expect(await withLimit(name, tooLow, home, pins)).toMatch(message);
      expect(await withLimit(name, enough, home, pins)).not.toMatch(/limit/);
    });
  });

  it('also where files come from git', async () => {
    const bare = join(scratch(), 'bare');
    git(cloned.archive, 'clone', '-q', '--bare', '.', bare);
    expect(await withLimit('ballotBytes', 100, bare)).toMatch(/ballot\.journal: .* pass the limit/);
  });
});
