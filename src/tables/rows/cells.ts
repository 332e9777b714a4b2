/** Values that several kinds of row share. */
import { LIMITS } from '../../findings/limits.js';
import { formatTime } from '../../findings/text.js';
import type { Anchor, Cover } from '../../git/anchors.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { Row } from '../tables.js';

/** The archive stores an unknown time as zero. That, and a time out of range, becomes null. */
export function timeOf(seconds: number | undefined): string | null {
  return seconds && seconds > 0 && seconds <= LIMITS.time ? formatTime(seconds) : null;
}

export function ratio(part: number, whole: number | null): number | null {
  return whole ? part / whole : null;
}

type Signer = Pick<Row<'comments'>, 'public_key' | 'user_id' | 'user_id_derived' | 'username'>;

export function signerCells(proposal: VerifiedProposal, publicKey: string): Signer {
  const { id, derived, username } = proposal.userOf(publicKey);
  return {
    public_key: publicKey.toLowerCase(),
    user_id: id,
    user_id_derived: derived,
    username: username || null,
  };
}

export const NO_SIGNER = { public_key: null, user_id: null, user_id_derived: null, username: null };

export function anchorRowOf(anchor: Anchor): Row<'anchors'> {
  const { commit, confirmation, block } = anchor;
  return {
    root: anchor.root,
    time: timeOf(commit?.time),
    commit: commit?.id ?? null,
    commit_count: anchor.digests.length,
    anchor_check: anchor.verdict,
    confirmed: confirmation !== undefined,
    merkle_root: confirmation?.merkleRoot ?? null,
    txid: confirmation?.transaction ?? null,
    chain_time: timeOf(confirmation?.chainTime),
    transaction_check: anchor.transactionVerdict ?? null,
    block_height: block?.height ?? null,
    block_hash: block?.hash ?? null,
    block_time: timeOf(block?.time),
    block_check: anchor.blockVerdict ?? (confirmation ? 'unverifiable' : null),
  };
}

/** Remembers the anchors that one proposal's rows name. */
export class CitedAnchors {
  private readonly covers = new Set<Cover>();

  cite(cover: Cover | undefined): Pick<Row<'comments'>, 'anchor' | 'anchored_at'> {
    if (cover) this.covers.add(cover);
    return {
      anchor: cover?.anchor.root ?? null,
      anchored_at: timeOf(cover?.confirmation.chainTime),
    };
  }

  /** The cited anchors, in the order of git's history. */
  rows(): Row<'anchors'>[] {
    const anchors = [...this.covers].sort((a, b) => a.index - b.index).map(({ anchor }) => anchor);
    return [...new Set(anchors)].map(anchorRowOf);
  }
}
