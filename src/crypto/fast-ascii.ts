/**
 * Compares and decodes ASCII text inside a buffer, four bytes (one word) at a time. This is
 * for the short fields of a million votes and tickets, where making a string or a subarray, or
 * calling into Node, would cost more than the work itself.
 */

const EACH_BYTE = 0x01010101;
const TOP_BITS = 0x80808080 | 0;

export function dataViewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A fixed text to compare with. Its length is stored because `DataView.byteLength` is slow. */
export interface Literal {
  view: DataView;
  length: number;
}

export function literal(text: string): Literal {
  const bytes = Buffer.from(text);
  return { view: dataViewOf(bytes), length: bytes.length };
}

/** Whether the literal's bytes stand in `view` at `start`. */
export function hasLiteralAt(
  view: DataView,
  start: number,
  { view: expected, length }: Literal,
): boolean {
  let difference = 0;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    difference |= view.getInt32(start + i, true) ^ expected.getInt32(i, true);
  }
  for (; i < length; i++) difference |= view.getUint8(start + i) ^ expected.getUint8(i);
  return difference === 0;
}

/**
 * Sets the top bit of each byte of `word` that is a digit or a letter from a to f. Adding
 * `0x80 - n` to an ASCII byte sets its top bit exactly if the byte is at least n.
 */
function markHexBytes(word: number): number {
  const isDigit = (word + (0x80 - 0x30) * EACH_BYTE) & ~(word + (0x7f - 0x39) * EACH_BYTE);
  const isLetter = (word + (0x80 - 0x61) * EACH_BYTE) & ~(word + (0x7f - 0x66) * EACH_BYTE);
  return ~word & (isDigit | isLetter);
}

/**
 * Whether the `digits` bytes at `start` are all lowercase hex. It avoids branches: the processor
 * cannot predict those of the pattern [0-9a-f] on random digits, which makes that ten times slower.
 */
export function isLowerHexAt(view: DataView, start: number, digits: number): boolean {
  const end = start + digits;
  let fits = TOP_BITS;
  let at = start;
  for (; at + 4 <= end; at += 4) fits &= markHexBytes(view.getInt32(at, true));
  for (; at < end; at++) fits &= markHexBytes(Math.imul(view.getUint8(at), EACH_BYTE));
  return fits === TOP_BITS;
}

/** The two bytes that four hex digits spell, the first of them in the low byte. */
function decodeWord(word: number): number {
  // Bit 6 is set in a to f and not in 0 to 9. A letter's value is its low four bits plus nine.
  const values = (word & 0x0f0f0f0f) + 9 * ((word >>> 6) & EACH_BYTE);
  const pairs = ((values << 4) | (values >>> 8)) & 0x00ff00ff;
  return (pairs | (pairs >>> 8)) & 0xffff;
}

/** Fills `length` bytes of `into` from the hex digits at `start`, which passed `isLowerHexAt`. */
export function decodeHexAt(view: DataView, start: number, into: DataView, length: number): void {
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const low = decodeWord(view.getInt32(start + 2 * i, true));
    const high = decodeWord(view.getInt32(start + 2 * i + 4, true));
    into.setInt32(i, low | (high << 16), true);
  }
  for (; i < length; i++) into.setUint8(i, decodeWord(view.getUint16(start + 2 * i, true)));
}
