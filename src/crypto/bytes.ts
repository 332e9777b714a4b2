/** Conversions between bytes and text. Node's own decoders skip bad input; these refuse it. */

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

/** The bytes of `text`, or undefined unless it is canonical base64, with its padding. */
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
