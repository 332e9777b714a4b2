/** On Windows, a virus scanner or an indexer holds a new file for a moment, and nothing can move it. */
import { rmSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import pRetry from 'p-retry';
import { systemCode } from '../../findings/errors.js';

function isBusy(error: unknown): boolean {
  const codes = process.platform === 'win32' ? ['EBUSY', 'EPERM', 'EACCES'] : ['EBUSY'];
  return codes.includes(systemCode(error) ?? '');
}

/** Renames, waiting up to about ten seconds for a busy file. */
export function move(from: string, to: string): Promise<void> {
  return pRetry(() => rename(from, to), {
    retries: 15,
    minTimeout: 10,
    maxTimeout: 1000,
    shouldRetry: ({ error }) => isBusy(error),
  });
}

const REMOVAL = { recursive: true, force: true, maxRetries: 3 };

/** Removes a temporary file or folder. A failure must not fail the run: the next run removes it. */
export function discard(path: string): Promise<void> {
  return rm(path, REMOVAL).catch(() => undefined);
}

export function discardNow(path: string): void {
  try {
    rmSync(path, REMOVAL);
  } catch {
    // The next run removes what is left.
  }
}
