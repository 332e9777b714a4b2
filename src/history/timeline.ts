/** The chain of commits, and what each one changed at the top of the archive. */
import { asBuffer, viewOf } from '../crypto/bytes.js';
import { RunError } from '../findings/errors.js';
import { LIMITS } from '../findings/limits.js';
import { countOf } from '../findings/text.js';
import { EditableTree, firstIndex } from './editable-tree.js';
import { parseCommit, parseTree, type Commit, type TreeEntry } from './objects.js';
import { ID_BYTES } from './objects.js';
import { readAhead, type ObjectStore } from './store.js';

/** What a name held from one commit until its next state. */
export interface State {
  /** An index into the timeline's commits. */
  commit: number;
  /** Undefined once the name is deleted. */
  entry: TreeEntry | undefined;
  /** False when the commit before could not be read, so the state may be older than this. */
  dated: boolean;
}

export class Timeline {
  private readonly states = new Map<string, State[]>();

  /**
   * @param commits Oldest first, by ancestry: author dates sometimes run backwards.
   * @param firstTree The commit from which on every root tree could be read.
   */
  constructor(
    readonly commits: readonly Commit[],
    readonly firstTree: number,
  ) {}

  get head(): Commit {
    return this.commitAt(this.commits.length - 1);
  }

  /** Whether the commits go back to the first one. */
  get hasEveryCommit(): boolean {
    return this.commitAt(0).parent === undefined;
  }

  get complete(): boolean {
    return this.hasEveryCommit && this.firstTree === 0;
  }

  /** Every top-level name that ever existed. */
  names(): string[] {
    return [...this.states.keys()];
  }

  statesOf(name: string): readonly State[] {
    return this.states.get(name) ?? [];
  }

  atHead(name: string): TreeEntry | undefined {
    return this.statesOf(name).at(-1)?.entry;
  }

  commitAt(index: number): Commit {
    return this.commits[index] as Commit;
  }

  rootTreeAt(commit: number): Uint8Array {
    const entries = [...this.states.values()].flatMap(
      (states) => states[firstIndex(states, (state) => state.commit > commit) - 1]?.entry ?? [],
    );
    return new EditableTree(entries).bytes;
  }

  /** Call in the order of the commits. */
  record(commit: number, name: string, entry: TreeEntry | undefined): void {
    let states = this.states.get(name);
    if (!states) this.states.set(name, (states = []));
    states.push({ commit, entry, dated: commit > this.firstTree || this.complete });
  }
}

/** As much history as the store has, back from `head`. Undefined if even HEAD's tree is not there. */
export async function readTimeline(
  store: ObjectStore,
  head: string,
  likelyAncestors: readonly string[],
): Promise<Timeline | undefined> {
  const commits = await readCommits(store, head, likelyAncestors);
  let timeline = new Timeline(commits, 0);
  let previous = new RootTree();
  let index = 0;
  for await (const [{ tree }, bytes] of readAhead(commits, (c) => store.read(c.tree, 'tree'))) {
    const changes = bytes && store.parse(tree, () => previous.advanceTo(asBuffer(bytes)));
    if (changes) for (const [name, entry] of changes) timeline.record(index, name, entry);
    else [timeline, previous] = [new Timeline(commits, index + 1), new RootTree()];
    index++;
  }
  return timeline.firstTree < commits.length ? timeline : undefined;
}

async function readCommits(
  store: ObjectStore,
  head: string,
  likelyAncestors: readonly string[],
): Promise<Commit[]> {
  const read = async (id: string): Promise<Commit | undefined> => {
    const bytes = await store.read(id, 'commit');
    return bytes && store.parse(id, () => parseCommit(bytes));
  };
  const commits: Commit[] = [];
  let wanted: string | undefined = head;
  for await (const [id, commit] of readAhead(likelyAncestors, read)) {
    if (id !== wanted || !commit) break;
    commits.push(commit);
    wanted = commit.parent;
  }
  for (let commit; wanted && (commit = await read(wanted)); wanted = commit.parent) {
    if (commits.push(commit) > LIMITS.commits) {
      const limit = countOf(LIMITS.commits, 'commit');
      throw new RunError('input', `the history passes the limit of ${limit}`);
    }
  }
  return commits.reverse();
}

type Change = [name: string, entry: TreeEntry | undefined];

/** The last root tree seen. Most commits change one id in it, which needs no parsing to find. */
class RootTree {
  private bytes: Buffer = Buffer.alloc(0);
  private entries: TreeEntry[] = [];
  /** Where each entry ends. */
  private ends: number[] = [];

  advanceTo(next: Buffer): Change[] {
    const changes = this.changedIds(next) ?? this.reparse(next);
    this.bytes = next;
    return changes;
  }

  /** Undefined if more than ids differ. */
  private changedIds(next: Buffer): Change[] | undefined {
    if (next.length !== this.bytes.length) return undefined;
    const changed: number[] = [];
    for (let at = firstDifference(this.bytes, next, 0); at < next.length;) {
      const index = firstIndex(this.ends, (end) => end > at);
      const end = this.ends[index] as number;
      if (at < end - ID_BYTES) return undefined;
      changed.push(index);
      at = firstDifference(this.bytes, next, end);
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

export function sameEntry(a: TreeEntry | undefined, b: TreeEntry | undefined): boolean {
  return a?.id === b?.id && a?.mode === b?.mode;
}

/** Of two buffers of one length; that length if they agree from `from` on. */
function firstDifference(a: Buffer, b: Buffer, from: number): number {
  const left = viewOf(a);
  const right = viewOf(b);
  let at = from;
  while (at + 4 <= a.length && left.getInt32(at, true) === right.getInt32(at, true)) at += 4;
  while (at < a.length && a[at] === b[at]) at++;
  return at;
}
