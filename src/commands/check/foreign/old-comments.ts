/** Comments as the old site's download and the old API gave them, with ids in strings. */
import * as z from 'zod';
import { checkReceipt, checkToken } from '../../../checks/context.js';
import { FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { decimalText, decode, hex64, struct } from '../../../io/shape.js';
import { checkEntry } from '../entries.js';
import type { FileContext } from '../file-context.js';
import { noteRead } from '../unread.js';
import { distinctIds } from './comment-bundles.js';
import { fieldsOf, proposalContext, proposalStatement } from './context.js';
import { keyStatements, withNamedKey } from './server-key.js';

const text = z.string();
const serverpublickey = text.optional();
const bundleShape = struct({
  comments: z.array(
    struct({
      token: hex64,
      commentid: decimalText,
      parentid: text,
      comment: text,
      publickey: text,
      signature: text,
      receipt: text,
      censored: z.boolean().optional(),
      serverpublickey,
    }),
  ),
  serverpublickey,
});

export function holdsOldComments(list: unknown): boolean {
  const first = fieldsOf(fieldsOf(list)[0]);
  return Array.isArray(list) && typeof first.commentid === 'string' && 'parentid' in first;
}

export function checkOldComments(file: FileContext, json: unknown): Statement[] {
  const bundle = decode(bundleShape, json);
  const { comments } = bundle;
  const [stated, other] = new Set(
    [bundle, ...comments].flatMap((holder) => holder.serverpublickey || []),
  );
  if (other !== undefined) throw new FormatError('it names two different server keys');
  const tokens = comments.map(({ token }) => token);
  const context = withNamedKey(proposalContext(file, tokens), stated);
  const ids = distinctIds(context, comments);
  for (const comment of comments) {
    const { commentid: commentId, parentid: parentId, publickey: publicKey } = comment;
    const entry = { ...comment, commentId, parentId, publicKey, text: comment.comment };
    if (comment.censored && entry.text === '') {
      // The server kept the author's signature, and dropped the text that it covers.
      context.ledger.unverifiable('comment', 'textRemoved');
      noteRead(context, entry.signature, entry.receipt);
      checkToken(context, entry.token, context.place);
      checkReceipt(context, entry, context.place, `comment ${commentId}`);
    } else checkEntry(context, { ...entry, kind: 'comment' }, ids);
  }
  return [
    proposalStatement(context),
    statement(
      'Not covered',
      "user ids and names, comments' own ids, times, scores, censoring, where an id's digits end and a text begins, and whether any comment is missing",
    ),
    ...keyStatements(context),
  ];
}
