/** A proposal's discussion: its size, and its threads. */
import { countOf, formatCount, shortToken } from '../../findings/text.js';
import { whyWithheld, type CommentNode, type Proposal } from '../../tables/documents.js';
import { paint } from '../terminal.js';
import { wrapHanging, minuteOf, quoted } from './lines.js';

/** Deeper replies would leave no room for their text. Each still names the comment that it answers. */
const MAX_INDENTS = 8;

export function sizeOfDiscussion(proposal: Proposal): string {
  const { comment_count: comments, censored_count: censored } = proposal;
  if (comments === 0) return 'no comments';
  const authors = countOf(proposal.commenter_count, 'author');
  return [
    `${countOf(comments, 'comment')} by ${authors}${censored > 0 ? ` (${formatCount(censored)} censored)` : ''}`,
    countOf(proposal.standing_likes, 'like'),
    countOf(proposal.standing_dislikes, 'dislike'),
  ].join(', ');
}

export function threadLines(comments: readonly CommentNode[], width: number): string[] {
  return comments.flatMap((comment) => [
    '',
    ...commentLines(comment, width),
    ...threadLines(comment.replies, width),
  ]);
}

function commentLines(comment: CommentNode, width: number): string[] {
  const { parent_id: parent, stated_parent: stated, username, time, text } = comment;
  const indent = '  '.repeat(Math.min(comment.depth, MAX_INDENTS));
  const hasFailed = [
    comment.signature_check,
    comment.receipt_check,
    comment.censor_signature_check,
    comment.censor_receipt_check,
  ].includes('failed');
  const heading = [
    `#${comment.comment_id}${parent === null ? '' : ` to #${parent}`}`,
    username ?? `key ${shortToken(comment.public_key)}`,
    time && minuteOf(time),
    comment.up + comment.down > 0 && `+${comment.up} -${comment.down}`,
    comment.censored && 'censored',
    hasFailed && 'FAILS its check',
  ].filter(Boolean);
  const reason = comment.censored
    ? `The admin's reason: ${comment.censor_reason}`
    : whyWithheld(comment);
  return [
    ...wrapHanging(heading.join(', '), width, indent).map((line) =>
      paint(line, hasFailed ? 'red' : 'bold'),
    ),
    ...(reason ? wrapHanging(reason, width, `${indent}  `).map((line) => paint(line, 'dim')) : []),
    ...(stated === null
      ? []
      : wrapHanging(
          `Signed before its text, as a parent that names no comment: ${stated}`,
          width,
          `${indent}  `,
        ).map((line) => paint(line, 'dim'))),
    ...(text === null ? [] : quoted(text, width, indent)),
  ];
}
