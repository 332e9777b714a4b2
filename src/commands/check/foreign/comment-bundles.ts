/** Bundles of comments and of comment votes, in tstore's signed forms or the old server's. */
import { z } from 'zod';
import { quote } from '../../../findings/text.js';
import { decode, struct } from '../../../io/shape.js';
import {
  commentShape,
  commentVoteShape,
  goList,
  type ReadComment,
} from '../../../tstore/read-shapes.js';
import { meaningOf } from '../../../checks/reuse.js';
import { checkOneToken, isLegacyToken, type Examination } from './examination.js';
import { checkUserSignature, ServerKey } from './signatures.js';

const serverpublickey = z.string().optional();
const commentsShape = struct({ comments: goList(commentShape), serverpublickey });
const votesShape = struct({ votes: goList(commentVoteShape), serverpublickey });

export function checkCommentsBundle(examination: Examination, json: unknown): string[] {
  const { comments, serverpublickey } = decode(commentsShape, json);
  const key = new ServerKey(examination, serverpublickey);
  for (const comment of comments) {
    const { commentid, deleted } = comment;
    const subject = `${deleted ? 'the deletion of ' : ''}comment ${commentid}`;
    checkUserSignature(
      examination,
      deleted ? 'censor' : 'comment',
      subject,
      comment,
      signedTexts(comment),
      meaningOf(
        deleted
          ? { kind: 'censor', commentId: commentid }
          : { kind: 'comment', parentId: comment.legacyparentid ?? String(comment.parentid) },
      ),
    );
    key.checkReceipt(subject, comment);
    // It is signed in one run with the text, so it could also be the text's first words.
    if (comment.legacyparentid !== undefined && !deleted) {
      const message = `${subject} is signed with the parent ${quote(comment.legacyparentid)} before its text`;
      examination.ledger.report('comment.parent', examination.place, message);
    }
    // A deleted comment carries its censor's signature, which does not cover the text.
    if (deleted && comment.comment !== '')
      examination.ledger.unverifiable('comment', 'notInBundle');
  }
  return [
    checkOneToken(
      examination,
      comments.map(({ token }) => token),
    ),
    "Not covered  user ids and names, new comments' ids, times, scores, and whether any comment is missing",
    key.statement,
  ];
}

function signedTexts(comment: ReadComment): string[] {
  const {
    token,
    state,
    parentid,
    commentid,
    reason = '',
    extradata = '',
    extradatahint = '',
  } = comment;
  if (isLegacyToken(token)) {
    if (comment.deleted) return [`${token}${commentid}${reason}`];
    // The old server stored an empty parent id as "0", and migrate puts an orphan at the top level.
    const topLevel = comment.legacyparentid === undefined ? ['0', ''] : [comment.legacyparentid];
    const parents = parentid === 0 ? topLevel : [parentid];
    return parents.map((parent) => `${token}${parent}${comment.comment}`);
  }
  if (comment.deleted) return [`${state}${token}${commentid}${reason}`];
  const said = comment.comment + extradata + extradatahint;
  return [`${state}${token}${parentid}${comment.version > 1 ? commentid : ''}${said}`];
}

export function checkCommentVotesBundle(examination: Examination, json: unknown): string[] {
  const { votes, serverpublickey } = decode(votesShape, json);
  const key = new ServerKey(examination, serverpublickey);
  for (const entry of votes) {
    const { token, state, commentid, vote } = entry;
    const subject = `a vote on comment ${commentid}`;
    const text = `${isLegacyToken(token) ? '' : state}${token}${commentid}${vote}`;
    checkUserSignature(examination, 'like', subject, entry, [text], subject);
    key.checkReceipt(subject, entry);
  }
  return [
    checkOneToken(
      examination,
      votes.map(({ token }) => token),
    ),
    'Not covered  user ids, times, and whether any vote is missing or repeated',
    key.statement,
  ];
}
