/** The server answered from its live journals. git holds copies of them, which can lag for ever. */
import type { Ledger } from '../findings/ledger.js';
import { firstDifferingLine, linesOf } from './journal.js';
import type { ArchiveFile, LiveJournal } from './model.js';
import { archiveFile } from './repair.js';

/** Compares a live journal with git's newest copy. Undefined if the two are the same. */
export function compareWithCopy(
  { path, bytes }: Pick<ArchiveFile, 'path' | 'bytes'>,
  copy: ArchiveFile | undefined,
  ledger: Ledger,
): LiveJournal | undefined {
  const committed = copy?.bytes ?? new Uint8Array();
  const line = firstDifferingLine(committed, bytes);
  if (line === undefined && bytes.length === committed.length) return undefined;
  let liveLines = 0;
  if (line === undefined) {
    for (const { end } of linesOf(bytes)) if (end > committed.length) liveLines++;
  } else {
    const isCutShort = firstDifferingLine(bytes, committed) === undefined;
    const fault = isCutShort ? 'is missing or cut short at this line' : 'differs on this line';
    const message = `the live journal must begin with git's copy, ${copy?.path}, but ${fault}`;
    ledger.report('journal.liveDiverged', { path, line }, message);
  }
  return { ...archiveFile(path, bytes), liveLines };
}
