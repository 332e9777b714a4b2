/** Conversions between bytes and text. Node's own decoders skip bad input; these refuse it. */

/** The value of each lower-case hex digit, by its byte; -1 for any other byte. */
const HEX_VALUES = Int8Array.from({ length: 256 }, (_, byte) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(byte)),
);

/** A Buffer over the same memory. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function toHex(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('hex');
}

/** The bytes of `text`, or undefined unless it is hex for exactly `length` bytes. */
export function fromHex(text: string, length: number): Buffer | undefined {
  // The decoder stops at a bad digit, but reads only the low byte of a wide character.
  if (text.length !== length * 2 || Buffer.byteLength(text) !== text.length) return undefined;
  const bytes = Buffer.from(text, 'hex');
  return bytes.length === length ? bytes : undefined;
}

const EACH_BYTE = 0x01010101;
const TOP_BITS = 0x80808080 | 0;

/** The top bit of each ASCII byte of `word` that lies from `low` to `high`. */
function inRange(word: number, low: number, high: number): number {
  return (word + (0x80 - low) * EACH_BYTE) & ~(word + (0x7f - high) * EACH_BYTE);
}

/**
 * Four digits at a time, without a branch: on random digits a pattern like [0-9a-f] mispredicts,
 * and is ten times slower.
 */
export function isLowerHexAt(view: DataView, start: number, digits: number): boolean {
  const end = start + digits;
  let fits = TOP_BITS;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    fits &= ~word & (inRange(word, 0x30, 0x39) | inRange(word, 0x61, 0x66));
  }
  for (; at < end; at++) if ((HEX_VALUES[view.getUint8(at)] as number) < 0) return false;
  return fits === TOP_BITS;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function holdsAt(bytes: Uint8Array, start: number, expected: Uint8Array): boolean {
  for (let i = 0; i < expected.length; i++) if (bytes[start + i] !== expected[i]) return false;
  return true;
}

/** The bytes of `text`, or undefined unless it is their one padded base64 spelling. */
export function fromBase64(text: string): Buffer | undefined {
  const bytes = Buffer.from(text, 'base64');
  return bytes.toString('base64') === text ? bytes : undefined;
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}

export function startsWithBytes(whole: Uint8Array, prefix: Uint8Array): boolean {
  return equalBytes(whole.subarray(0, prefix.length), prefix);
}

/** Fills `into` from the lower-case hex digits at `start`, which must have been checked. */
export function decodeHexAt(bytes: Uint8Array, start: number, into: Uint8Array): void {
  for (let i = 0, at = start; i < into.length; i++, at += 2) {
    const high = HEX_VALUES[bytes[at] as number] as number;
    into[i] = (high << 4) | (HEX_VALUES[bytes[at + 1] as number] as number);
  }
}

/** For a few bytes, a million times over: making a subarray costs more than this loop. */
export function copyBytes(
  from: Uint8Array,
  fromAt: number,
  to: Uint8Array,
  toAt: number,
  length: number,
): void {
  for (let i = 0; i < length; i++) to[toAt + i] = from[fromAt + i] as number;
}
