/** Notices a server that is still writing to its data folder, whose parts then need not agree. */
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { RunError, systemCode } from '../../../findings/errors.js';
import { globIn } from '../../../io/glob.js';

/** Whatever the server stores moves a branch or lengthens a journal. */
const WATCHED = [
  '{vetted,unvetted}/.git/{HEAD,packed-refs,reftable/tables.list}',
  '{vetted,unvetted}/.git/refs/{heads,remotes/*}/*',
  'journals/*/*',
];

/** Gives a function that throws if the folder is no longer as it is now. */
export function watchForChanges(folder: string, shown: string): () => void {
  const before = stateOf(folder);
  return () => {
    if (stateOf(folder) === before) return;
    const cure = 'stop the server, or copy the folder and name the copy';
    throw new RunError('input', `${shown} changed while it was being read; ${cure}`);
  };
}

function stateOf(folder: string): string {
  // A part that cannot be listed is reported later, when it is read.
  const entries = globIn(folder, WATCHED, { suppressErrors: true });
  return entries.map(({ path }) => `${path} ${stampOf(join(folder, path))}`).join('\n');
}

function stampOf(path: string): string | undefined {
  try {
    const { size, mtimeNs, ino } = lstatSync(path, { bigint: true });
    return `${size} ${mtimeNs} ${ino}`;
  } catch (error) {
    return systemCode(error);
  }
}
