import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { migrateArchive } from '../../../src/index.js';
import { LegacyServer } from '../../builder/index.js';
import { put, smallArchive } from '../../support/archives.js';
import { alter, copyOf, hashesOf, scratch } from '../../support/folders.js';
import { run } from '../../support/run.js';
import { written } from '../../support/scenario.js';

const { archive, options, flags, identity, server, paths, other } = smallArchive({ git: false });
const fresh = () => join(scratch(), 'new', 'out');
const lastLine = (text: string) => text.trimEnd().split('\n').at(-1);

describe('under the wrong network or key', () => {
  it.each([
    ['migrate', '--out'],
    ['export', '--out'],
    ['report', '--out'],
    ['convert', '--legacydir'],
  ])('%s writes nothing, even with --allow-errors, and says so last', async (command, flag) => {
    const parent = scratch();
    const { code, stdout } = await run([
      command,
      archive,
      flag,
      join(parent, 'a/b'),
      '--allow-errors',
    ]);
    expect([code, readdirSync(parent)]).toEqual([1, []]);
    expect(lastLine(stdout)).toMatch(/^Nothing was written: .*--network testnet3 \(or simnet\)/);
    expect(stdout).not.toContain('--allow-errors');
  });

  it.each([
    ['the right key', ['--server-key', identity], /--network testnet3/],
    [
      'another key',
      ['--network', 'simnet', '--server-key', server.admin.publicKey],
      /verifies under --server-key/,
    ],
    [
      "the fork's network",
      ['--network', 'hcash'],
      /journals .* --network mainnet \(or testnet3 or simnet\)/,
    ],
  ])('with %s, an earlier output stays as it was', async (_, wrong, cure) => {
    const out = fresh();
    await run(['migrate', archive, ...flags, '--out', out]);
    const before = hashesOf(out);
    const { code, stdout } = await run(['migrate', archive, ...wrong, '--out', out, '--overwrite']);
    expect([code, lastLine(stdout), hashesOf(out)]).toEqual([
      1,
      expect.stringMatching(cure),
      before,
    ]);
  });

  it('verify ends with the cure, and the library rejects with the report', async () => {
    expect(lastLine((await run(['verify', archive])).stdout)).toContain('--network testnet3');
    await expect(migrateArchive(archive, { jobs: 1, out: fresh() })).rejects.toMatchObject({
      name: 'RunError',
      report: { ok: false },
    });
  });
});

describe('damage is not taken for it', () => {
  it('a stray journal of the fork', async () => {
    const copy = copyOf(archive);
    put(join(copy, other, '1/plugins/HcashOrg/comments.journal'), '');
    const { leftOut, written } = await migrateArchive(copy, { ...options, out: fresh() });
    expect([leftOut, written.length]).toEqual([[{ token: other, reason: 'errors' }], 1]);
  });

  it('a vote that ends at an odd height', async () => {
    const copy = copyOf(archive);
    alter(join(copy, paths.record, '../15.metadata.txt'), (text) =>
      text.replace(/("endheight":")/, '$11'),
    );
    expect((await migrateArchive(copy, { ...options, out: fresh() })).written).toHaveLength(2);
  });

  it('the only receipt, forged', async () => {
    const lone = new LegacyServer();
    const token = lone.propose({ name: 'A plan', author: lone.user('alice') });
    lone.comment(token, lone.user('bob'), 'Why?');
    lone.hour();
    const built = written(lone, { git: false });
    alter(join(built.archive, token, '1/plugins/decred/comments.journal'), (text) =>
      text.replace(/("receipt":")\w{8}/, '$100000000'),
    );
    const out = fresh();
    await migrateArchive(built.archive, { ...built.options, out, allowErrors: true });
    expect(existsSync(join(out, token.slice(0, 16)))).toBe(true);
  });
});
