/**
 * An unpublished record's branch. It starts from the published history, of which it has a stale
 * copy, so only its own commits are read: those whose tree holds the record's folder.
 */
import { LIMITS } from '../findings/limits.js';
import { messageLines, parseCommit, type Commit, type TreeEntry } from './objects.js';
import { Faults, ObjectStore, RecordingSource, type ObjectSource } from './store.js';
import { sameEntry, Timeline } from './timeline.js';

export interface Branch {
  /** The branch's newest commit, not counting one that marks the record as published. */
  tip: string;
  /** Its own commits, with the states of the record's folder alone. Undefined if none could be read. */
  timeline: Timeline | undefined;
  /** The commit that it starts from. Undefined if git could not give it, or there is none. */
  base: string | undefined;
  /** The server stopped after it had marked the record as public, and before it had published it. */
  wasBeingPublished: boolean;
  objects: ObjectSource;
  /** The commits and root trees that were read, so that a migrated folder can keep them. */
  recorded: ReadonlyMap<string, Uint8Array>;
  faults: Faults;
}

export async function readBranch(
  objects: ObjectSource,
  token: string,
  tip: string,
): Promise<Branch> {
  const [recording, faults] = [new RecordingSource(objects), new Faults()];
  const store = new ObjectStore(recording, faults);
  const own: { commit: Commit; entry: TreeEntry }[] = [];
  let base: string | undefined;
  for (let id: string | undefined = tip; id !== undefined && own.length < LIMITS.branchCommits;) {
    const commit: Commit | undefined = await readCommit(store, id);
    const tree = commit && (await store.readTree(commit.tree));
    const entry = tree?.find(({ name }) => name === token);
    if (tree && !entry) base = id;
    if (!commit || !entry) break;
    own.unshift({ commit, entry });
    id = commit.parent;
  }

  const [last, previous] = [own.at(-1), own.at(-2)];
  if (
    last &&
    previous &&
    messageLines(last.commit)[0] === `Update record status ${token} published`
  ) {
    return { ...(await readBranch(objects, token, previous.commit.id)), wasBeingPublished: true };
  }
  const commits = own.map(({ commit }) => commit);
  const timeline = commits.length > 0 ? new Timeline(commits, 0) : undefined;
  own.forEach(({ entry }, index) => {
    if (!sameEntry(own[index - 1]?.entry, entry)) timeline?.record(index, token, entry);
  });
  const recorded = recording.objects;
  return { tip, timeline, base, wasBeingPublished: false, objects, recorded, faults };
}

async function readCommit(store: ObjectStore, id: string): Promise<Commit | undefined> {
  const bytes = await store.read(id, 'commit');
  return bytes && store.parse(id, () => parseCommit(bytes, id));
}
