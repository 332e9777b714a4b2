/**
 * The merkle tree of RFC 6962, section 2.1, as Politeia's newer backend (tstore) uses it. Unlike in
 * dcrtime's tree, leaves keep their order and are hashed with a prefix, and an unpaired node moves
 * up unchanged.
 * https://www.rfc-editor.org/rfc/rfc6962#section-2.1
 */
import { sha256 } from './hash.js';

const LEAF_PREFIX = Uint8Array.of(0);
const NODE_PREFIX = Uint8Array.of(1);
const HASH_BYTES = 32;

export class LogTree {
  /** Each level is one buffer of hashes, because a large ballot has 29,000 leaves. */
  private readonly levels: Buffer[];

  constructor(leaves: readonly Uint8Array[]) {
    let level = Buffer.alloc(leaves.length * HASH_BYTES);
    leaves.forEach((leaf, i) => level.set(sha256(LEAF_PREFIX, leaf), i * HASH_BYTES));
    this.levels = [level];
    while (level.length > HASH_BYTES) {
      const below = level;
      level = Buffer.alloc(Math.ceil(below.length / HASH_BYTES / 2) * HASH_BYTES);
      for (let at = 0; at < level.length; at += HASH_BYTES) {
        const pair = below.subarray(2 * at, 2 * (at + HASH_BYTES));
        level.set(pair.length > HASH_BYTES ? sha256(NODE_PREFIX, pair) : pair, at);
      }
      this.levels.push(level);
    }
  }

  get root(): Uint8Array {
    const top = this.levels.at(-1);
    return top?.length ? top : sha256();
  }

  /** The siblings of a leaf, from the bottom up. */
  pathTo(index: number): Uint8Array[] {
    return this.levels.flatMap((level, height) => {
      const at = ((index >>> height) ^ 1) * HASH_BYTES;
      return at < level.length ? [level.subarray(at, at + HASH_BYTES)] : [];
    });
  }
}

/** The root that `path` leads to; undefined unless it fits that index in a tree of that size. */
export function followPath(
  leaf: Uint8Array,
  index: number,
  size: number,
  path: readonly Uint8Array[],
): Uint8Array | undefined {
  if (index < 0 || index >= size) return undefined;
  let hash = sha256(LEAF_PREFIX, leaf);
  let used = 0;
  for (let at = index, width = size; width > 1; width = Math.ceil(width / 2)) {
    const isRight = at % 2 === 1;
    if (isRight || at + 1 < width) {
      const sibling = path[used++];
      if (sibling?.length !== HASH_BYTES) return undefined;
      hash = isRight ? sha256(NODE_PREFIX, sibling, hash) : sha256(NODE_PREFIX, hash, sibling);
    }
    at = Math.floor(at / 2);
  }
  return used === path.length ? hash : undefined;
}
