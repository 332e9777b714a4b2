/** An archive is a stranger's. */
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { migrateArchive, verifyArchive } from '../../../src/index.js';
import { alter, copyOf, filesIn, scratch } from '../../support/folders.js';
import { put, smallArchive } from '../../support/archives.js';
import { itOnPosix } from '../../support/platform.js';

const plain = smallArchive({ git: false });
const cloned = smallArchive();
const { token, other, paths, options } = plain;
const mkfifo = (path: string) => execFileSync('mkfifo', [path]);

describe.each([
  ['a clone', cloned.archive],
  ['a plain copy', plain.archive],
])('links and special files in %s', (_, original) => {
  const places = [
    paths.index,
    `${token}/1/payload`,
    `${token}/1`,
    token,
    'anchors',
    'anchor_audit_trail.txt',
  ];

  itOnPosix.each(places)(
    'a link at %s is not followed, even to the right content',
    async (path) => {
      const archive = copyOf(original);
      const elsewhere = join(scratch(), 'moved');
      fs.renameSync(join(archive, path), elsewhere);
      fs.symlinkSync(elsewhere, join(archive, path));
      const { findings, proposals } = await verifyArchive(archive, options);
      expect(findings).toContainEqual(expect.objectContaining({ code: 'file.unsafe', path }));
      expect(proposals.find((proposal) => proposal.token === other)?.hasErrors).toBe(false);
    },
  );

  itOnPosix('a pipe is not opened, and a linked secret reaches no output', async () => {
    const archive = copyOf(original);
    const [secret, out] = [join(scratch(), 'secret'), join(scratch(), 'out')];
    put(secret, 'secret words');
    fs.symlinkSync(secret, join(archive, token, '1/payload/a.txt'));
    fs.rmSync(join(archive, paths.ballot));
    mkfifo(join(archive, paths.ballot));
    const { report } = await migrateArchive(archive, { ...options, out, allowErrors: true });
    const unsafe = report.findings.filter(({ code }) => code === 'file.unsafe');
    expect(unsafe.map(({ path }) => path)).toEqual([`${token}/1/payload/a.txt`, paths.ballot]);
    const all = filesIn(out)
      .map((path) => fs.readFileSync(join(out, path), 'latin1'))
      .join();
    expect(all).not.toMatch(new RegExp(`secret words|${btoa('secret words')}`));
  });

  it.each([
    '\nfirst',
    'a\nb',
    '\r',
    '\u2028x',
    '..\\..\\up',
    '.hidden',
    '!a',
    'sub\n/x',
    '\nsub/x',
  ])('a payload named %j is noticed, and becomes no path', async (name) => {
    const archive = copyOf(original);
    put(join(archive, token, '1/payload', name), 'unsigned');
    const parent = scratch();
    const migration = { ...options, out: join(parent, 'out'), allowErrors: true };
    expect((await migrateArchive(archive, migration)).report.ok).toBe(false);
    expect(filesIn(parent).filter((path) => !/^out(\/[\w-]+)+(\.jsonl?)?$/.test(path))).toEqual([]);
  });

  it.skipIf(process.platform !== 'linux')('a name that is not UTF-8 is noticed', async () => {
    for (const rest of ['', '/file']) {
      const archive = copyOf(original);
      const name = `${archive}/${token}/1/payload/\xff`;
      if (rest) fs.mkdirSync(Buffer.from(name, 'latin1'));
      fs.writeFileSync(Buffer.from(name + rest, 'latin1'), 'unsigned');
      expect((await verifyArchive(archive, options)).ok).toBe(false);
      execFileSync('rm', ['-r', archive]);
    }
  });
});

describe('JSON that two readers could take differently', () => {
  const twice = (key: string) => (text: string) => text.replace(/\}(\n|$)/, `,"${key}":"x"}$1`);
  it.each<[string, keyof typeof paths, (text: string) => string, RegExp]>([
    ['a key twice', 'comments', twice('comment'), /appears twice/],
    ['a key twice, once escaped', 'comments', twice('\\u0063omment'), /appears twice/],
    [
      'a key twice in a vote',
      'ballot',
      (t) => t.replace('"votebit"', '"votebit":"1","votebit"'),
      /twice/,
    ],
    ['a key twice in a record', 'record', twice('merkle'), /appears twice/],
    ['another case', 'comments', twice('Comment'), /letter case/],
    [
      'another case in a vote',
      'ballot',
      (t) => t.replace('"votebit"', '"VoteBit":"1","votebit"'),
      /case/,
    ],
    ['a long s, which Go folds', 'general', twice('\\u017fignature'), /letter case/],
    ['a Kelvin sign, which Go folds', 'general', twice('public\\u212aey'), /letter case/],
    ['invalid UTF-8', 'comments', (t) => t.replace('First', 'F\xffrst'), /UTF-8/],
    ['an encoded surrogate', 'comments', (t) => t.replace('First', '\xed\xa0\x80'), /UTF-8/],
    ['a lone surrogate', 'comments', (t) => t.replace('First', '\\ud800'), /surrogate/],
    ['a second value', 'general', (t) => t + t, /one JSON value/],
  ])('%s is refused with its line', async (_, file, change, cause) => {
    const archive = copyOf(plain.archive);
    alter(join(archive, paths[file]), change);
    const migration = await migrateArchive(archive, { ...options, out: join(scratch(), 'out') });
    expect(migration.report.findings).toContainEqual(
      expect.objectContaining({
        path: paths[file],
        line: 1,
        message: expect.stringMatching(cause),
      }),
    );
    expect(migration.written).toEqual([other]);
  });
});
