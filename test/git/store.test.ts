/** A repository is a stranger's too: its settings, its hooks and its objects. */
import { execFileSync, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { LIMITS } from '../../src/findings/limits.js';
import { CatFile } from '../../src/git/cat-file.js';
import { verifyArchive } from '../../src/index.js';
import { git } from '../builder/index.js';
import { copyOf, filesIn, hashesOf, scratch } from '../support/folders.js';
import { codesOf } from '../support/scenario.js';
import { commitWith, put, putObject, smallArchive, treeOf } from '../support/archives.js';
import { describeOnPosix, itOnPosix } from '../support/platform.js';

const { archive: original, options, token, paths } = smallArchive();
const clean = await verifyArchive(original, options);
const idOf = (name: string) => git(original, 'rev-parse', name).trim();
const loosePath = (archive: string, id: string) =>
  join(archive, '.git/objects', id.slice(0, 2), id.slice(2));

const loose = copyOf(original);
for (const name of filesIn(join(loose, '.git/objects/pack'))) {
  const path = join(loose, '.git/objects/pack', name);
  const input = fs.readFileSync(path);
  fs.rmSync(path);
  if (name.endsWith('.pack')) execFileSync('git', ['-C', loose, 'unpack-objects', '-q'], { input });
}

afterEach(() => void vi.useRealTimers());

itOnPosix(
  'runs nothing that the repository names, fetches nothing and writes nothing',
  async () => {
    const archive = copyOf(loose);
    const [script, mark] = [join(scratch(), 'script'), join(scratch(), 'ran')];
    fs.writeFileSync(script, `#!/bin/sh\ntouch '${mark}'\nexit 1\n`, { mode: 0o755 });
    const programs = `core.fsmonitor core.pager core.editor core.sshCommand core.askPass
    core.alternateRefsCommand pager.rev-parse pager.config pager.cat-file diff.external
    diff.x.textconv filter.x.clean filter.x.smudge filter.x.process credential.helper gpg.program
    remote.origin.uploadpack`;
    const settings = {
      ...Object.fromEntries(programs.split(/\s+/).map((name) => [name, script])),
      'log.showSignature': 'true',
      'remote.origin.url': original,
      'remote.origin.promisor': 'true',
      'extensions.partialClone': 'origin',
    };
    for (const [name, value] of Object.entries(settings)) git(archive, 'config', name, value);
    put(join(archive, '.git/info/attributes'), '* filter=x diff=x\n');
    for (const hook of [
      'post-index-change',
      'reference-transaction',
      'post-checkout',
      'pre-auto-gc',
    ]) {
      fs.cpSync(script, join(archive, '.git/hooks', hook));
    }
    const lost = idOf(`HEAD:${token}/1/payload`);
    fs.rmSync(loosePath(archive, lost));

    const before = hashesOf(archive);
    const report = await verifyArchive(archive, options);
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], ['copy.incompleteHistory']]);
    expect(hashesOf(archive)).toEqual(before);
    fs.rmSync(loosePath(archive, idOf('HEAD')));
    expect((await verifyArchive(archive, options)).source.commit).toBeNull();
    expect(fs.existsSync(mark)).toBe(false);
    // The trap works: plain git walks into it.
    expect(() => git(archive, 'cat-file', '-p', lost)).toThrow();
    expect(fs.existsSync(mark)).toBe(true);
  },
);

describe('a damaged object', () => {
  const damages: Record<string, (bytes: Buffer) => Buffer> = {
    emptied: () => Buffer.alloc(0),
    'cut short': (bytes) => bytes.subarray(0, bytes.length >> 1),
    'replaced by another': () => deflateSync('tree 0\0'),
    'claiming a terabyte': () => deflateSync('blob 1000000000000\0x'),
  };
  const objects = ['HEAD~2', 'HEAD^{tree}', `HEAD:${token}/1`];

  it.each(Object.keys(damages))('%s is named, and history is not called verified', async (how) => {
    const archive = copyOf(loose);
    for (const path of objects.map((name) => loosePath(archive, idOf(name)))) {
      const bytes = fs.readFileSync(path);
      fs.chmodSync(path, 0o644);
      put(path, damages[how](bytes));
      const report = await verifyArchive(archive, options);
      const codes = [...codesOf(report), ...codesOf(report, 'warning')];
      expect(codes.join()).toMatch(/^((history\.corrupt|copy\.\w*[hH]istory\w*),?)+$/);
      expect(report.counts).toEqual(clean.counts);
      expect(report.checks.history.verified).toBeLessThan(clean.checks.history.verified);
      put(path, bytes);
    }
  });

  it('ends the history, so that only the newest damaged commit is named', async () => {
    const archive = copyOf(loose);
    const ids = ['HEAD~2', 'HEAD~4'].map(idOf);
    for (const id of ids) {
      fs.chmodSync(loosePath(archive, id), 0o644);
      const raw = git(original, 'cat-file', 'commit', id) + 'changed';
      put(loosePath(archive, id), deflateSync(`commit ${Buffer.byteLength(raw)}\0${raw}`));
    }
    const { findings, checks } = await verifyArchive(archive, options);
    const named = findings.filter(({ code }) => code === 'history.corrupt');
    expect(named.map(({ message }) => ids.findIndex((id) => message.includes(id)))).toEqual([0]);
    expect(checks.history.verified).toBe(0);
  });

  it('anywhere in a pack or its index changes no count, and blames no file', async () => {
    const archive = copyOf(original);
    const folder = join(archive, '.git/objects/pack');
    const packs = filesIn(folder).map((name) => join(folder, name));
    let noticed = 0;
    for (const [i, at] of fc.sample(fc.noBias(fc.nat()), { seed: 5, numRuns: 16 }).entries()) {
      const path = packs[i % packs.length];
      const bytes = fs.readFileSync(path);
      const damaged = Buffer.from(bytes).fill(
        0xa5,
        at % (bytes.length - 8),
        (at % (bytes.length - 8)) + 8,
      );
      fs.chmodSync(path, 0o644);
      put(path, i < 2 ? bytes.subarray(0, at % bytes.length) : damaged);
      const report = await verifyArchive(archive, options);
      expect(report.proposals.map(({ vote }) => vote)).toEqual(
        clean.proposals.map(({ vote }, n) =>
          vote && report.proposals[n].hasErrors ? { ...vote, outcome: 'undetermined' } : vote,
        ),
      );
      expect(codesOf(report).filter((code) => code !== 'history.corrupt')).toEqual([]);
      if (report.source.history === 'complete') expect(report.checks).toEqual(clean.checks);
      else noticed++;
      put(path, bytes);
    }
    expect(noticed).toBeGreaterThan(2);
  });
});

describeOnPosix('a git that would wait for ever', () => {
  it.each(['config', 'objects/info/alternates', 'objects/pack/x.idx'])(
    'is not started on a pipe at %s',
    async (path) => {
      const archive = copyOf(original);
      put(join(archive, '.git', path), '');
      fs.rmSync(join(archive, '.git', path));
      execFileSync('mkfifo', [join(archive, '.git', path)]);
      const report = await verifyArchive(archive, options);
      expect([codesOf(report, 'warning'), report.counts]).toEqual([
        ['copy.historyUnreadable'],
        clean.counts,
      ]);
    },
  );

  it('is given up', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    const reply = new CatFile(() => spawn('sleep', ['600']), true).request(idOf('HEAD'));
    const refused = expect(reply).rejects.toThrow('git gave no answer');
    await vi.advanceTimersByTimeAsync(LIMITS.gitSilenceSeconds * 1000 + 1000);
    await refused;
  });
});

describe('a tree that git would never write', () => {
  it.each([
    ['a way up', ['..']],
    ['a slash', ['../../x']],
    ['a name twice', ['a', 'a']],
  ])('with %s is corrupt', async (_, names) => {
    const archive = copyOf(original);
    const blob = idOf(`HEAD:${paths.index}`);
    const tree = putObject(archive, 'tree', treeOf(names.map((name) => ['100644', name, blob])));
    commitWith(archive, 'f'.repeat(64), tree);
    expect(codesOf(await verifyArchive(archive, options))).toContain('history.corrupt');
  });
});
