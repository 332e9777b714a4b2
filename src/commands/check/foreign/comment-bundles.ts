/** Bundles of comments and of comment votes, in tstore's signed forms or the old server's. */
import * as z from 'zod';
import { doubtReusedId } from '../../../checks/discussion.js';
import { FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { decode, struct } from '../../../io/shape.js';
import { commentShape, commentVoteShape, goList } from '../../../tstore/read-shapes.js';
import { STATE } from '../../../tstore/shapes.js';
import { checkEntry, checkV2Comment, isLegacyToken } from '../entries.js';
import type { FileContext, ProposalContext } from '../file-context.js';
import { proposalContext, proposalStatement } from './context.js';
import { areImported, countAsRemoved, IMPORTED } from './imported.js';
import { keyStatements, withNamedKey } from './server-key.js';

const serverpublickey = z.string().optional();
const commentsShape = struct({ comments: goList(commentShape), serverpublickey });
const votesShape = struct({ votes: goList(commentVoteShape), serverpublickey });

export function checkCommentsBundle(file: FileContext, json: unknown): Statement[] {
  const { comments, serverpublickey } = decode(commentsShape, json);
  const context = withNamedKey(contextOf(file, comments), serverpublickey);
  const ids = distinctIds(context, comments);
  const isImported = areImported(comments);
  for (const comment of comments) {
    if (!isImported) checkV2Comment(context, comment, ids);
    else countAsRemoved(context, [comment], [comment.deleted ? 'censor' : 'comment', 'receipt']);
  }
  return [
    proposalStatement(context),
    ...(isImported ? [IMPORTED] : []),
    statement(
      'Not covered',
      "user ids and names, new comments' ids, times, scores, where an id's digits end and a text begins, and whether any comment is missing",
    ),
    ...keyStatements(context),
  ];
}

export function checkCommentVotesBundle(file: FileContext, json: unknown): Statement[] {
  const { votes, serverpublickey } = decode(votesShape, json);
  const context = withNamedKey(contextOf(file, votes), serverpublickey);
  const isImported = areImported(votes);
  if (isImported) countAsRemoved(context, votes, ['like', 'receipt']);
  for (const like of isImported ? [] : votes) {
    const { token, state, commentid: commentId, publickey: publicKey, vote } = like;
    const messages = isLegacyToken(token) ? undefined : [`${state}${token}${commentId}${vote}`];
    checkEntry(context, { ...like, kind: 'like', commentId, publicKey }, undefined, messages);
  }
  return [
    proposalStatement(context),
    ...(isImported ? [IMPORTED] : []),
    statement('Not covered', 'user ids, times, and whether any vote is missing or repeated'),
    ...keyStatements(context),
  ];
}

/** Refuses an unknown state: it is signed just before the token, and could take its digits. */
function contextOf(
  file: FileContext,
  entries: readonly { state: number; token: string }[],
): ProposalContext {
  const odd = entries.find(({ state }) => state !== STATE.vetted && state !== STATE.unvetted);
  if (odd) throw new FormatError(`there is no record state ${odd.state}`);
  return proposalContext(
    file,
    entries.map(({ token }) => token),
  );
}

/** The ids of a list of comments. One that recurs is reported, as it is in an archive. */
export function distinctIds(
  context: ProposalContext,
  comments: readonly { commentid: number }[],
): Set<number> {
  const ids = new Set<number>();
  for (const { commentid } of comments) {
    if (ids.has(commentid)) doubtReusedId(context, commentid, context.place);
    ids.add(commentid);
  }
  return ids;
}
