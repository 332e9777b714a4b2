/** The server's key in a foreign file. A key that only the file names verifies nothing. */
import { fromHex } from '../../../crypto/bytes.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { censorshipMessage } from '../../../tstore/record.js';
import { isLegacyToken } from '../entries.js';
import { keyStatement, type ProposalContext } from '../file-context.js';
import { noteRead } from '../unread.js';
import { recordName } from './context.js';

/** The pin that a record's signature is held against. `identity` is for v2 records only. */
export type KeyPin = 'serverKey' | 'identity';

/** Adds the key that the file names to the context, and reports it if another is pinned. */
export function withNamedKey(
  context: ProposalContext,
  named: string | undefined,
  pin: KeyPin = 'serverKey',
): ProposalContext {
  const [pinned, namedKey] = [context[pin], named?.toLowerCase() || undefined];
  if (pinned === undefined || namedKey === undefined) return { ...context, namedKey };
  context.usedPins.add(pin);
  if (namedKey !== pinned) {
    const message = `it names the server key ${quote(namedKey)}, not the pinned ${pinned}; pin the key of the server that made it`;
    context.ledger.report('output.keyMismatch', context.place, message);
  }
  return { ...context, namedKey };
}

const HOW_TO_PIN_TODAYS_KEY = statement(
  'To pin it',
  "save the site's /api/v1/version, and pass that file as --server-key; Politeia changed its key with tstore, and only the old one is built in",
);

/** Whose key was trusted, and for a file of today's Politeia, how to pin the key that it needs. */
export function keyStatements(context: ProposalContext): Statement[] {
  const { serverKeyOrigin, token } = context;
  const isTodays = serverKeyOrigin === 'network' && token !== '' && !isLegacyToken(token);
  return [keyStatement(context), ...(isTodays ? [HOW_TO_PIN_TODAYS_KEY] : [])];
}

/** The shortest text that a receipt signs: an Ed25519 signature in hex. */
const RECEIPT_TEXT_LENGTH = 128;

/**
 * Checks the server's signature of a root and a token. A receipt also signs 128 hex digits, so any
 * receipt can pose as this for an old token. Only files that give the root tell the two apart.
 */
export function checkCensorship(
  context: ProposalContext,
  { merkle, token, signature }: { merkle: string; token: string; signature: string },
  filesGiveRoot: boolean,
  pin: KeyPin = 'serverKey',
): void {
  const { engine, ledger, place, usedPins, [pin]: pinned } = context;
  const signer = pinned ?? context.namedKey;
  noteRead(context, signature);
  if (signer === undefined) return void ledger.unverifiable('censorshipRecord', 'noServerKey');
  usedPins.add(pin);

  const messages = [Buffer.from(censorshipMessage(merkle, token))];
  // Until June 2018 the server signed the two values as bytes, not as text.
  if (isLegacyToken(token)) messages.push(Buffer.from(merkle + token, 'hex'));
  const [key, bytes] = [fromHex(signer, 32), fromHex(signature, 64)];
  const signed = key && bytes && messages.find((text) => engine.verifyEd25519(bytes, text, key));
  if (!signed) {
    const message = `${recordName(context)} is not signed by the key ${quote(signer)}`;
    ledger.failed('censorshipRecord', { code: 'censorship.signature', ...place, message });
  } else if (pinned === undefined) ledger.unverifiable('censorshipRecord', 'unpinnedKey');
  else if (filesGiveRoot || signed.length < RECEIPT_TEXT_LENGTH)
    ledger.verified('censorshipRecord');
  else ledger.unverifiable('censorshipRecord', 'unknownKind');
}
