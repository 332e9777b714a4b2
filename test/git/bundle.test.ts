import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkPath, migrateArchive, verifyArchive } from '../../src/index.js';
import { git } from '../builder/index.js';
import { smallArchive } from '../support/archives.js';
import { hashesOf, scratch } from '../support/folders.js';
import { saved } from '../support/migrations.js';

const { archive, options } = smallArchive();
const branch = git(archive, 'branch', '--show-current').trim();
git(archive, 'branch', 'older', 'HEAD~1');

function bundle(...revisions: string[]): string {
  const path = join(scratch(), 'download');
  git(archive, 'bundle', 'create', path, ...revisions);
  return path;
}
const whole = bundle('--all');

it('migrates to the bytes of its clone', async () => {
  const [fromClone, fromBundle] = [scratch(), scratch()];
  await migrateArchive(archive, { ...options, out: fromClone });
  await migrateArchive(whole, { ...options, out: fromBundle });
  expect(hashesOf(fromBundle)).toEqual(hashesOf(fromClone));
});

it('takes its one branch where it has no HEAD', async () => {
  const { source } = await verifyArchive(bundle('older'), options);
  expect(source.commit).toBe(git(archive, 'rev-parse', 'older').trim());
});

it.each([
  ['two branches', () => bundle(branch, 'older'), /neither HEAD nor a single branch/],
  ['a range', () => bundle('older..HEAD'), /only a part of the history/],
  ['a cut pack', () => saved(readFileSync(whole).subarray(0, -50)), /cannot unpack the bundle/],
  ['a cut header', () => saved(readFileSync(whole).subarray(0, 30)), /cut short/],
])('refuses %s', async (_, make, cause) => {
  await expect(verifyArchive(make(), options)).rejects.toThrow(cause);
});

it('is not for check', async () => {
  await expect(checkPath(whole, options)).rejects.toThrow(/use verify/);
});
