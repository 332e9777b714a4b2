/** A file system that behaves as Windows does while another program holds a file. */
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { move } from '../../../src/io/output/busy-files.js';
import { checkPath, migrateArchive } from '../../../src/index.js';
import { smallArchive } from '../../support/archives.js';
import { scratch } from '../../support/folders.js';

const disk = vi.hoisted(() => ({
  renames: 0,
  busyRenames: 0,
  holdsLeftovers: false,
  refusals: 0,
  refuse(): never {
    disk.refusals++;
    throw Object.assign(new Error('busy'), { code: 'EBUSY' });
  },
}));

vi.mock('node:fs', async (original) => {
  const real = await original<typeof import('node:fs')>();
  const rmSync: typeof real.rmSync = (...args) =>
    disk.holdsLeftovers ? disk.refuse() : real.rmSync(...args);
  return { ...real, rmSync };
});
vi.mock('node:fs/promises', async (original) => {
  const real = await original<typeof import('node:fs/promises')>();
  const rename: typeof real.rename = async (...args) =>
    disk.renames++ < disk.busyRenames ? disk.refuse() : real.rename(...args);
  const rm: typeof real.rm = async (path, how) =>
    disk.holdsLeftovers && (await real.stat(path).catch(() => false))
      ? disk.refuse()
      : real.rm(path, how);
  return { ...real, rename, rm };
});

const { archive, options } = smallArchive();
afterEach(() => {
  Object.assign(disk, { renames: 0, busyRenames: 0, holdsLeftovers: false, refusals: 0 });
  vi.unstubAllEnvs();
});

it.each([{ busyRenames: 3 }, { holdsLeftovers: true }])('%j costs no result', async (state) => {
  const out = scratch();
  vi.stubEnv('TMPDIR', scratch());
  Object.assign(disk, state);
  const { written } = await migrateArchive(archive, { ...options, out });
  expect([written.length, (await checkPath(out, options)).ok]).toEqual([2, true]);
  expect(disk.refusals).toBeGreaterThan(2);
});

it('does not wait for a file that is not there', async () => {
  await expect(move(join(scratch(), 'a'), join(scratch(), 'b'))).rejects.toMatchObject({
    code: 'ENOENT',
  });
  expect(disk.renames).toBe(1);
});
