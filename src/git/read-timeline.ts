/** Reads every commit and root tree from git, and hashes each. */
import { asBuffer } from '../crypto/bytes.js';
import { dataViewOf } from '../crypto/fast-ascii.js';
import { RunError } from '../findings/errors.js';
import { LIMITS } from '../findings/limits.js';
import { countOf } from '../findings/text.js';
import { firstIndex } from './editable-tree.js';
import { ID_BYTES, parseCommit, parseTree, type Commit, type TreeEntry } from './objects.js';
import { ObjectStore, type Faults, type ObjectSource, type Unavailable } from './store.js';
import { sameEntry, Timeline } from './timeline.js';

export interface HistorySource extends ObjectSource {
  /** A guess at the ancestors, newest first, to save round trips. Each commit's own parent decides. */
  likelyAncestors(head: string): Promise<string[]>;
  /** Reads many objects in order, far faster than one `read` for each. */
  readEach(
    ids: readonly string[],
    maxBytes: number,
    take: (bytes: Uint8Array | Unavailable, index: number) => void,
  ): Promise<void>;
}

/** As much history as the source has, back from `head`. Undefined if even HEAD's tree is not there. */
export async function readTimeline(
  source: HistorySource,
  head: string,
  faults: Faults,
): Promise<Timeline | undefined> {
  const store = new ObjectStore(source, faults);
  const commits = await readCommits(source, store, head);
  const trees = commits.map(({ tree }) => tree);
  let timeline = new Timeline(commits, 0);
  let previous = new RootTree();
  await source.readEach(trees, store.maxBytesOf('tree'), (reply, index) => {
    const id = trees[index] as string;
    const bytes = store.admit(id, 'tree', reply);
    const changes = bytes && store.parse(id, () => previous.advanceTo(asBuffer(bytes)));
    if (changes) for (const [name, entry] of changes) timeline.record(index, name, entry);
    else [timeline, previous] = [new Timeline(commits, index + 1), new RootTree()];
  });
  return timeline.firstTree < commits.length ? timeline : undefined;
}

async function readCommits(
  source: HistorySource,
  store: ObjectStore,
  head: string,
): Promise<Commit[]> {
  const commits: Commit[] = [];
  let wanted: string | undefined = head;
  const take = (id: string, reply: Uint8Array | Unavailable): void => {
    const bytes = store.admit(id, 'commit', reply);
    const commit = bytes && store.parse(id, () => parseCommit(bytes, id));
    wanted = commit?.parent;
    if (commit && commits.push(commit) > LIMITS.commits) {
      const limit = countOf(LIMITS.commits, 'commit');
      throw new RunError('input', `the history passes the limit of ${limit}`);
    }
  };
  const maxBytes = store.maxBytesOf('commit');
  const likely = await source.likelyAncestors(head);
  await source.readEach(likely, maxBytes, (reply, index) => {
    const id = likely[index] as string;
    if (id === wanted) take(id, reply);
  });
  while (wanted) take(wanted, await source.read(wanted, maxBytes));
  return commits.reverse();
}

type Change = [name: string, entry: TreeEntry | undefined];

/** The last root tree seen. Most commits change one id in it, which needs no parsing to find. */
class RootTree {
  private bytes: Buffer = Buffer.alloc(0);
  private entries: TreeEntry[] = [];
  /** The offset in `bytes` at which each entry ends. */
  private ends: number[] = [];

  advanceTo(next: Buffer): Change[] {
    const changes = this.changedIds(next) ?? this.reparse(next);
    this.bytes = next;
    return changes;
  }

  /** The entries whose ids changed. Undefined if a name or a mode changed too. */
  private changedIds(next: Buffer): Change[] | undefined {
    if (next.length !== this.bytes.length) return undefined;
    const changed: number[] = [];
    const [before, after] = [dataViewOf(this.bytes), dataViewOf(next)];
    for (let at = firstDifference(before, after, 0); at < next.length;) {
      const index = firstIndex(this.ends, (end) => end > at);
      const end = this.ends[index] as number;
      if (at < end - ID_BYTES) return undefined;
      changed.push(index);
      at = firstDifference(before, after, end);
    }
    return changed.map((index) => {
      const { mode, name } = this.entries[index] as TreeEntry;
      const end = this.ends[index] as number;
      return [
        name,
        (this.entries[index] = { mode, name, id: next.toString('hex', end - ID_BYTES, end) }),
      ];
    });
  }

  private reparse(next: Buffer): Change[] {
    const before = new Map(this.entries.map((entry) => [entry.name, entry]));
    this.entries = parseTree(next);
    let end = 0;
    this.ends = this.entries.map(
      ({ mode, name }) => (end += mode.length + name.length + 2 + ID_BYTES),
    );
    const changes: Change[] = [];
    for (const entry of this.entries) {
      if (!sameEntry(before.get(entry.name), entry)) changes.push([entry.name, entry]);
      before.delete(entry.name);
    }
    for (const name of before.keys()) changes.push([name, undefined]);
    return changes;
  }
}

/** The first offset, from `from` on, at which two views of one length differ; else that length. */
function firstDifference(a: DataView, b: DataView, from: number): number {
  const length = a.byteLength;
  let at = from;
  while (at + 4 <= length && a.getInt32(at, true) === b.getInt32(at, true)) at += 4;
  while (at < length && a.getUint8(at) === b.getUint8(at)) at++;
  return at;
}
