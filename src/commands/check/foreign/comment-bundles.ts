/** Bundles of comments and of comment votes, in tstore's signed forms or the old server's. */
import * as z from 'zod';
import { meaningOf } from '../../../checks/reuse.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { decode, struct } from '../../../io/shape.js';
import { discussionTexts, type DiscussionClaim } from '../../../legacy/signed-texts.js';
import {
  commentShape,
  commentVoteShape,
  goList,
  type ReadComment,
} from '../../../tstore/read-shapes.js';
import { checkOneToken, isLegacyToken, type ForeignContext } from './context.js';
import { checkUserSignature, ServerKey } from './signatures.js';
import { countAsRemoved, IMPORTED, importedAmong, unpinOldKey } from './tstore-era.js';

const serverpublickey = z.string().optional();
const commentsShape = struct({ comments: goList(commentShape), serverpublickey });
const votesShape = struct({ votes: goList(commentVoteShape), serverpublickey });

export function checkCommentsBundle(context: ForeignContext, json: unknown): Statement[] {
  const { comments, serverpublickey } = decode(commentsShape, json);
  const tokens = comments.map(({ token }) => token);
  const advice = unpinOldKey(context, tokens);
  const key = new ServerKey(context, serverpublickey);
  const imported = importedAmong(comments);
  for (const comment of comments) {
    const { commentid, deleted } = comment;
    const subject = `${deleted ? 'the deletion of ' : ''}comment ${commentid}`;
    const claim = claimOf(comment);
    if (imported.has(comment)) {
      countAsRemoved(context, [claim.kind, 'receipt']);
      continue;
    }
    const texts = isLegacyToken(comment.token) ? discussionTexts(claim) : [tstoreText(comment)];
    checkUserSignature(context, claim.kind, subject, comment, texts, meaningOf(claim));
    key.checkReceipt(subject, comment);
    // It is signed in one run with the text, so it could also be the text's first words.
    if (comment.legacyparentid !== undefined && !deleted) {
      const message = `${subject} is signed with the parent ${quote(comment.legacyparentid)} before its text`;
      context.ledger.report('comment.parent', context.place, message);
    }
    // A deleted comment carries its censor's signature, which does not cover the text.
    if (deleted && comment.comment !== '') context.ledger.unverifiable('comment', 'notInBundle');
  }
  return [
    checkOneToken(context, tokens),
    ...(imported.size > 0 ? [IMPORTED] : []),
    statement(
      'Not covered',
      "user ids and names, new comments' ids, times, scores, and whether any comment is missing",
    ),
    key.statement,
    ...advice,
  ];
}

function claimOf({ token, commentid, reason = '', ...comment }: ReadComment): DiscussionClaim {
  if (comment.deleted) return { kind: 'censor', token, commentId: commentid, reason };
  // migrate puts an orphan at the top level, and keeps the parent that was signed beside it.
  const parentId =
    comment.parentid === 0 ? (comment.legacyparentid ?? '0') : String(comment.parentid);
  return { kind: 'comment', token, parentId, text: comment.comment };
}

function tstoreText({ state, token, parentid, commentid, ...comment }: ReadComment): string {
  const { reason = '', extradata = '', extradatahint = '' } = comment;
  if (comment.deleted) return `${state}${token}${commentid}${reason}`;
  const edited = comment.version > 1 ? commentid : '';
  return `${state}${token}${parentid}${edited}${comment.comment}${extradata}${extradatahint}`;
}

export function checkCommentVotesBundle(context: ForeignContext, json: unknown): Statement[] {
  const { votes, serverpublickey } = decode(votesShape, json);
  const tokens = votes.map(({ token }) => token);
  const advice = unpinOldKey(context, tokens);
  const key = new ServerKey(context, serverpublickey);
  const imported = importedAmong(votes);
  countAsRemoved(context, ['like', 'receipt'], imported.size);
  for (const entry of votes.filter((vote) => !imported.has(vote))) {
    const { token, state, commentid, vote } = entry;
    const subject = `a vote on comment ${commentid}`;
    // tstore put the record's state before the old text.
    const lead = isLegacyToken(token) ? '' : String(state);
    const texts = discussionTexts({
      kind: 'like',
      token: lead + token,
      commentId: commentid,
      vote,
    });
    checkUserSignature(context, 'like', subject, entry, texts, subject);
    key.checkReceipt(subject, entry);
  }
  return [
    checkOneToken(context, tokens),
    ...(imported.size > 0 ? [IMPORTED] : []),
    statement('Not covered', 'user ids, times, and whether any vote is missing or repeated'),
    key.statement,
    ...advice,
  ];
}
