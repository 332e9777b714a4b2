/** Authorizations: those in the last tree, and the overwritten ones that only history holds. */
import type { Verdicts } from '../../findings/checks.js';
import type { Place } from '../../findings/finding.js';
import { STREAM, streamPath } from '../../legacy/layout.js';
import type { PlacedAuthorization, Version } from '../../legacy/model.js';
import { authorizationText } from '../../legacy/signed-texts.js';
import { checkReceipt, checkSignature, type Context } from '../context.js';

export function checkAuthorization(
  context: Context,
  authorization: PlacedAuthorization,
  version: Version,
): Verdicts {
  const { action, publicKey, recoveredFrom } = authorization;
  const values = recoveredFrom ? { commit: recoveredFrom.slice(0, 12) } : undefined;
  const place = { path: streamPath(version.folder, STREAM.authorization), line: 1, values };
  const noun = action === 'revoke' ? 'revocation' : 'authorization';
  const subject = `the ${noun}${values ? ` in commit ${values.commit}` : ''}`;

  // The version is signed but not stored, so an authorization moved to another folder fails here.
  const entry = { ...authorization, version: version.number };
  const verdicts = checkAuthorizationEntry(context, entry, place, subject);
  const authorKey = version.general?.publicKey ?? publicKey;
  if (verdicts.signature === 'verified' && publicKey.toLowerCase() !== authorKey.toLowerCase()) {
    const message = `${subject} is not by the proposal's key; it may be an admin's, or another of the author's`;
    context.ledger.report('authorization.otherKey', place, message);
  }
  return verdicts;
}

type SignedFields = 'token' | 'version' | 'action' | 'signsAction' | 'publicKey' | 'signature';

/** The signature and the receipt of an authorization, from whichever kind of file. */
export function checkAuthorizationEntry(
  context: Context,
  entry: Pick<PlacedAuthorization, SignedFields | 'receipt'>,
  place: Place,
  subject: string,
): Verdicts {
  const { token, version, action, signsAction } = entry;
  const messages = [authorizationText(token, version, signsAction ? action : undefined)];
  const claim = { check: 'authorization', code: 'authorization.signature' } as const;
  return {
    signature: checkSignature(context, { ...claim, subject, entry, messages, ...place }),
    receipt: checkReceipt(context, entry, place, subject),
  };
}
