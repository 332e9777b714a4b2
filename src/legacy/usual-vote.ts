/**
 * The one layout in which the server wrote every vote, read without the general parser. A line in
 * this layout means the same either way; any other line is left to the general parser.
 */
import { asBuffer, holdsAt, isLowerHexAt } from '../crypto/bytes.js';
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

export function readUsualVote(bytes: Uint8Array, start: number, end: number): CastVote | undefined {
  // Only the vote bit has no fixed length, so what follows it is placed from the end.
  const receiptAt = end - start - CLOSING.length - RECEIPT_DIGITS;
  const signatureAt = receiptAt - BEFORE_RECEIPT.length - SIGNATURE_DIGITS;
  const bitDigits = signatureAt - BEFORE_SIGNATURE.length - BIT_AT;
  const isUsual =
    bitDigits >= 1 &&
    bitDigits <= MAX_BIT_DIGITS &&
    isField(bytes, start + TOKEN_AT, OPENING, ID_DIGITS) &&
    isField(bytes, start + TICKET_AT, BEFORE_TICKET, ID_DIGITS) &&
    isField(bytes, start + BIT_AT, BEFORE_BIT, bitDigits) &&
    isField(bytes, start + signatureAt, BEFORE_SIGNATURE, SIGNATURE_DIGITS) &&
    isField(bytes, start + receiptAt, BEFORE_RECEIPT, RECEIPT_DIGITS) &&
    holdsAt(bytes, end - CLOSING.length, CLOSING);
  if (!isUsual) return undefined;

  const text = asBuffer(bytes).toString('latin1', start, end);
  return {
    token: text.slice(TOKEN_AT, TOKEN_AT + ID_DIGITS),
    ticket: text.slice(TICKET_AT, TICKET_AT + ID_DIGITS),
    voteBit: text.slice(BIT_AT, BIT_AT + bitDigits),
    signature: text.slice(signatureAt, signatureAt + SIGNATURE_DIGITS),
    receipt: text.slice(receiptAt, receiptAt + RECEIPT_DIGITS),
  };
}

function isField(bytes: Uint8Array, at: number, before: Uint8Array, digits: number): boolean {
  return holdsAt(bytes, at - before.length, before) && isLowerHexAt(bytes, at, digits);
}
