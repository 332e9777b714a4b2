import { describe, expect, it } from 'vitest';
import { toHex } from '../../src/crypto/bytes.js';
import { sha256 } from '../../src/crypto/hash.js';
import { followBranch, MerkleTree, type MerkleBranch } from '../../src/crypto/merkle.js';
import { merkleBranch, merkleRoot } from '../builder/index.js';

const leavesOf = (count: number) =>
  Array.from({ length: count }, (_, i) => sha256(Buffer.from(`leaf ${i}`)));

describe("dcrtime's merkle tree", () => {
  it("gives the builder's root and branches for every leaf of up to 20", () => {
    for (let count = 1; count <= 20; count++) {
      const leaves = leavesOf(count);
      const tree = new MerkleTree(leaves);
      expect(toHex(tree.root)).toBe(merkleRoot(leaves.map(toHex)));
      for (const leaf of leaves) {
        const branch = tree.branchTo(leaf);
        const other = merkleBranch(leaves.map(toHex), toHex(leaf));
        expect(branch.hashes.map((hash) => [...hash])).toEqual(other.Hashes);
        expect(Buffer.from(branch.flags).toString('base64')).toBe(other.Flags);
        expect(followBranch(branch, leaf)).toEqual({ root: tree.root });
      }
    }
  });

  const [first, second] = leavesOf(4).sort(Buffer.compare);
  const good = new MerkleTree(leavesOf(4)).branchTo(first);

  it.each<[Partial<MerkleBranch>, string]>([
    [{ flags: new Uint8Array() }, 'too few flags'],
    [{ flags: Uint8Array.of(good.flags[0], 0) }, 'surplus flags'],
    [{ flags: Uint8Array.of(good.flags[0] | 0x80) }, 'surplus flags'],
    [{ hashes: good.hashes.slice(1) }, 'too few hashes'],
    [{ hashes: [...good.hashes, first] }, 'surplus hashes'],
    [{ hashes: [first, first, good.hashes[2]] }, 'two siblings are equal'],
    [{ hashes: [first, second.subarray(1), good.hashes[2]] }, 'not 32 bytes'],
    [{ leafCount: 0 }, 'leaf count'],
    [{ leafCount: 2 ** 53 }, 'leaf count'],
    [{ leafCount: 2 ** 32 - 1 }, 'no flagged leaf'],
    [{ flags: Uint8Array.of(0b01111) }, 'flags 2 leaves'],
    [{ flags: Uint8Array.of(0b01011) }, 'its flagged leaf is another digest'],
    [{ flags: Uint8Array.of(0), hashes: [first] }, 'flags 0 leaves'],
  ])('refuses a malformed branch (%#)', (change, cause) => {
    expect(followBranch({ ...good, ...change }, first)).toEqual({
      problem: expect.stringContaining(cause),
    });
  });
});
