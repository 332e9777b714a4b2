/**
 * The one layout in which the server wrote every vote, read without the general parser. A line in
 * this layout means the same either way; any other line is left to the general parser.
 */
import {
  asBuffer,
  copyBytes,
  decodeHexAt,
  holdsAt,
  isLowerHexAt,
  viewOf,
} from '../crypto/bytes.js';
import type { CastVote } from './model.js';

const OPENING = Buffer.from('{"version":"1","action":"add"}{"castvote":{"token":"');
const BEFORE_TICKET = Buffer.from('","ticket":"');
const BEFORE_BIT = Buffer.from('","votebit":"');
const BEFORE_SIGNATURE = Buffer.from('","signature":"');
const BEFORE_RECEIPT = Buffer.from('"},"receipt":"');
const CLOSING = Buffer.from('"}');

const ID_DIGITS = 64;
const SIGNATURE_DIGITS = 130;
const RECEIPT_DIGITS = 128;
const MAX_BIT_DIGITS = 16;

const TOKEN_AT = OPENING.length;
const TICKET_AT = TOKEN_AT + ID_DIGITS + BEFORE_TICKET.length;
const BIT_AT = TICKET_AT + ID_DIGITS + BEFORE_BIT.length;

const AFTER_BIT =
  BEFORE_SIGNATURE.length +
  SIGNATURE_DIGITS +
  BEFORE_RECEIPT.length +
  RECEIPT_DIGITS +
  CLOSING.length;
// Only the vote bit has no fixed length, so what follows it is placed from the end.
const SIGNATURE_FROM_END = AFTER_BIT - BEFORE_SIGNATURE.length;
const RECEIPT_FROM_END = RECEIPT_DIGITS + CLOSING.length;

/** The length of the vote bit, or 0 unless the line is in the usual layout. */
function usualBitDigits(bytes: Uint8Array, start: number, end: number): number {
  const bitDigits = end - start - BIT_AT - AFTER_BIT;
  const view = viewOf(bytes);
  const isUsual =
    bitDigits >= 1 &&
    bitDigits <= MAX_BIT_DIGITS &&
    isField(bytes, view, start + TOKEN_AT, OPENING, ID_DIGITS) &&
    isField(bytes, view, start + TICKET_AT, BEFORE_TICKET, ID_DIGITS) &&
    isField(bytes, view, start + BIT_AT, BEFORE_BIT, bitDigits) &&
    isField(bytes, view, end - SIGNATURE_FROM_END, BEFORE_SIGNATURE, SIGNATURE_DIGITS) &&
    isField(bytes, view, end - RECEIPT_FROM_END, BEFORE_RECEIPT, RECEIPT_DIGITS) &&
    holdsAt(bytes, end - CLOSING.length, CLOSING);
  return isUsual ? bitDigits : 0;
}

export function readUsualVote(bytes: Uint8Array, start: number, end: number): CastVote | undefined {
  const bitDigits = usualBitDigits(bytes, start, end);
  if (bitDigits === 0) return undefined;
  const text = asBuffer(bytes).toString('latin1', start, end);
  return {
    token: text.slice(TOKEN_AT, TOKEN_AT + ID_DIGITS),
    ticket: text.slice(TICKET_AT, TICKET_AT + ID_DIGITS),
    voteBit: text.slice(BIT_AT, BIT_AT + bitDigits),
    signature: text.slice(-SIGNATURE_FROM_END, SIGNATURE_DIGITS - SIGNATURE_FROM_END),
    receipt: text.slice(-RECEIPT_FROM_END, -CLOSING.length),
  };
}

/** What a vote's two signatures need. */
export interface VoteBytes {
  /** Token, ticket and vote bit. */
  message: Uint8Array;
  /** Empty if it is not hex of the right length, and so is `receipt`. */
  signature: Uint8Array;
  /** The signature as the receipt signs it. */
  signatureText: Uint8Array;
  receipt: Uint8Array;
}

export function readUsualVoteBytes(
  bytes: Uint8Array,
  start: number,
  end: number,
): VoteBytes | undefined {
  const bitDigits = usualBitDigits(bytes, start, end);
  if (bitDigits === 0) return undefined;
  const signatureAt = end - SIGNATURE_FROM_END;
  const message = Buffer.allocUnsafe(2 * ID_DIGITS + bitDigits);
  const signature = Buffer.allocUnsafe(SIGNATURE_DIGITS / 2);
  const receipt = Buffer.allocUnsafe(RECEIPT_DIGITS / 2);
  copyBytes(bytes, start + TOKEN_AT, message, 0, ID_DIGITS);
  copyBytes(bytes, start + TICKET_AT, message, ID_DIGITS, ID_DIGITS);
  copyBytes(bytes, start + BIT_AT, message, 2 * ID_DIGITS, bitDigits);
  decodeHexAt(bytes, signatureAt, signature);
  decodeHexAt(bytes, end - RECEIPT_FROM_END, receipt);
  const signatureText = bytes.subarray(signatureAt, signatureAt + SIGNATURE_DIGITS);
  return { message, signature, signatureText, receipt };
}

function isField(
  bytes: Uint8Array,
  view: DataView,
  at: number,
  before: Uint8Array,
  digits: number,
): boolean {
  return holdsAt(bytes, at - before.length, before) && isLowerHexAt(view, at, digits);
}
