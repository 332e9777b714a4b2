/** Checks the subject of a proof timestamped by `anchor`, which dates that one object alone. */
import { fromBase64 } from '../../crypto/bytes.js';
import { sha256Hex } from '../../crypto/hash.js';
import type { Transaction } from '../../decred/transaction.js';
import { FormatError } from '../../findings/errors.js';
import { statement, type Statement } from '../../findings/statement.js';
import { quote } from '../../findings/text.js';
import { parseJson } from '../../io/json.js';
import { decode } from '../../io/shape.js';
import type { ProofFile } from '../../migrated/format/proof-file.js';
import { fileDigestData } from '../../migrated/renewal/objects.js';
import { castVoteShape, commentShape } from '../../tstore/read-shapes.js';
import { checkV2Comment } from './entries.js';
import type { ProposalContext } from './file-context.js';
import { proposalStatements } from './proof-meaning.js';
import { checkProvenVote } from './votes.js';

/** Throws a FormatError if the data is not the subject's. */
export function checkRenewed(
  context: ProposalContext,
  { token, subject, timestamp: { data }, content }: ProofFile,
  transactions: ReadonlyMap<string, Transaction>,
): Statement[] {
  const heading = proposalStatements(token);
  const other = new FormatError('its timestamp is not of its subject');
  if (subject.type === 'file') {
    const bytes = content === undefined ? undefined : fromBase64(content);
    const path = `${token}/${subject.version}/payload/${subject.name}`;
    if (!bytes || data !== fileDigestData(path, bytes)) throw other;
    const file = `${quote(subject.name)} of version ${subject.version}`;
    return [...heading, statement('File', `${file}, with SHA-256 ${sha256Hex(bytes)}`)];
  }
  if (content !== undefined) throw new FormatError('content: only the proof of a file has one');

  if (subject.type === 'vote') {
    const vote = decode(castVoteShape, parseJson(data));
    if (vote.ticket !== subject.ticket) throw other;
    return [
      ...heading,
      ...checkProvenVote(context, { ...vote, voteBit: vote.votebit }, transactions),
    ];
  }
  const comment = decode(commentShape, parseJson(data));
  if (comment.commentid !== subject.id || comment.deleted) throw other;
  checkV2Comment(context, comment);
  return [...heading, statement('Comment', `${subject.id}, by the key ${comment.publickey}`)];
}
