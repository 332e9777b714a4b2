/** The subject of a proof whose timestamp is from `anchor`: its data is that one object. */
import type { Context } from '../../checks/context.js';
import { checkDiscussionEntry } from '../../checks/discussion.js';
import { fromBase64 } from '../../crypto/bytes.js';
import { sha256Hex } from '../../crypto/hash.js';
import type { Transaction } from '../../decred/transaction.js';
import type { Place } from '../../findings/catalogue.js';
import { FormatError } from '../../findings/errors.js';
import { statement, type Statement } from '../../findings/statement.js';
import { quote } from '../../findings/text.js';
import { parseJson } from '../../io/json.js';
import { decode } from '../../io/shape.js';
import type { ProofFile } from '../../migrated/format/proof-file.js';
import { fileDigestData } from '../../migrated/renewal/objects.js';
import { castVoteShape, commentShape } from '../../tstore/read-shapes.js';
import { checkVote } from './cast-vote.js';

/** Throws a FormatError if the data is not the subject's. */
export function checkRenewed(
  context: Context,
  { token, subject, timestamp: { data }, content }: ProofFile,
  transactions: ReadonlyMap<string, Transaction>,
  place: Place,
): Statement[] {
  const heading = statement('Proposal', token);
  const other = new FormatError('its timestamp is not of its subject');
  if (subject.type === 'file') {
    const bytes = content === undefined ? undefined : fromBase64(content);
    const path = `${token}/${subject.version}/payload/${subject.name}`;
    if (!bytes || data !== fileDigestData(path, bytes)) throw other;
    const file = `${quote(subject.name)} of version ${subject.version}`;
    return [heading, statement('File', `${file}, with SHA-256 ${sha256Hex(bytes)}`)];
  }
  if (content !== undefined) throw new FormatError('content: only the proof of a file has one');

  if (subject.type === 'vote') {
    const vote = decode(castVoteShape, parseJson(data));
    if (vote.ticket !== subject.ticket) throw other;
    const ticket = transactions.get(vote.ticket);
    return [heading, checkVote(context, { ...vote, voteBit: vote.votebit }, ticket, place)];
  }
  const comment = decode(commentShape, parseJson(data));
  const { commentid: commentId, publickey: publicKey, comment: text } = comment;
  if (commentId !== subject.id) throw other;
  const parentId = comment.legacyparentid ?? String(comment.parentid);
  const entry = { ...comment, commentId, publicKey, text, parentId, line: 1, end: data.length };
  checkDiscussionEntry(context, { kind: 'comment', ...entry }, place);
  return [heading, statement('Comment', `${commentId}, by the key ${publicKey}`)];
}
