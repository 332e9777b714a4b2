/** The rows of comments and likes, and the comment tree. */
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { Row } from '../tables.js';
import { signerCells, timeOf, type CitedAnchors } from './cells.js';

/** JSON parsers and browsers give up on deep nesting, and anybody could post a long chain. */
const MAX_NESTING = 24;

export function commentsOf(proposal: VerifiedProposal, anchors: CitedAnchors): Row<'comments'>[] {
  const { growth } = proposal.journals.comments;
  return proposal.comments.map((comment) => {
    const { censor, parent, parentId, up, down, verdicts, isWithheld } = comment;
    const isStated = parentId !== String(parent) && parentId !== '';
    return {
      token: proposal.token,
      comment_id: comment.commentId,
      parent_id: parent || null,
      stated_parent: isStated ? parentId : null,
      depth: comment.depth,
      time: timeOf(comment.timestamp),
      ...signerCells(proposal, comment.publicKey),
      up,
      down,
      score: up - down,
      signature_check: verdicts.signature,
      receipt_check: verdicts.receipt ?? 'unverifiable',
      ...anchors.cite(growth.provenBy(comment.end)?.cover),
      censored: censor !== undefined,
      censored_at: timeOf(censor?.timestamp),
      censor_reason: censor?.reason ?? null,
      censor_key: censor?.publicKey.toLowerCase() ?? null,
      censor_signature_check: censor?.verdicts.signature ?? null,
      censor_receipt_check: censor?.verdicts.receipt ?? null,
      text: isWithheld ? null : comment.text,
    };
  });
}

export function likesOf(proposal: VerifiedProposal, anchors: CitedAnchors): Row<'likes'>[] {
  const { growth } = proposal.journals.comments;
  const standings = new Map<string, number>();
  return proposal.likes.map((like, i) => {
    const signer = signerCells(proposal, like.publicKey);
    const voter = `${like.commentId} ${signer.user_id}`;
    const change = like.standing - (standings.get(voter) ?? 0);
    standings.set(voter, like.standing);
    return {
      token: proposal.token,
      sequence: i + 1,
      comment_id: like.commentId,
      action: like.vote,
      standing: like.standing,
      change,
      time: timeOf(like.timestamp),
      ...signer,
      signature_check: like.verdicts.signature,
      receipt_check: like.verdicts.receipt ?? 'unverifiable',
      ...anchors.cite(growth.provenBy(like.end)?.cover),
    };
  });
}

export type Nested<Comment> = Comment & { replies: Nested<Comment>[] };

/**
 * Nests replies under their parents. Past MAX_NESTING a reply is listed beside its parent instead,
 * with its true `parent_id` and `depth`.
 */
export function treeOf<Comment extends Row<'comments'>>(
  comments: readonly Comment[],
): Nested<Comment>[] {
  const top: Nested<Comment>[] = [];
  const repliesTo = new Map<number | null, Nested<Comment>[]>();
  for (const comment of comments) {
    const node: Nested<Comment> = { ...comment, replies: [] };
    const siblings = repliesTo.get(comment.parent_id) ?? top;
    siblings.push(node);
    if (repliesTo.has(comment.comment_id)) continue;
    repliesTo.set(comment.comment_id, comment.depth < MAX_NESTING ? node.replies : siblings);
  }
  return top;
}
