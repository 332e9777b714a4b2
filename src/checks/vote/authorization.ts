/** Authorizations: those in the last tree, and the overwritten ones that only history holds. */
import type { Verdicts } from '../../findings/checks.js';
import { STREAM, streamPath } from '../../legacy/layout.js';
import type { ArchiveFile, Authorization, Version } from '../../legacy/model.js';
import { authorizationText } from '../../legacy/signed-texts.js';
import { checkSignature, receiptHolds, recordReceipt, type Context } from '../context.js';

export interface PlacedAuthorization extends Authorization {
  version: number;
  /** For an overwritten one: the commit that holds it. */
  recoveredFrom?: string | undefined;
  file: ArchiveFile;
}

export function checkAuthorization(
  context: Context,
  authorization: PlacedAuthorization,
  version: Version,
): Verdicts {
  const { token, action, signsAction, publicKey, recoveredFrom } = authorization;
  const place = { path: streamPath(version.folder, STREAM.authorization), line: 1 };
  const noun = action === 'revoke' ? 'revocation' : 'authorization';
  const subject = `the ${noun}${recoveredFrom ? ` in commit ${recoveredFrom.slice(0, 12)}` : ''}`;

  const signature = checkSignature(context, {
    check: 'authorization',
    code: 'authorization.signature',
    subject,
    entry: authorization,
    // The version is signed but not stored, so one moved to another folder fails here.
    messages: [authorizationText(token, version.number, signsAction ? action : undefined)],
    ...place,
  });
  const authorKey = version.general?.publicKey ?? publicKey;
  if (signature === 'verified' && publicKey.toLowerCase() !== authorKey.toLowerCase()) {
    const message = `${subject} is not by the proposal's key: an admin's, or another of the author's`;
    context.ledger.report('authorization.otherKey', place, message);
  }
  return {
    signature,
    receipt: recordReceipt(context, receiptHolds(context, authorization), place),
  };
}
