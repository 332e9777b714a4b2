/** A comments journal as v2 comments and comment votes. */
import type { VerifiedProposal } from '../governance/verified-proposal.js';
import type { LikeEntry } from '../legacy/model.js';
import { STATE, type Comment, type CommentVote } from './shapes.js';

/** The comments sorted by id. The journal's own order can differ. */
export function v2Comments(proposal: VerifiedProposal): Comment[] {
  const byId = proposal.comments.toSorted((a, b) => a.commentId - b.commentId);
  return byId.map((comment) => {
    const { censor, parent, parentId } = comment;
    const author = proposal.userOf(comment.publicKey);
    // As in tstore, a deleted comment shows its censor's signature and keeps only its author's id.
    const signed = censor ?? comment;
    return {
      userid: author.id,
      username: author.username ?? '',
      state: STATE.vetted,
      token: signed.token,
      parentid: parent,
      comment: comment.text,
      publickey: signed.publicKey,
      signature: signed.signature,
      commentid: comment.commentId,
      version: censor ? 0 : 1,
      createdat: censor ? 0 : comment.timestamp,
      timestamp: signed.timestamp,
      receipt: signed.receipt,
      downvotes: censor ? 0 : comment.down,
      upvotes: censor ? 0 : comment.up,
      ...(censor && { deleted: true, reason: censor.reason }),
      ...(String(parent) !== parentId && { legacyparentid: parentId }),
    };
  });
}

export function v2CommentVote(proposal: VerifiedProposal, like: LikeEntry): CommentVote {
  return {
    userid: proposal.userOf(like.publicKey).id,
    state: STATE.vetted,
    token: like.token,
    commentid: like.commentId,
    vote: like.vote,
    publickey: like.publicKey,
    signature: like.signature,
    timestamp: like.timestamp,
    receipt: like.receipt,
  };
}
