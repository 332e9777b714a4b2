/** Before publication an edit overwrote a record's files, so only its branch holds the earlier texts. */
import type { ProposalHistory } from '../../checks/history/published-files.js';
import { LIMITS } from '../../findings/limits.js';
import { isRegularFile, type TreeEntry } from '../../git/objects.js';
import type { ObjectStore } from '../../git/store.js';
import { roleOf, STREAM } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { sizeLimitProblem } from './intake.js';
import type { Folder } from './read-folder.js';

export interface Edit {
  /** An index into the branch's commits. */
  commit: number;
  files: ArchiveFile[];
  /** The cause, by path, for each file that passes a limit and was not read. */
  tooLarge: Map<string, string>;
}

/** A file that git cannot give is left out, and is among the store's faults. */
export async function readEdits(
  present: Folder,
  past: ProposalHistory,
  store: ObjectStore,
): Promise<Edit[]> {
  const commits = past.timeline.statesOf(present.name).map(({ commit }) => commit);
  const edits: Edit[] = [];
  // The record has one allowance for all its edits. A file that an edit kept is held only once.
  const held = new Set(present.files.map(({ blobId }) => blobId));
  let bytesLeft = present.files.reduce(
    (left, { bytes }) => left - bytes.length,
    LIMITS.proposalBytes,
  );
  for (const [i, commit] of commits.slice(0, -1).entries()) {
    const entries = entriesAt(past, commit);
    // The commit that censors a record changes nothing that its author wrote.
    if (authorsPart(entries) === authorsPart(entriesAt(past, commits[i + 1] ?? commit))) continue;
    const edit: Edit = { commit, files: [], tooLarge: new Map() };
    for (const [path, { id }] of entries.filter(([, entry]) => isRegularFile(entry))) {
      const excess = !held.has(id) && sizeLimitProblem(path, await store.sizeOf(id), bytesLeft);
      if (excess) edit.tooLarge.set(path, excess);
      const bytes = excess ? undefined : await store.read(id, 'blob');
      if (!bytes) continue;
      if (!held.has(id)) bytesLeft -= bytes.length;
      held.add(id);
      edit.files.push({ path, bytes, blobId: id });
    }
    edits.push(edit);
  }
  return edits;
}

function entriesAt({ files }: ProposalHistory, commit: number): [string, TreeEntry][] {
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
