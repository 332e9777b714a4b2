/** A discussion as the importer's adds, dels and comment votes, each in the journal's order. */
import type { Place } from '../findings/finding.js';
import { countOf } from '../findings/text.js';
import type { VerifiedProposal } from '../governance/verified-proposal.js';
import { v2CommentVote } from '../tstore/comments.js';
import { textInParentId } from '../tstore/pi.js';
import { STATE, type CommentVote } from '../tstore/shapes.js';
import { cancelledLikes } from './likes.js';
import type { CommentAdd, CommentDel, ImportedComments, Warn } from './shapes.js';

type Comments = ReadonlyMap<number, VerifiedProposal['comments'][number]>;

export function importedComments(proposal: VerifiedProposal, warn: Warn): ImportedComments {
  const comments = commentsById(proposal, warn);
  return {
    CommentAdds: adds(proposal, comments, warn),
    CommentDels: dels(proposal, comments, warn),
    CommentVotes: votes(proposal, comments, warn),
  };
}

function placeOf({ journals }: VerifiedProposal, { line }: { line: number }): Place {
  return { path: journals.comments.file?.path, line };
}

/** politeiad keeps one comment for each id, so a comment with a reused id gets a new one. */
function commentsById(proposal: VerifiedProposal, warn: Warn): Comments {
  const byId = new Map<number, VerifiedProposal['comments'][number]>();
  let highestId = proposal.comments.reduce((most, { commentId }) => Math.max(most, commentId), 0);
  for (const comment of proposal.comments) {
    const id = byId.has(comment.commentId) ? ++highestId : comment.commentId;
    byId.set(id, comment);
    if (id === comment.commentId) continue;
    const message = `a second comment with the id ${comment.commentId} would replace the first, so it gets the id ${id}`;
    warn('convert.changed', { ...placeOf(proposal, comment), values: { newId: id } }, message);
  }
  const beyond = [...byId].find(([id]) => id > byId.size)?.[1];
  if (beyond) {
    const message = `the comment ids have a gap, so politeiad will score the likes of comments past ${byId.size} but not list them`;
    const values = { lastListed: byId.size };
    warn('convert.dropped', { ...placeOf(proposal, beyond), values }, message);
  }
  return byId;
}

/** Whether the journal has this id. Likes and censors never refer to a newly assigned one. */
function hasComment(comments: Comments, id: number): boolean {
  return comments.get(id)?.commentId === id;
}

function adds(proposal: VerifiedProposal, comments: Comments, warn: Warn): CommentAdd[] {
  return [...comments].map(([commentId, comment]) => {
    const { parent, parentId } = comment;
    const place = placeOf(proposal, comment);
    // The importer never erases an add, so politeiad would serve the text with its timestamps.
    if (comment.isWithheld) {
      const kind = comment.censor ? 'censored' : 'possibly censored';
      const message = `the text of ${kind} comment ${commentId} is left out`;
      warn('convert.dropped', place, message);
    }
    const lead = textInParentId(parentId);
    if (String(parent) !== (parentId || '0')) {
      const kept = lead ? ', and is put before its text' : '';
      const message = `comment ${commentId} is put at the top level: its parent id is no earlier comment${kept}`;
      warn('convert.changed', place, message);
    }
    return {
      userid: proposal.userOf(comment.publicKey).id,
      state: STATE.vetted,
      token: comment.token,
      parentid: parent,
      comment: lead + comment.text,
      publickey: comment.publicKey,
      signature: comment.signature,
      commentid: commentId,
      version: 1,
      timestamp: comment.timestamp,
      receipt: comment.receipt,
    };
  });
}

function dels(proposal: VerifiedProposal, comments: Comments, warn: Warn): CommentDel[] {
  const censoredByLine = new Map<number, { id: number; parent: number }[]>();
  for (const [id, { censor, parent }] of comments) {
    if (censor)
      censoredByLine.set(censor.line, [...(censoredByLine.get(censor.line) ?? []), { id, parent }]);
  }
  return proposal.censors.flatMap((censor) => {
    const censored = censoredByLine.get(censor.line);
    if (!censored) {
      const cause = hasComment(comments, censor.commentId)
        ? 'was censored already'
        : 'does not exist';
      const message = `this censoring is left out: comment ${censor.commentId} ${cause}`;
      warn('convert.dropped', placeOf(proposal, censor), message);
      return [];
    }
    return censored.map(({ id, parent }) => ({
      token: censor.token,
      state: STATE.vetted,
      commentid: id,
      reason: censor.reason,
      publickey: censor.publicKey,
      signature: censor.signature,
      parentid: parent,
      // tstore has the author's id, but `import --stubusers` would give that user the admin's key.
      userid: proposal.userOf(censor.publicKey).id,
      timestamp: censor.timestamp,
      receipt: censor.receipt,
    }));
  });
}

function votes(proposal: VerifiedProposal, comments: Comments, warn: Warn): CommentVote[] {
  const likes = proposal.likes.filter((like) => {
    if (hasComment(comments, like.commentId)) return true;
    const message = `a like of comment ${like.commentId}, which does not exist, would crash politeiad`;
    warn('convert.dropped', placeOf(proposal, like), message);
    return false;
  });
  const cancelled = cancelledLikes(likes, (key) => proposal.userOf(key).id);
  const first = likes.find((like) => cancelled.has(like));
  if (first) {
    const message = `${countOf(cancelled.size, 'like')} that cancel out are left out, as politeiad cannot hold equal likes of one second; no score changes`;
    const values = { likes: cancelled.size };
    warn('convert.dropped', { ...placeOf(proposal, first), values }, message);
  }
  return likes.filter((like) => !cancelled.has(like)).map((like) => v2CommentVote(proposal, like));
}
