/** Comments as the old site's download and the old API gave them, with ids in strings. */
import * as z from 'zod';
import { meaningOf } from '../../../checks/reuse.js';
import { FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { decimalText, decode, hex64, struct } from '../../../io/shape.js';
import { discussionTexts } from '../../../legacy/signed-texts.js';
import { checkOneToken, fieldsOf, type ForeignContext } from './context.js';
import { checkUserSignature, ServerKey } from './signatures.js';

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

export function checkOldComments(context: ForeignContext, json: unknown): Statement[] {
  const bundle = decode(bundleShape, json);
  const { comments } = bundle;
  const [stated, other] = new Set(
    [bundle, ...comments].flatMap((holder) => holder.serverpublickey || []),
  );
  if (other !== undefined) throw new FormatError('it names two different server keys');
  const key = new ServerKey(context, stated);
  for (const comment of comments) {
    const { token, parentid, commentid, censored } = comment;
    const claim = { kind: 'comment', token, parentId: parentid, text: comment.comment } as const;
    const subject = `comment ${commentid}`;
    // The server kept the author's signature, and dropped the text that it covers.
    if (censored && claim.text === '') context.ledger.unverifiable('comment', 'textRemoved');
    else
      checkUserSignature(
        context,
        'comment',
        subject,
        comment,
        discussionTexts(claim),
        meaningOf(claim),
      );
    key.checkReceipt(subject, comment);
  }
  return [
    checkOneToken(
      context,
      comments.map(({ token }) => token),
    ),
    statement(
      'Not covered',
      "user ids and names, comments' own ids, times, scores, censoring, and whether any comment is missing",
    ),
    key.statement,
  ];
}
