/**
 * Decred blocks (https://github.com/decred/dcrd/blob/036b7090/wire/blockheader.go), and the branch
 * from a transaction's id to a header. Unlike dcrtime's tree, this one is of BLAKE-256 and is not
 * sorted.
 * https://github.com/decred/dcrd/blob/036b7090/blockchain/standalone/merkle.go
 */
import { blake256 } from '@noble/hashes/blake1.js';
import { asBuffer } from '../crypto/bytes.js';
import { FormatError } from '../findings/errors.js';
import { parseTransaction, WireReader } from './transaction.js';

export const HEADER_BYTES = 180;
export const HASH_BYTES = 32;
/** The offsets of a header's fields. */
export const HEADER_AT = {
  parent: 4,
  merkleRoot: 36,
  finalState: 102,
  poolSize: 112,
  height: 128,
  time: 136,
} as const;

export interface Header {
  bytes: Buffer;
  /** Computed from the bytes. Hashes are in hex and reversed, as explorers show them. */
  hash: string;
  parent: string;
  height: number;
  time: number;
  /** The number of live tickets after the parent block. */
  poolSize: number;
  /** A checksum of the tickets that were drawn to vote on this block. See `lottery.ts`. */
  finalState: string;
}

/** The merkle branch from a transaction's id up to the root in a block's header. */
export interface Inclusion {
  header: Header;
  /** Bit i is set where the i-th sibling is on the left. */
  index: number;
  /**
   * The first sibling is the hash of the transaction's witness, because a leaf hashes the id with
   * that. In blocks since the rule change DCP0005, the last is the root of the stake transactions.
   */
  siblings: Buffer[];
}

/** A hash as explorers show it: reversed, in hex. */
export function hashText(hash: Uint8Array): string {
  return Buffer.from(hash).reverse().toString('hex');
}

function hashBytes(text: string): Buffer {
  return Buffer.from(text, 'hex').reverse();
}

export function parseHeader(serialized: Uint8Array): Header {
  if (serialized.length !== HEADER_BYTES)
    throw new FormatError(`a header has ${HEADER_BYTES} bytes`);
  const bytes = Buffer.from(serialized);
  return {
    bytes,
    hash: hashText(blake256(bytes)),
    parent: hashText(bytes.subarray(HEADER_AT.parent, HEADER_AT.parent + HASH_BYTES)),
    height: bytes.readUInt32LE(HEADER_AT.height),
    time: bytes.readUInt32LE(HEADER_AT.time),
    poolSize: bytes.readUInt32LE(HEADER_AT.poolSize),
    finalState: bytes.toString('hex', HEADER_AT.finalState, HEADER_AT.finalState + 6),
  };
}

export function blockName({ height, hash }: Pick<Header, 'height' | 'hash'>): string {
  return `block ${height} (${hash})`;
}

function hashOf(...parts: Uint8Array[]): Buffer {
  return Buffer.from(blake256(Buffer.concat(parts)));
}

function merkleRootOf({ bytes }: Header): Buffer {
  return bytes.subarray(HEADER_AT.merkleRoot, HEADER_AT.merkleRoot + HASH_BYTES);
}

const MAX_SIBLINGS = 30;

/** Undefined when the branch leads from the transaction to its header's root. */
export function inclusionProblem(
  id: string,
  { header, index, siblings }: Inclusion,
): string | undefined {
  if (siblings.length > MAX_SIBLINGS || index >= 2 ** siblings.length || index % 2 === 1) {
    return 'its index does not fit its branch';
  }
  let node = hashBytes(id);
  for (const [level, sibling] of siblings.entries()) {
    const isRight = (index >> level) & 1;
    // An unpaired node is hashed with a copy of itself. A branch through that copy would prove a
    // position in the block that does not exist.
    if (isRight && sibling.equals(node))
      return 'its branch runs through the copy of an unpaired node';
    node = isRight ? hashOf(sibling, node) : hashOf(node, sibling);
  }
  return siblings.length > 0 && node.equals(merkleRootOf(header))
    ? undefined
    : 'its branch does not reach the merkle root';
}

interface Leaf {
  id: string;
  witnessHash: Buffer;
}

const WITNESS_ONLY = 2;
/** In a witness, each script follows the input's amount and the height and index of what it spends. */
const WITNESS_FIELD_BYTES = 8 + 4 + 4;

function readLeaves(reader: WireReader): Leaf[] {
  const leaves: Leaf[] = [];
  for (let left = reader.varint(); left > 0; left--) {
    const { id, prefix } = parseTransaction(reader.bytes.subarray(reader.offset));
    const start = reader.skip(prefix.length) + prefix.length;
    for (let inputs = reader.varint(); inputs > 0; inputs--) {
      reader.skip(WITNESS_FIELD_BYTES);
      reader.skip(reader.varint());
    }
    const form = Buffer.of(...prefix.subarray(0, 2), WITNESS_ONLY, 0);
    leaves.push({ id, witnessHash: hashOf(form, reader.bytes.subarray(start, reader.offset)) });
  }
  return leaves;
}

/** The root, and the siblings of the leaf at `position`. An empty tree's root is all zeros. */
function merkleBranch(
  leaves: readonly Leaf[],
  position: number,
): { root: Buffer; siblings: Buffer[] } {
  let level = leaves.map(({ id, witnessHash }) => hashOf(hashBytes(id), witnessHash));
  const siblings: Buffer[] = [];
  for (let at = position; level.length > 1; at >>= 1) {
    const below = level;
    siblings.push(below[at ^ 1] ?? (below[at] as Buffer));
    level = below.flatMap((left, i) => (i % 2 ? [] : [hashOf(left, below[i + 1] ?? left)]));
  }
  return { root: level[0] ?? Buffer.alloc(HASH_BYTES), siblings };
}

export interface Block {
  header: Header;
  /** The ids of the regular transactions, which include dcrtime's. Stake transactions are left out. */
  ids: string[];
  /** Throws a FormatError unless the header's merkle root includes that transaction. */
  inclusionOf(id: string): Inclusion;
}

export function parseBlock(serialized: Uint8Array): Block {
  const header = parseHeader(serialized.subarray(0, HEADER_BYTES));
  const reader = new WireReader(asBuffer(serialized), HEADER_BYTES);
  const [regular, stake] = [readLeaves(reader), readLeaves(reader)];
  const ids = regular.map(({ id }) => id);
  const inclusionOf = (id: string): Inclusion => {
    const position = ids.indexOf(id);
    const leaf = regular[position];
    if (!leaf) throw new FormatError(`${blockName(header)} does not hold it`);
    const { root, siblings } = merkleBranch(regular, position);
    if (!root.equals(merkleRootOf(header))) siblings.push(merkleBranch(stake, 0).root);
    const inclusion = { header, index: position * 2, siblings: [leaf.witnessHash, ...siblings] };
    const problem = inclusionProblem(id, inclusion);
    if (problem) throw new FormatError(`in ${blockName(header)}, ${problem}`);
    return inclusion;
  };
  return { header, ids, inclusionOf };
}
