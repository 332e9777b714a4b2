/** An empty repository of our own, in the system's temporary folder. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { causeOf, RunError } from '../findings/errors.js';

export function makeScratchRepository(): string {
  try {
    const folder = mkdtempSync(join(resolve(tmpdir()), 'politeia-archive-'));
    mkdirSync(join(folder, 'refs'));
    mkdirSync(join(folder, 'objects'));
    writeFileSync(join(folder, 'HEAD'), 'ref: refs/heads/none\n');
    return folder;
  } catch (error) {
    const message = `git needs a temporary folder, and none can be made in ${tmpdir()}`;
    throw new RunError('output', `${message}: ${causeOf(error)}; set TMPDIR`, { cause: error });
  }
}

const stubborn = new Set<string>();

/** Never throws. Windows refuses while git still holds a file, so removal is retried at exit. */
export function removeScratchRepository(folder: string): void {
  if (tryToRemove(folder)) return;
  if (stubborn.size === 0) process.once('exit', () => stubborn.forEach(tryToRemove));
  stubborn.add(folder);
}

function tryToRemove(folder: string): boolean {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    return true;
  } catch {
    return false;
  }
}
