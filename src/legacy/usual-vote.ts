/**
 * The one layout in which the server wrote every vote, read without the general parser. A line in
 * this layout means the same either way; any other line is left to the general parser.
 */
import { asBuffer } from '../crypto/bytes.js';
import { hasLiteralAt, isLowerHexAt, literal, dataViewOf } from '../crypto/fast-ascii.js';
import type { Literal } from '../crypto/fast-ascii.js';
import type { CastVote } from './model.js';

const OPENING = literal('{"version":"1","action":"add"}{"castvote":{"token":"');
const BEFORE_TICKET = literal('","ticket":"');
const BEFORE_BIT = literal('","votebit":"');
const BEFORE_SIGNATURE = literal('","signature":"');
const BEFORE_RECEIPT = literal('"},"receipt":"');
const CLOSING = literal('"}');

const ID_DIGITS = 64;
const SIGNATURE_DIGITS = 130;
const RECEIPT_DIGITS = 128;
const MAX_BIT_DIGITS = 16;

const TOKEN_AT = OPENING.length;
const TICKET_AT = TOKEN_AT + ID_DIGITS + BEFORE_TICKET.length;
const BIT_AT = TICKET_AT + ID_DIGITS + BEFORE_BIT.length;

// Only the vote bit has no fixed length, so the fields after it are found from the line's end.
const RECEIPT_FROM_END = RECEIPT_DIGITS + CLOSING.length;
const SIGNATURE_FROM_END = SIGNATURE_DIGITS + BEFORE_RECEIPT.length + RECEIPT_FROM_END;
const AFTER_BIT = BEFORE_SIGNATURE.length + SIGNATURE_FROM_END;

/** Undefined unless the line is in the usual layout. */
export function readUsualVote(
  ballot: Uint8Array,
  { start, end }: { start: number; end: number },
): CastVote | undefined {
  const view = dataViewOf(ballot);
  const hasField = (at: number, before: Literal, digits: number): boolean =>
    hasLiteralAt(view, at - before.length, before) && isLowerHexAt(view, at, digits);
  const bitDigits = end - start - BIT_AT - AFTER_BIT;
  const isUsual =
    bitDigits >= 1 &&
    bitDigits <= MAX_BIT_DIGITS &&
    hasField(start + TOKEN_AT, OPENING, ID_DIGITS) &&
    hasField(start + TICKET_AT, BEFORE_TICKET, ID_DIGITS) &&
    hasField(start + BIT_AT, BEFORE_BIT, bitDigits) &&
    hasField(end - SIGNATURE_FROM_END, BEFORE_SIGNATURE, SIGNATURE_DIGITS) &&
    hasField(end - RECEIPT_FROM_END, BEFORE_RECEIPT, RECEIPT_DIGITS) &&
    hasLiteralAt(view, end - CLOSING.length, CLOSING);
  if (!isUsual) return undefined;

  const text = asBuffer(ballot).toString('latin1', start, end);
  return {
    token: text.slice(TOKEN_AT, TOKEN_AT + ID_DIGITS),
    ticket: text.slice(TICKET_AT, TICKET_AT + ID_DIGITS),
    voteBit: text.slice(BIT_AT, BIT_AT + bitDigits),
    signature: text.slice(-SIGNATURE_FROM_END, SIGNATURE_DIGITS - SIGNATURE_FROM_END),
    receipt: text.slice(-RECEIPT_FROM_END, -CLOSING.length),
  };
}
