/** The testnet archive as people really have it. Each copy must give what a clean clone gives. */
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeAll, expect, it, vi } from 'vitest';
import { checkPath, migrateArchive, verifyArchive, type Report } from '../../../src/index.js';
import { git } from '../../builder/index.js';
import { alter, filesIn, hashesOf, scratch } from '../../support/folders.js';
import { cloneReal, describeRealData } from '../../support/real-data.js';
import { codesOf } from '../../support/scenario.js';
import { put } from '../../support/archives.js';

// Versions, comments and votes; an attachment with spaces in its name; a short ballot.
const PREFIXES = ['0de5bd8', '8357e86', '353cf4d'];
const OPTIONS = { network: 'testnet3', jobs: 1 } as const;
const BOM = '\xef\xbb\xbf';

describeRealData('a copy of the testnet archive', () => {
  let origin: string;
  let tokens: string[];
  let clean: Awaited<ReturnType<typeof migrated>>;

  async function migrated(path: string, selected: string[] | undefined) {
    const out = join(scratch(), 'out');
    const { report } = await migrateArchive(path, { ...OPTIONS, tokens: selected, out });
    const hashes = Object.entries(hashesOf(out));
    const named = (pattern: RegExp) =>
      Object.fromEntries(hashes.filter(([name]) => pattern.test(name)));
    // The times of votes, overwritten authorizations and timestamps come from history.
    const ofHistory = named(/-(timestamps|votes)\.json$/);
    return { out, report, records: named(/-(v\d+|comments|comment-votes)\.json$/), ofHistory };
  }

  /** Gives the report. `warnings` are all that the copy may have. */
  async function expectAsClean(path: string, warnings: string[] = []): Promise<Report> {
    const { out, report, records, ofHistory } = await migrated(path, PREFIXES);
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], warnings]);
    expect([report.counts, report.proposals]).toEqual([
      clean.report.counts,
      clean.report.proposals,
    ]);
    expect(records).toEqual(clean.records);
    if (report.source.history === 'complete') expect(ofHistory).toEqual(clean.ofHistory);
    expect(codesOf(await checkPath(out, OPTIONS))).toEqual([]);
    return report;
  }

  /** Also as well proven: every check and every anchor as in the clean clone. */
  async function expectAsProven(path: string, warnings: string[] = []): Promise<void> {
    const { checks, coverage, source } = await expectAsClean(path, warnings);
    expect(clean.report).toMatchObject({ checks, coverage, source });
  }

  const warningOf = ({ findings }: Report) =>
    findings.find((f) => f.severity === 'warning')?.message;
  function clone(...options: string[]): string {
    const folder = join(scratch(), 'clone');
    git(origin, 'clone', '-q', ...options, origin, folder);
    return folder;
  }
  function fetched(...options: string[]): string {
    const folder = join(scratch(), 'clone');
    git(origin, 'clone', '-q', ...options, pathToFileURL(origin).href, folder);
    return folder;
  }
  function withoutGit(folder: string): string {
    fs.rmSync(join(folder, '.git'), { recursive: true });
    return folder;
  }
  function moved(folder: string, to: string): string {
    fs.mkdirSync(dirname(to), { recursive: true });
    fs.renameSync(folder, to);
    return to;
  }
  function edited(folder: string): string {
    const edits = [
      (text: string) => BOM + text,
      (text: string) => `${text}\n\n`,
      (text: string) => (text.endsWith('\n') ? text.slice(0, -1) : `${text}\n`),
      (text: string) => `${BOM}\r\n${text.replaceAll('\n', '\r\n\r\n')}`,
    ];
    const ours = filesIn(folder).filter((path) => /^(anchor|0de5bd8|8357e86|353cf4d)/.test(path));
    const metadata = ours.filter((path) => !path.includes('/payload/'));
    metadata.forEach((path, i) => alter(join(folder, path), edits[i % 4]));
    const signed = ours.filter((path) => /\/payload\/.*\.json$/.test(path));
    expect(signed.length).toBeGreaterThan(1);
    signed.forEach((path, i) => alter(join(folder, path), edits[i % 3]));
    return folder;
  }

  beforeAll(async () => {
    origin = cloneReal('testnet3');
    git(origin, 'config', 'uploadpack.allowFilter', 'true');
    git(origin, 'config', 'uploadpack.allowAnySHA1InWant', 'true');
    clean = await migrated(origin, PREFIXES);
    tokens = clean.report.proposals.map(({ token }) => token);
    expect(Object.keys(clean.records).length).toBeGreaterThan(6);
  });
  afterEach(() => void vi.unstubAllEnvs());

  it('checked out with core.autocrlf, then without .git: all 49 proposals', async () => {
    const copy = clone('-c', 'core.autocrlf=true');
    const whole = await verifyArchive(origin, OPTIONS);
    for (const make of [() => copy, () => withoutGit(copy)]) {
      const report = await verifyArchive(make(), OPTIONS);
      expect([report.ok, report.counts, report.proposals]).toEqual([
        true,
        whole.counts,
        whole.proposals,
      ]);
      expect(warningOf(await expectAsClean(copy, ['copy.repaired']))).toContain('core.autocrlf');
    }
  });

  it('saved by editors', () => expectAsProven(edited(clone()), ['copy.repaired']));
  it('saved by editors, without .git', async () => {
    await expectAsClean(edited(withoutGit(clone())), ['copy.repaired']);
  });

  it("unpacked from GitHub's ZIP on a Mac, under a hash and an awkward name", async () => {
    const download = join(scratch(), 'My [old] (files) {a,b} *!', 'ab'.repeat(32));
    const copy = moved(withoutGit(clone()), join(download, 'testnet3-master'));
    const version = `${tokens[0]}/1`;
    for (const folder of ['', 'anchors', tokens[0], version, `${version}/payload`]) {
      for (const name of ['.DS_Store', '._index.md', 'Thumbs.db', '__MACOSX/._x']) {
        put(join(copy, folder, name), '\0\x05\x16\x07');
      }
    }
    put(join(download, '__MACOSX/testnet3-master', version, '._payload'), '');
    expect((await expectAsClean(download)).source.history).toBe('none');
  });

  it('a clone with litter, in such a path, with a detached HEAD', async () => {
    const copy = moved(clone(), join(scratch(), 'a [b] *?\\ é', 'cd'.repeat(32)));
    git(copy, 'checkout', '-q', '--detach');
    for (const name of ['.DS_Store', `${tokens[0]}/1/payload/._index.md`])
      put(join(copy, name), '');
    await expectAsProven(copy);
  });

  it.each(['--bare', '--mirror', '--no-checkout', '--sparse'])('cloned with %s', (option) =>
    expectAsProven(clone(option)),
  );

  it('a worktree', async () => {
    const tree = join(scratch(), 'tree');
    git(clone('--bare'), 'worktree', 'add', '-q', '--detach', tree);
    await expectAsProven(tree);
  });

  it("politeiad's data folder", async () => {
    const home = scratch();
    moved(clone('--no-checkout'), join(home, 'data/testnet3/unvetted'));
    moved(clone(), join(home, 'data/testnet3/vetted'));
    for (const path of fs.readdirSync(origin, { recursive: true, encoding: 'utf8' }).sort()) {
      const [, token, name] = /^(\w{64}).\d+.plugins.decred.(\w+\.journal)$/.exec(path) ?? [];
      if (token) fs.cpSync(join(origin, path), join(home, 'data/testnet3/journals', token, name));
    }
    put(join(home, 'logs/testnet3/politeiad.log'), '');
    await expectAsProven(home);
  });

  it("one proposal's folder, in its clone and copied out of it", async () => {
    const alone = join(scratch(), tokens[0]);
    fs.cpSync(join(origin, tokens[0]), alone, { recursive: true });
    put(join(dirname(alone), 'notes/mine.txt'), '');
    const own = Object.entries(clean.records).filter(([path]) => path.startsWith(PREFIXES[0]));
    for (const [path, history] of [
      [join(origin, tokens[0]), 'complete'],
      [alone, 'none'],
    ]) {
      const { out, report, records } = await migrated(path, undefined);
      expect([report.ok, codesOf(report, 'warning'), report.source.history]).toEqual([
        true,
        [],
        history,
      ]);
      expect([report.proposals, Object.entries(records)]).toEqual([
        [clean.report.proposals[0]],
        own,
      ]);
      expect(codesOf(await checkPath(out, OPTIONS))).toEqual([]);
    }
  });

  it("a plain copy inside another repository, with that one's GIT_DIR set", async () => {
    const outer = clone('--no-checkout');
    const copy = moved(withoutGit(clone()), join(outer, 'data'));
    vi.stubEnv('GIT_DIR', join(outer, '.git'));
    expect((await expectAsClean(copy)).source.commit).toBeNull();
  });

  it.each(['1', '40'])('a shallow clone of depth %s', async (depth) => {
    const report = await expectAsClean(fetched('--depth', depth), ['copy.incompleteHistory']);
    expect(warningOf(report)).toContain('fetch-depth: 0');
    expect(report.checks.history.verified).toBe(0);
  });

  it.each(['blob:none', 'tree:0'])('a partial clone with %s, fetching nothing', async (filter) => {
    const copy = fetched(`--filter=${filter}`);
    const before = filesIn(join(copy, '.git'));
    expect(warningOf(await expectAsClean(copy, ['copy.incompleteHistory']))).toContain('--filter');
    expect(filesIn(join(copy, '.git'))).toEqual(before);
  });

  it.each(['blob:none', 'tree:0'])('a sparse clone with %s names what it lacks', async (filter) => {
    const copy = fetched(`--filter=${filter}`, '--sparse');
    git(copy, 'sparse-checkout', 'set', ...tokens);
    await expectAsClean(copy, ['copy.incompleteHistory']);
    const report = await verifyArchive(copy, OPTIONS);
    expect([report.ok, report.proposals]).toEqual([true, clean.report.proposals]);
    expect(report.findings.filter(({ code }) => code === 'copy.partial')).toHaveLength(46);
    expect(report.checks.merkle.reasons).toEqual({ notInCopy: 46 });
  });

  it('with its objects gone', async () => {
    const copy = clone();
    fs.rmSync(join(copy, '.git/objects/pack'), { recursive: true });
    expect(warningOf(await expectAsClean(copy, ['copy.historyUnreadable']))).toContain(
      'clone it again',
    );
  });

  it('where git is not installed', async () => {
    vi.stubEnv('PATH', scratch());
    expect(warningOf(await expectAsClean(origin, ['copy.historyUnreadable']))).toContain(
      'install it',
    );
  });

  it.skipIf(process.getuid?.() !== 0)(
    "of dubious ownership, before and after git's cure",
    async () => {
      const copy = clone();
      fs.chownSync(copy, 12345, 12345);
      const home = scratch();
      vi.stubEnv('HOME', home);
      expect(warningOf(await expectAsClean(copy, ['copy.historyUnreadable']))).toContain(
        'safe.directory',
      );
      put(join(home, '.gitconfig'), `[safe]\n\tdirectory = ${copy}\n`);
      expect((await verifyArchive(copy, { ...OPTIONS, tokens })).source).toEqual(
        clean.report.source,
      );
    },
  );
});
