/**
 * Anchors as commits record them, and the search for the earliest one that proves a state.
 * https://github.com/decred/politeia/blob/51a60c45/politeiad/backend/gitbe/anchors.go
 */
import type { MerkleBranch } from '../crypto/merkle.js';
import type { Verdict } from '../findings/checks.js';
import { compareText } from '../findings/text.js';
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
  verdict: Verdict;
  /** Whether the transaction carries the root. Undefined for an unconfirmed anchor. */
  transactionVerdict?: Verdict | undefined;
  /** The block that holds the transaction, where the evidence has one. */
  block?: BlockFacts | undefined;
  /** Whether that block is linked to a checkpoint. Undefined for an unconfirmed anchor. */
  blockVerdict?: Verdict | undefined;
}

export interface BlockFacts {
  height: number;
  hash: string;
  time: number;
}

export interface Confirmation {
  /** The block's time as the archive states it. No proof covers this value. */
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
  /** Its anchor's entry in the AnchorRanks, or 0 if it has none. A lower rank is better proven. */
  rank: number;
}

/**
 * By root, a rank for each anchor that is less well proven than the best, which have rank 0. An
 * anchor dates only what no anchor of a lower rank covers.
 */
export type AnchorRanks = Readonly<Record<string, number>>;

/**
 * Ranks anchors with a verified block first, then those with a verified transaction, then those that
 * the archive only states. The result is empty if ranking changes no order, as is nearly always so.
 */
export function rankAnchors(anchors: readonly Anchor[]): AnchorRanks {
  const rankOf = ({ blockVerdict, transactionVerdict }: Anchor): number =>
    blockVerdict === 'verified' ? 0 : transactionVerdict === 'verified' ? 1 : 2;
  const usable = anchors.filter(canDate).map((anchor) => ({ anchor, rank: rankOf(anchor) }));
  const byTime = usable.toSorted((a, b) =>
    compareConfirmations(a.anchor.confirmation, b.anchor.confirmation),
  );
  const isInOrder = (list: typeof usable): boolean =>
    list.every(({ rank }, i) => rank >= (list[i - 1]?.rank ?? 0));
  if (isInOrder(usable) && isInOrder(byTime)) return {};
  const best = usable.reduce((lowest, { rank }) => Math.min(lowest, rank), Infinity);
  const outranked = byTime.filter(({ rank }) => rank > best);
  return Object.fromEntries(outranked.map(({ anchor, rank }) => [anchor.root, rank - best]));
}

function canDate(anchor: Anchor): anchor is Anchor & { confirmation: Confirmation } {
  const verdicts = [anchor.verdict, anchor.transactionVerdict, anchor.blockVerdict];
  return anchor.confirmation !== undefined && !verdicts.includes('failed');
}

/** Orders by chain time. Two anchors can share a block; then the lower transaction id comes first. */
function compareConfirmations(a: Confirmation, b: Confirmation): number {
  return a.chainTime - b.chainTime || compareText(a.transaction, b.transaction);
}

/** Orders covers with the best proven first, and among those the earliest. */
export function compareCovers(a: Cover, b: Cover): number {
  return (
    a.rank - b.rank || compareConfirmations(a.confirmation, b.confirmation) || a.index - b.index
  );
}

export class Covers {
  /** In the order of their commits. */
  private readonly covers: Cover[] = [];
  /** Maps a cover to the first later cover that is preferred to it. Few covers have one. */
  private readonly overtakenBy = new Map<Cover, Cover>();

  constructor(commits: readonly Commit[], anchors: readonly Anchor[], ranks: AnchorRanks = {}) {
    const rankOf = ({ root }: Anchor): number => ranks[root] ?? 0;
    const confirming = new Map<string, Anchor>();
    for (const anchor of anchors.filter(canDate).sort((a, b) => rankOf(a) - rankOf(b))) {
      for (const digest of anchor.digests) {
        const id = digest.slice(0, 40);
        if (!confirming.has(id)) confirming.set(id, anchor);
      }
    }
    const notOvertaken: Cover[] = [];
    commits.forEach((commit, index) => {
      const anchor = confirming.get(commit.id);
      if (!anchor?.confirmation) return;
      const cover = {
        index,
        commit,
        anchor,
        confirmation: anchor.confirmation,
        rank: rankOf(anchor),
      };
      this.covers.push(cover);
      for (
        let last;
        (last = notOvertaken.at(-1)) && compareCovers(cover, last) < 0;
        notOvertaken.pop()
      ) {
        this.overtakenBy.set(last, cover);
      }
      notOvertaken.push(cover);
    });
  }

  /** The preferred cover among the commits from index `from` up to, but not including, `until`. */
  between(from: number, until = Infinity): Cover | undefined {
    let earliest: Cover | undefined;
    let next = this.covers[firstIndex(this.covers, ({ index }) => index >= from)];
    for (; next && next.index < until; next = this.overtakenBy.get(next)) earliest = next;
    return earliest;
  }

  /** The best cover of a file: `states` are its path's history, and `blobId` is the content to date. */
  ofBlob(states: readonly State[], blobId: string): Cover | undefined {
    const holding = states.flatMap(
      ({ commit, entry }, i) =>
        (entry?.id === blobId && this.between(commit, states[i + 1]?.commit)) || [],
    );
    return holding.sort(compareCovers)[0];
  }
}
