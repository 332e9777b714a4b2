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
  scratchBytes,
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
  const isUsual =
    bitDigits >= 1 &&
    bitDigits <= MAX_BIT_DIGITS &&
    isField(bytes, start + TOKEN_AT, OPENING, ID_DIGITS) &&
    isField(bytes, start + TICKET_AT, BEFORE_TICKET, ID_DIGITS) &&
    isField(bytes, start + BIT_AT, BEFORE_BIT, bitDigits) &&
    isField(bytes, end - SIGNATURE_FROM_END, BEFORE_SIGNATURE, SIGNATURE_DIGITS) &&
    isField(bytes, end - RECEIPT_FROM_END, BEFORE_RECEIPT, RECEIPT_DIGITS) &&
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

/** What a usual vote's two signatures need, in buffers that are used again for each vote. */
export class UsualVoteBytes {
  /** Token, ticket and vote bit. */
  message = scratchBytes(0);
  readonly signature = scratchBytes(SIGNATURE_DIGITS / 2);
  /** The signature as the receipt signs it. */
  readonly signatureText = scratchBytes(SIGNATURE_DIGITS);
  readonly receipt = scratchBytes(RECEIPT_DIGITS / 2);

  /** False, with nothing read, unless the line is in the usual layout. */
  read(bytes: Uint8Array, start: number, end: number): boolean {
    const bitDigits = usualBitDigits(bytes, start, end);
    if (bitDigits === 0) return false;
    const length = 2 * ID_DIGITS + bitDigits;
    if (this.message.length !== length) this.message = scratchBytes(length);
    copyBytes(bytes, start + TOKEN_AT, this.message, 0, ID_DIGITS);
    copyBytes(bytes, start + TICKET_AT, this.message, ID_DIGITS, ID_DIGITS);
    copyBytes(bytes, start + BIT_AT, this.message, 2 * ID_DIGITS, bitDigits);
    copyBytes(bytes, end - SIGNATURE_FROM_END, this.signatureText, 0, SIGNATURE_DIGITS);
    decodeHexAt(bytes, end - SIGNATURE_FROM_END, this.signature);
    decodeHexAt(bytes, end - RECEIPT_FROM_END, this.receipt);
    return true;
  }
}

function isField(bytes: Uint8Array, at: number, before: Uint8Array, digits: number): boolean {
  return holdsAt(bytes, at - before.length, before) && isLowerHexAt(bytes, at, digits);
}
