/** The files on disk are those of HEAD: none changed, added or missing. */
import type { Reason } from '../../findings/checks.js';
import type { Ledger } from '../../findings/ledger.js';
import type { TreeEntry } from '../../git/objects.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { diffOfWorkTree, type Change } from './changes.js';

interface FilesOnDisk {
  files: readonly ArchiveFile[];
  /** The paths that exist, but were reported as unsafe or unreadable. */
  unread: ReadonlySet<string>;
}

/** Returns the paths that failed, and adds each changed file to `changes`. */
export function checkWorkTree(
  ledger: Ledger,
  { files, unread }: FilesOnDisk,
  head: ReadonlyMap<string, TreeEntry>,
  changes: Change[] = [],
): Set<string> {
  const failed = new Set(unread);
  const absent = new Set(head.keys());
  for (const { path, blobId } of files) {
    absent.delete(path);
    const committed = head.get(path)?.id;
    if (committed === blobId) continue;
    failed.add(path);
    if (committed) {
      const code = 'history.modified';
      ledger.report(code, { path }, 'it differs from the file in HEAD');
      changes.push({ code, path, before: committed, after: blobId, command: diffOfWorkTree(path) });
    } else ledger.report('history.added', { path }, 'HEAD has no such file');
  }
  for (const path of absent) {
    if (unread.has(path)) continue;
    failed.add(path);
    ledger.report('history.missing', { path }, 'HEAD has this file, but the copy does not');
  }
  return failed;
}

/** Counts `history` for each file. Given `unchecked`, those that did not fail are unverifiable. */
export function countHistory(
  ledger: Ledger,
  files: readonly ArchiveFile[],
  failed: ReadonlySet<string>,
  unchecked: Reason | undefined,
): void {
  failed.forEach(() => ledger.failed('history'));
  const rest = files.filter(({ path }) => !failed.has(path)).length;
  if (unchecked) ledger.unverifiable('history', unchecked, rest);
  else ledger.verified('history', rest);
}
