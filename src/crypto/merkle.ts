/**
 * dcrtime's merkle tree (https://github.com/decred/dcrtime/tree/0418c838/merkle). Unlike RFC 6962,
 * leaves are sorted and not rehashed, and an unpaired node pairs with itself.
 */
import { equalBytes } from './bytes.js';
import { sha256 } from './hash.js';

/**
 * The proof that one leaf is in a tree. A depth-first walk takes one bit of `flags` for each node:
 * it is set if the node is that leaf or lies above it. `hashes` are the nodes where the walk stops.
 */
export interface MerkleBranch {
  leafCount: number;
  hashes: Uint8Array[];
  flags: Uint8Array;
}

type BranchResult = { root: Uint8Array } | { problem: string };

/** dcrtime stores a branch's leaf count as a uint32. */
const MAX_LEAVES = 0xffff_ffff;

export class MerkleTree {
  private readonly levels: Uint8Array[][];

  constructor(leaves: readonly Uint8Array[]) {
    if (leaves.length === 0) throw new RangeError('a merkle tree needs at least one leaf');
    let level = leaves.toSorted((a, b) => Buffer.compare(a, b));
    this.levels = [level];
    while (level.length > 1) {
      const below = level;
      level = below.flatMap((left, i) => (i % 2 ? [] : [sha256(left, below[i + 1] ?? left)]));
      this.levels.push(level);
    }
  }

  get root(): Uint8Array {
    return this.node(this.levels.length - 1, 0);
  }

  /**
   * Whether some level ends in two equal nodes. An unpaired node is paired with itself, so a shorter
   * list of leaves, without the repeated ones, would then have the same root.
   */
  get endsInRepeat(): boolean {
    return this.levels.some((level, height) => {
      const last = level.length - 1;
      return (
        last > 1 &&
        last % 2 === 1 &&
        equalBytes(this.node(height, last), this.node(height, last - 1))
      );
    });
  }

  branchTo(leaf: Uint8Array): MerkleBranch {
    const leaves = this.levels[0] ?? [];
    const target = leaves.findIndex((other) => equalBytes(other, leaf));
    if (target < 0) throw new RangeError('the leaf is not in the tree');
    const hashes: Uint8Array[] = [];
    const bits: boolean[] = [];
    const visit = (height: number, position: number): void => {
      const onPath = target >>> height === position;
      bits.push(onPath);
      if (height === 0 || !onPath) return void hashes.push(this.node(height, position));
      visit(height - 1, position * 2);
      if (this.levels[height - 1]?.[position * 2 + 1]) visit(height - 1, position * 2 + 1);
    };
    visit(this.levels.length - 1, 0);
    const flags = new Uint8Array(Math.ceil(bits.length / 8));
    bits.forEach((bit, i) => (flags[i >> 3] = (flags[i >> 3] ?? 0) | (Number(bit) << (i & 7))));
    return { leafCount: leaves.length, hashes, flags };
  }

  private node(height: number, position: number): Uint8Array {
    return this.levels[height]?.[position] as Uint8Array;
  }
}

class BranchError extends Error {}

/** The root that `branch` leads to, provided that `leaf` is its one flagged leaf. */
export function followBranch(branch: MerkleBranch, leaf: Uint8Array): BranchResult {
  try {
    return { root: walkBranch(branch, leaf) };
  } catch (error) {
    if (error instanceof BranchError) return { problem: error.message };
    throw error;
  }
}

function walkBranch({ leafCount, hashes, flags }: MerkleBranch, leaf: Uint8Array): Uint8Array {
  if (!Number.isInteger(leafCount) || leafCount < 1 || leafCount > MAX_LEAVES) {
    throw new BranchError(`the leaf count ${leafCount} is not between 1 and ${MAX_LEAVES}`);
  }
  const widthAt = (height: number): number => Math.ceil(leafCount / 2 ** height);
  const flagged: Uint8Array[] = [];
  let flagsUsed = 0;
  let hashesUsed = 0;

  const visit = (height: number, position: number): Uint8Array => {
    const byte = flags[flagsUsed >> 3];
    if (byte === undefined) throw new BranchError('it has too few flags');
    const onPath = ((byte >> (flagsUsed++ & 7)) & 1) === 1;
    if (height === 0 || !onPath) {
      const hash = hashes[hashesUsed++];
      if (!hash) throw new BranchError('it has too few hashes');
      if (hash.length !== 32) throw new BranchError('a hash is not 32 bytes long');
      if (onPath) flagged.push(hash);
      return hash;
    }
    const flaggedBefore = flagged.length;
    const left = visit(height - 1, position * 2);
    const paired = position * 2 + 1 < widthAt(height - 1);
    const right = paired ? visit(height - 1, position * 2 + 1) : left;
    // Equal siblings would let one root stand for two different lists of leaves.
    if (paired && equalBytes(left, right)) throw new BranchError('two siblings are equal');
    if (flagged.length === flaggedBefore) throw new BranchError('a flag leads to no flagged leaf');
    return sha256(left, right);
  };

  let height = 0;
  while (widthAt(height) > 1) height++;
  const root = visit(height, 0);

  if (hashesUsed < hashes.length) throw new BranchError('it has surplus hashes');
  const padding = flagsUsed & 7 ? (flags[flagsUsed >> 3] ?? 0) >> (flagsUsed & 7) : 0;
  if (padding !== 0 || flags.length > Math.ceil(flagsUsed / 8)) {
    throw new BranchError('it has surplus flags');
  }
  const [only, second] = flagged;
  if (!only || second) throw new BranchError(`it flags ${flagged.length} leaves, not one`);
  if (!equalBytes(only, leaf)) throw new BranchError('its flagged leaf is another digest');
  return root;
}
