/** Decred's transaction wire format (dcrd, wire/msgtx.go). Scripts are given in hex. */
import { blake256 } from '@noble/hashes/blake1.js';

export interface Input {
  /** The spent transaction's hash, in wire order. */
  hash: Buffer;
  atoms: number;
}

export interface Output {
  atoms: number;
  script: string;
}

export interface Transaction {
  txid: string;
  /** Hex of the header with serialization type 1 and the prefix: what the txid is the hash of. */
  prefix: string;
  /** Hex of the full transaction, witness included, as a node returns it. */
  raw: string;
  inputs: Input[];
  outputs: Output[];
}

export function littleEndianHex(value: number | bigint, bytes: number): string {
  const buffer = Buffer.alloc(8);
  buffer.writeBigUInt64LE(BigInt(value));
  return buffer.toString('hex', 0, bytes);
}

export function varintHex(value: number): string {
  if (value < 0xfd) return littleEndianHex(value, 1);
  return value <= 0xffff ? `fd${littleEndianHex(value, 2)}` : `fe${littleEndianHex(value, 4)}`;
}

function list<T>(items: T[], serialize: (item: T) => string): string {
  return varintHex(items.length) + items.map(serialize).join('');
}

function sized(script: string): string {
  return varintHex(script.length / 2) + script;
}

const FULL_HEADER = '01000000';
const PREFIX_HEADER = '01000100';
const FIRST_OUTPUT_OF_REGULAR_TREE = '0000000000';
const FINAL_SEQUENCE = 'ffffffff';
const SCRIPT_VERSION = '0000';
const NO_LOCKTIME_OR_EXPIRY = '0000000000000000';
const BLOCK_HEIGHT_AND_INDEX = '0100000001000000';
// The spent outputs do not exist and the txid does not cover the witness, so OP_TRUE will do.
const SIGNATURE_SCRIPT = '51';

export function makeTransaction(inputs: Input[], outputs: Output[]): Transaction {
  const body =
    list(
      inputs,
      ({ hash }) => hash.toString('hex') + FIRST_OUTPUT_OF_REGULAR_TREE + FINAL_SEQUENCE,
    ) +
    list(
      outputs,
      ({ atoms, script }) => littleEndianHex(atoms, 8) + SCRIPT_VERSION + sized(script),
    ) +
    NO_LOCKTIME_OR_EXPIRY;
  const witness = list(
    inputs,
    ({ atoms }) => littleEndianHex(atoms, 8) + BLOCK_HEIGHT_AND_INDEX + sized(SIGNATURE_SCRIPT),
  );
  const prefix = PREFIX_HEADER + body;
  const txid = Buffer.from(blake256(Buffer.from(prefix, 'hex')))
    .reverse()
    .toString('hex');
  return { txid, prefix, raw: FULL_HEADER + body + witness, inputs, outputs };
}

export function payToKeyHash(keyHash: string): string {
  return `76a914${keyHash}88ac`;
}

/** A dcrtime transaction: the root in an OP_RETURN, and change. */
export function anchorTransaction(root: string, funding: Buffer): Transaction {
  return makeTransaction(
    [{ hash: funding, atoms: 100_000_000 }],
    [
      { atoms: 0, script: `6a20${root}` },
      { atoms: 99_997_000, script: payToKeyHash(funding.toString('hex', 0, 20)) },
    ],
  );
}
