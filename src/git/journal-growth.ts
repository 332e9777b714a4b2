/**
 * A journal's past. Every earlier state is a prefix of the file, so sizes say which commit added
 * which lines, and hashing each prefix as a blob confirms it. No old content is read.
 */
import { gitObjectId } from '../crypto/hash.js';
import { compareCovers, type Cover, type Covers } from './anchors.js';
import { firstIndex } from './editable-tree.js';
import type { Commit } from './objects.js';
import type { Timeline } from './timeline.js';

export interface Prefix {
  blobId: string;
  size: number;
}

/** A state that was proven to be a prefix of the journal. */
export interface JournalState extends Prefix {
  path: string;
  commit: number;
  /** The commit of the next state at this path. */
  until: number | undefined;
  /** False when an earlier state is not known, so its lines may be older. */
  dated: boolean;
}

/** A prefix can end inside a line, since the server also committed a write that was cut short. */
export function isPrefixOf(journal: Uint8Array, { blobId, size }: Prefix): boolean {
  return size <= journal.length && gitObjectId('blob', journal.subarray(0, size)) === blobId;
}

interface CoveredState extends JournalState {
  cover: Cover | undefined;
}

/** Answers, for the entry that ends at an offset, when it was added and what proves it. */
export class JournalGrowth {
  readonly states: CoveredState[];
  private readonly additions: CoveredState[];
  private readonly proofs: CoveredState[];

  /** Takes the states of the journal in all of a proposal's version folders. */
  constructor(
    states: readonly JournalState[],
    private readonly timeline: Timeline | undefined,
    covers: Covers,
  ) {
    this.states = states
      .map((state) => ({ ...state, cover: covers.between(state.commit, state.until) }))
      .sort((a, b) => a.commit - b.commit || b.size - a.size);
    this.additions = growing(this.states);
    this.proofs = growing(
      this.states
        .filter(({ cover }) => cover)
        .sort((a, b) => compareCovers(a.cover as Cover, b.cover as Cover)),
    );
  }

  /** The commit that first held the entry. */
  addedBy(end: number): Commit | undefined {
    const state = this.additions[firstIndex(this.additions, ({ size }) => size >= end)];
    return state?.dated ? this.timeline?.commitAt(state.commit) : undefined;
  }

  /** The earliest state that holds the entry and that a confirmed anchor covers. */
  provenBy(end: number): CoveredState | undefined {
    return this.proofs[firstIndex(this.proofs, ({ size }) => size >= end)];
  }

  get provenBytes(): number {
    return this.proofs.at(-1)?.size ?? 0;
  }
}

/** Keeps each state that is longer than all before it. */
function growing(states: CoveredState[]): CoveredState[] {
  const kept: CoveredState[] = [];
  for (const state of states) if (state.size > (kept.at(-1)?.size ?? 0)) kept.push(state);
  return kept;
}
