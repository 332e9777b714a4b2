/** The context of every check, and the shared checks of token, signature and receipt. */
import { verifySignedText, type Engine } from '../crypto/engine.js';
import type { Network } from '../decred/networks.js';
import type { FindingCode } from '../findings/catalogue.js';
import type { CheckName, Skippable, Verdict } from '../findings/checks.js';
import type { Place } from '../findings/finding.js';
import type { Ledger, PlaceWithValues } from '../findings/ledger.js';
import { quote } from '../findings/text.js';
import type { Signed } from '../legacy/model.js';

/** What signatures are checked against. The user pins it; it never comes from the input. */
export interface Trust {
  readonly engine: Engine;
  readonly network: Network;
  readonly serverKey: string | undefined;
  /** The checks that the user chose to go without. */
  readonly skipped?: readonly Skippable[] | undefined;
}

export interface Context extends Trust {
  token: string;
  ledger: Ledger;
  /** The server key that the input names. Tried if none is pinned, but it verifies nothing. */
  readonly namedKey?: string | undefined;
}

interface SignatureClaim extends PlaceWithValues {
  check: CheckName;
  code: FindingCode;
  /** The entry's name in a finding, such as "comment 3". */
  subject: string;
  entry: Signed & { token?: string };
  /** The texts that may have been signed. The signature must fit one of them. */
  messages: string[];
}

/** Checks a user's signature. An entry that names another proposal always fails. */
export function checkSignature(context: Context, claim: SignatureClaim): Verdict {
  const { check, code, subject, entry, messages, path, line, values } = claim;
  const belongs = checkToken(context, entry.token ?? context.token, claim);
  if (!messages.some((message) => verifySignedText(context.engine, entry, message))) {
    const fault = entry.signature === '' ? 'is blank' : 'does not fit its content and key';
    const message = `the signature of ${subject} ${fault}`;
    return context.ledger.failed(check, { code, path, line, message, values });
  }
  return belongs ? context.ledger.verified(check) : context.ledger.failed(check);
}

export function checkToken(
  { token, ledger }: Context,
  stated: string,
  { path, line }: Place,
): boolean {
  if (stated === token) return true;
  ledger.report(
    'token.mismatch',
    { path, line },
    `it names the token ${quote(stated)}, not its proposal's`,
  );
  return false;
}

export function checksReceipts({ serverKey, skipped }: Trust): boolean {
  return serverKey !== undefined && !skipped?.includes('receipt');
}

/** A receipt is the server's signature of the client's signature, as hex text. */
export function isReceiptValid(
  trust: Trust,
  entry: { signature: string; receipt: string },
): boolean {
  const signer = { publicKey: trust.serverKey ?? '', signature: entry.receipt };
  return checksReceipts(trust) && verifySignedText(trust.engine, signer, entry.signature);
}

/** `subject` names the entry where `place` has no line to find it by. */
export function checkReceipt(
  context: Context,
  entry: { signature: string; receipt: string },
  place: Place,
  subject: string,
): Verdict {
  const { engine, ledger, serverKey, namedKey } = context;
  if (serverKey === undefined && namedKey !== undefined) {
    const signer = { publicKey: namedKey, signature: entry.receipt };
    return verifySignedText(engine, signer, entry.signature)
      ? ledger.unverifiable('receipt', 'unpinnedKey')
      : failReceipt(ledger, place, subject);
  }
  return recordReceipt(context, isReceiptValid(context, entry), place, subject);
}

/** Counts a receipt that was checked elsewhere, as the workers check those of a ballot. */
export function recordReceipt(
  context: Context,
  holds: boolean,
  place: Place,
  subject?: string,
): Verdict {
  const { ledger, serverKey } = context;
  if (context.skipped?.includes('receipt')) return ledger.unverifiable('receipt', 'skipped');
  if (serverKey === undefined) return ledger.unverifiable('receipt', 'noServerKey');
  return holds ? ledger.verified('receipt') : failReceipt(ledger, place, subject);
}

function failReceipt(ledger: Ledger, place: Place, subject: string | undefined): Verdict {
  const { path, line } = place;
  const receipt = line === undefined && subject ? `the receipt of ${subject}` : 'the receipt';
  const message = `${receipt} is not the server's signature of this entry's signature`;
  return ledger.failed('receipt', { code: 'receipt.invalid', path, line, message });
}
