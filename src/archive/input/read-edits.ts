/** Before publication an edit overwrote a record's files, so only its branch holds the earlier texts. */
import type { Past } from '../../checks/history/published-files.js';
import { isRegularFile, type TreeEntry } from '../../git/objects.js';
import type { ObjectStore } from '../../git/store.js';
import { roleOf, STREAM } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';

export interface Edit {
  /** An index into the branch's commits. */
  commit: number;
  files: ArchiveFile[];
}

/** A file that git cannot give is left out, and is among the store's faults. */
export async function readEdits(token: string, past: Past, store: ObjectStore): Promise<Edit[]> {
  const commits = past.timeline.statesOf(token).map(({ commit }) => commit);
  const edits: Edit[] = [];
  for (const [i, commit] of commits.slice(0, -1).entries()) {
    const entries = entriesAt(past, commit);
    // The commit that censors a record changes nothing that its author wrote.
    if (authorsPart(entries) === authorsPart(entriesAt(past, commits[i + 1] ?? commit))) continue;
    const files: ArchiveFile[] = [];
    for (const [path, entry] of entries) {
      const bytes = isRegularFile(entry) ? await store.read(entry.id, 'blob') : undefined;
      if (bytes) files.push({ path, bytes, blobId: entry.id });
    }
    edits.push({ commit, files });
  }
  return edits;
}

function entriesAt({ files }: Past, commit: number): [string, TreeEntry][] {
  return [...files].flatMap(([path, states]) => {
    const entry = states.findLast((state) => state.commit <= commit)?.entry;
    return entry ? [[path, entry]] : [];
  });
}

function authorsPart(entries: [string, TreeEntry][]): string {
  const isOfServer = (path: string): boolean => {
    const role = roleOf(path);
    return role.kind === 'record' || (role.kind === 'stream' && role.id === STREAM.statusChanges);
  };
  return JSON.stringify(entries.filter(([path]) => !isOfServer(path)));
}
