/** Invoices and DCCs (contractor clearances), which the same backend stored for another site. */
import { goJson } from './go-json.js';
import { journalLine, type Signing } from './journal-lines.js';
import type { Files } from './streams.js';

export const CMS_KINDS = { invoice: { authorStream: 3 }, dcc: { authorStream: 6 } };
export type CmsKind = keyof typeof CMS_KINDS;

export function cmsPayload(kind: CmsKind, name: string, text: string): Files {
  const content =
    kind === 'invoice'
      ? { version: 1, contractorname: name, lineitems: [{ description: text, labor: 600 }] }
      : { type: 1, nomineeuserid: name, statement: text };
  return { [`${kind}.json`]: goJson(content) };
}

export function cmsAuthorStream({ signer, timestamp }: Signing, merkle: string): string {
  const signature = signer.sign(merkle);
  return goJson({ version: 1, timestamp, publickey: signer.publicKey, signature });
}

/** The entry of stream 02. These records were published at once, and no admin signed that. */
export function cmsPublication({ timestamp }: Signing): string {
  return goJson({ version: 2, newstatus: 4, signature: '', adminpubkey: '', timestamp });
}

/** The server put the voter's user id in the field `publickey`. */
export function dccVoteLine(
  { token, signer, server }: Signing,
  userId: string,
  votebit: string,
): string {
  const signature = signer.sign(token + userId + votebit);
  const castvote = { token, publickey: userId, votebit, signature };
  return journalLine('add', { castvote, receipt: server.sign(signature) });
}
