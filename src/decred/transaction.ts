/**
 * Decred transactions (https://github.com/decred/dcrd/blob/036b7090/wire/msgtx.go). A transaction
 * is a prefix (inputs and outputs) and a witness (signatures). Only the prefix is read, because the
 * id is the hash of the prefix alone.
 */
import { blake256 } from '@noble/hashes/blake1.js';
import { asBuffer, toHex } from '../crypto/bytes.js';
import { FormatError } from '../findings/errors.js';

export interface Output {
  scriptVersion: number;
  script: Buffer;
}

export interface Transaction {
  /** Computed from the bytes, never taken from a source. */
  id: string;
  /** The transaction serialized without its witness: the bytes whose hash is the id. */
  prefix: Buffer;
  inputCount: number;
  outputs: Output[];
}

// The forms of serialization, as a transaction's third and fourth bytes name them.
const FULL = 0;
const PREFIX_ONLY = 1;
const INPUT_BYTES = 32 + 4 + 1 + 4;

export function encodeVarint(value: number): Uint8Array {
  if (value < 0xfd) return Uint8Array.of(value);
  const size = value <= 0xffff ? 2 : 4;
  const bytes = Buffer.alloc(1 + size, size === 2 ? 0xfd : 0xfe);
  bytes.writeUIntLE(value, 1, size);
  return bytes;
}

/** Steps through serialized data. Each step throws a FormatError if the bytes run out. */
export class WireReader {
  constructor(
    readonly bytes: Buffer,
    public offset = 0,
  ) {}

  /** Moves past `length` bytes, and returns the offset at which they start. */
  readonly skip = (length: number): number => {
    if (length > this.bytes.length - this.offset)
      throw new FormatError('the transaction is cut short');
    return (this.offset += length) - length;
  };

  readonly varint = (): number => {
    const { bytes, skip } = this;
    const first = bytes.readUInt8(skip(1));
    if (first < 0xfd) return first;
    if (first === 0xff) throw new FormatError('a count in the transaction is too large');
    return first === 0xfd ? bytes.readUInt16LE(skip(2)) : bytes.readUInt32LE(skip(4));
  };
}

/** Takes a whole transaction or its prefix-only form. */
export function parseTransaction(serialized: Uint8Array): Transaction {
  const bytes = asBuffer(serialized);
  const reader = new WireReader(bytes);
  const { skip, varint } = reader;
  const form = bytes.readUInt16LE(skip(4) + 2);
  if (form !== FULL && form !== PREFIX_ONLY) throw new FormatError('the transaction has no prefix');
  const inputCount = varint();
  skip(inputCount * INPUT_BYTES);
  const outputs: Output[] = [];
  for (let left = varint(); left > 0; left--) {
    const scriptVersion = bytes.readUInt16LE(skip(8 + 2) + 8);
    const start = skip(varint());
    outputs.push({ scriptVersion, script: bytes.subarray(start, reader.offset) });
  }
  const offset = skip(4 + 4) + 4 + 4;
  if (form === PREFIX_ONLY && offset < bytes.length) {
    throw new FormatError("bytes follow the transaction's prefix");
  }

  const prefix = Buffer.from(bytes.subarray(0, offset));
  prefix.writeUInt16LE(PREFIX_ONLY, 2);
  return { id: toHex(blake256(prefix).reverse()), prefix, inputCount, outputs };
}

/** The fields of a transaction's prefix, as a block explorer's JSON gives them. */
interface PrefixFields {
  version: number;
  inputs: { id: string; index: number; tree: number; sequence: number }[];
  outputs: (Output & { atoms: bigint })[];
  lockTime: number;
  expiry: number;
}

/** Each number must fit its field. Pass the result to `parseTransaction` to get the id. */
export function serializePrefix(fields: PrefixFields): Buffer {
  const uint = (value: number, size: number): Buffer => {
    const bytes = Buffer.alloc(size);
    bytes.writeUIntLE(value, 0, size);
    return bytes;
  };
  const { version, inputs, outputs, lockTime, expiry } = fields;
  return Buffer.concat([
    uint(version, 2),
    uint(PREFIX_ONLY, 2),
    encodeVarint(inputs.length),
    ...inputs.flatMap(({ id, index, tree, sequence }) => [
      Buffer.from(id, 'hex').reverse(),
      uint(index, 4),
      uint(tree, 1),
      uint(sequence, 4),
    ]),
    encodeVarint(outputs.length),
    ...outputs.flatMap(({ atoms, scriptVersion, script }) => [
      uint(Number(atoms & 0xffff_ffffn), 4),
      uint(Number(atoms >> 32n), 4),
      uint(scriptVersion, 2),
      encodeVarint(script.length),
      script,
    ]),
    uint(lockTime, 4),
    uint(expiry, 4),
  ]);
}

/** The 32-byte values that the transaction carries behind OP_RETURN, as dcrtime writes a root. */
export function anchoredRoots(transaction: Transaction): string[] {
  return transaction.outputs
    .filter(({ script }) => script.length === 34 && script.readUInt16BE() === 0x6a20)
    .map(({ script }) => toHex(script.subarray(2)));
}
