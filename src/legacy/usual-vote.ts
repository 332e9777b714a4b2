/**
 * The one layout in which the server wrote every vote, read without the general parser. A line in
 * this layout means the same either way; any other line is left to the general parser.
 */
import { asBuffer } from '../crypto/bytes.js';
import { holdsAt, isLowerHexAt, literal, viewOf } from '../crypto/words.js';
import type { Literal } from '../crypto/words.js';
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

// Only the vote bit has no fixed length, so what follows it is placed from the end.
const RECEIPT_FROM_END = RECEIPT_DIGITS + CLOSING.length;
const SIGNATURE_FROM_END = SIGNATURE_DIGITS + BEFORE_RECEIPT.length + RECEIPT_FROM_END;
const AFTER_BIT = BEFORE_SIGNATURE.length + SIGNATURE_FROM_END;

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

/** 64 hex digits, or the 32 bytes that they spell. */
export type Ticket = string | Int32Array;

/** Looks at one line of a ballot at a time. */
export class UsualVote {
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private start = 0;
  private end = 0;
  private bitDigits = 0;

  constructor(ballot: Uint8Array) {
    this.bytes = asBuffer(ballot);
    this.view = viewOf(ballot);
  }

  /** Whether this line is in the usual layout. Only then may the other methods be called. */
  moveTo({ start, end }: { start: number; end: number }): boolean {
    this.start = start;
    this.end = end;
    const bitDigits = (this.bitDigits = end - start - BIT_AT - AFTER_BIT);
    return (
      bitDigits >= 1 &&
      bitDigits <= MAX_BIT_DIGITS &&
      this.hasField(start + TOKEN_AT, OPENING, ID_DIGITS) &&
      this.hasField(start + TICKET_AT, BEFORE_TICKET, ID_DIGITS) &&
      this.hasField(start + BIT_AT, BEFORE_BIT, bitDigits) &&
      this.hasField(end - SIGNATURE_FROM_END, BEFORE_SIGNATURE, SIGNATURE_DIGITS) &&
      this.hasField(end - RECEIPT_FROM_END, BEFORE_RECEIPT, RECEIPT_DIGITS) &&
      holdsAt(this.view, end - CLOSING.length, CLOSING)
    );
  }

  fields(): CastVote {
    const text = this.bytes.toString('latin1', this.start, this.end);
    return {
      token: text.slice(TOKEN_AT, TOKEN_AT + ID_DIGITS),
      ticket: text.slice(TICKET_AT, TICKET_AT + ID_DIGITS),
      voteBit: text.slice(BIT_AT, BIT_AT + this.bitDigits),
      signature: text.slice(-SIGNATURE_FROM_END, SIGNATURE_DIGITS - SIGNATURE_FROM_END),
      receipt: text.slice(-RECEIPT_FROM_END, -CLOSING.length),
    };
  }

  claim(): CastVote {
    return this.fields();
  }

  signedBytes(): VoteBytes {
    const { token, ticket, voteBit, signature, receipt } = this.fields();
    return {
      message: Buffer.from(token + ticket + voteBit),
      signature: Buffer.from(signature, 'hex'),
      signatureText: Buffer.from(signature),
      receipt: Buffer.from(receipt, 'hex'),
    };
  }

  private hasField(at: number, before: Literal, digits: number): boolean {
    return holdsAt(this.view, at - before.length, before) && isLowerHexAt(this.view, at, digits);
  }
}
