/** The chain of commits, and what each one changed at the top of the archive. */
import { compareText } from '../findings/text.js';
import { firstIndex } from './editable-tree.js';
import { encodeTreeEntry, sortKey, type Commit, type TreeEntry } from './objects.js';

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
  private lastRoot: { commit: number; bytes: Uint8Array } | undefined;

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

  /** Rebuilds a commit's root tree. The last is cached: a version's files mostly share a commit. */
  rootTreeAt(commit: number): Uint8Array {
    if (this.lastRoot?.commit === commit) return this.lastRoot.bytes;
    const entries = [...this.states.values()].flatMap(
      (states) => states[firstIndex(states, (state) => state.commit > commit) - 1]?.entry ?? [],
    );
    const sorted = entries.sort((a, b) => compareText(sortKey(a), sortKey(b)));
    this.lastRoot = { commit, bytes: Buffer.concat(sorted.map(encodeTreeEntry)) };
    return this.lastRoot.bytes;
  }

  /** Call in the order of the commits. */
  record(commit: number, name: string, entry: TreeEntry | undefined): void {
    let states = this.states.get(name);
    if (!states) this.states.set(name, (states = []));
    states.push({ commit, entry, dated: commit > this.firstTree || this.complete });
  }
}

export function sameEntry(a: TreeEntry | undefined, b: TreeEntry | undefined): boolean {
  return a?.id === b?.id && a?.mode === b?.mode;
}
