/** Anchors as commits record them, and the search for the earliest one that proves a state. */
import type { MerkleBranch } from '../crypto/merkle.js';
import { compareText } from '../findings/catalogue.js';
import { firstIndex } from './editable-tree.js';
import { messageLines, type Commit } from './objects.js';
import type { State } from './timeline.js';

export interface AnchorCommit {
  kind: 'anchor' | 'confirmation';
  root: string;
  /** An index into the timeline's commits. */
  commit: number;
  lines: string[];
}

const SUBJECT = /^Anchor (confirmation )?([0-9a-f]{64})$/;

export function findAnchorCommits(commits: readonly Commit[]): AnchorCommit[] {
  return commits.flatMap((commit, index) => {
    if (!commit.raw.includes('\n\nAnchor ')) return [];
    const [subject = '', ...lines] = messageLines(commit);
    const [, confirmation, root] = SUBJECT.exec(subject) ?? [];
    if (!root) return [];
    return { kind: confirmation ? 'confirmation' : 'anchor', root, commit: index, lines } as const;
  });
}

export interface Anchor {
  root: string;
  /** The commits that it lists, as ids padded to 32 bytes, in hex. */
  digests: string[];
  /** The commit that made it, where history has that. */
  commit?: { id: string; time: number } | undefined;
  /** A dcrtime proof that leads from `root` to `merkleRoot`. */
  confirmation?: Confirmation | undefined;
  /** `unverifiable` where its commits are not at hand. */
  verdict: 'verified' | 'failed' | 'unverifiable';
  /** Whether the transaction carries the root. Undefined for an unconfirmed anchor. */
  transactionVerdict?: 'verified' | 'failed' | 'unverifiable' | undefined;
  /** The block that holds the transaction, where the evidence has one. */
  block?: BlockFacts | undefined;
  /** Whether that block is linked to a checkpoint. Undefined for an unconfirmed anchor. */
  blockVerdict?: 'verified' | 'failed' | 'unverifiable' | undefined;
}

export interface BlockFacts {
  height: number;
  hash: string;
  time: number;
}

export interface Confirmation {
  /** The archive's word: no proof covers it. */
  chainTime: number;
  transaction: string;
  merkleRoot: string;
  branch: MerkleBranch;
}

/** A commit that a confirmed anchor lists. It proves everything in its tree. */
export interface Cover {
  index: number;
  commit: Commit;
  anchor: Anchor;
  confirmation: Confirmation;
}

/** Earliest on the chain. Two anchors can share a block; then the lower transaction id is taken. */
export function compareCovers(a: Cover, b: Cover): number {
  return (
    a.confirmation.chainTime - b.confirmation.chainTime ||
    compareText(a.confirmation.transaction, b.confirmation.transaction) ||
    a.index - b.index
  );
}

export class Covers {
  /** In the order of their commits. */
  private readonly covers: Cover[] = [];
  /** For the few that have one: the next cover that reached the chain before it. */
  private readonly overtakenBy = new Map<Cover, Cover>();

  constructor(commits: readonly Commit[], anchors: readonly Anchor[]) {
    const confirming = new Map<string, Anchor>();
    for (const anchor of anchors) {
      if ([anchor.verdict, anchor.transactionVerdict, anchor.blockVerdict].includes('failed'))
        continue;
      for (const digest of anchor.confirmation ? anchor.digests : []) {
        const id = digest.slice(0, 40);
        if (!confirming.has(id)) confirming.set(id, anchor);
      }
    }
    const leading: Cover[] = [];
    commits.forEach((commit, index) => {
      const anchor = confirming.get(commit.id);
      if (!anchor?.confirmation) return;
      const cover = { index, commit, anchor, confirmation: anchor.confirmation };
      this.covers.push(cover);
      for (let last; (last = leading.at(-1)) && compareCovers(cover, last) < 0; leading.pop()) {
        this.overtakenBy.set(last, cover);
      }
      leading.push(cover);
    });
  }

  /** The earliest of those at or after commit `from` and before commit `until`. */
  between(from: number, until = Infinity): Cover | undefined {
    let earliest: Cover | undefined;
    let next = this.covers[firstIndex(this.covers, ({ index }) => index >= from)];
    for (; next && next.index < until; next = this.overtakenBy.get(next)) earliest = next;
    return earliest;
  }

  /** The earliest whose tree holds `blobId` at the path that had these states. */
  ofBlob(states: readonly State[], blobId: string): Cover | undefined {
    const holding = states.flatMap(
      ({ commit, entry }, i) =>
        (entry?.id === blobId && this.between(commit, states[i + 1]?.commit)) || [],
    );
    return holding.sort(compareCovers)[0];
  }
}
