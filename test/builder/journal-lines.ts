/** Signed journal lines, line end included. Nothing here checks that a line makes sense. */
import { goJson, type GoValue } from './go-json.js';
import type { Identity } from './identity.js';

/** Who signs an entry, who gives the receipt, for which proposal and when. */
export interface Signing {
  token: string;
  signer: Identity;
  server: Identity;
  timestamp: number;
}

export function journalLine(action: string, entry: GoValue): string {
  return `${goJson({ version: '1', action })}${goJson(entry)}\n`;
}

export function commentLine(
  { token, signer, server, timestamp }: Signing,
  commentId: string,
  parentId: string,
  text: string,
): string {
  const signature = signer.sign(token + parentId + text);
  return journalLine('add', {
    token,
    // The server filled in an empty parent after it had checked the signature.
    parentid: parentId === '' ? '0' : parentId,
    comment: text,
    signature,
    publickey: signer.publicKey,
    commentid: commentId,
    receipt: server.sign(signature),
    timestamp,
    totalvotes: 0,
    resultvotes: 0,
    censored: false,
  });
}

function aboutComment(
  { token, signer, server, timestamp }: Signing,
  commentId: string,
  field: 'action' | 'reason',
  value: string,
): GoValue {
  const signature = signer.sign(token + commentId + value);
  return {
    token,
    commentid: commentId,
    [field]: value,
    signature,
    publickey: signer.publicKey,
    receipt: server.sign(signature),
    timestamp,
  };
}

export function likeLine(signing: Signing, commentId: string, action: string): string {
  return journalLine('addlike', aboutComment(signing, commentId, 'action', action));
}

export function censorLine(signing: Signing, commentId: string, reason: string): string {
  return journalLine('del', aboutComment(signing, commentId, 'reason', reason));
}

export type CastVote = { token: string; ticket: string; votebit: string; signature: string };

export function ballotLine(
  { token, ticket, votebit, signature }: CastVote,
  receipt: string,
): string {
  return journalLine('add', { castvote: { token, ticket, votebit, signature }, receipt });
}
