/** Runs before each test file. */
import { readFileSync, statfsSync } from 'node:fs';
import { afterAll, vi } from 'vitest';
import { cleanUp } from './clean-up.js';

const IN_MEMORY = '/dev/shm';
const ROOM_NEEDED = 2 ** 32;

/** Some tests run scripts from their scratch folders, and a container's is often tiny. */
function canScratchInMemory(): boolean {
  if (process.platform !== 'linux') return false;
  const mount = readFileSync('/proc/mounts', 'utf8')
    .split('\n')
    .findLast((line) => line.includes(` ${IN_MEMORY} `));
  if (!mount?.includes(' rw,') || mount.includes('noexec')) return false;
  const { bavail, bsize } = statfsSync(IN_MEMORY);
  return bavail * bsize > ROOM_NEEDED;
}

// The product flushes every file that it writes, and the tests write thousands.
if (canScratchInMemory()) process.env.TMPDIR ??= IN_MEMORY;

// Tests reach only their own servers, and each child would parse these at its start.
delete process.env.NODE_EXTRA_CA_CERTS;

afterAll(async () => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  await cleanUp();
});
