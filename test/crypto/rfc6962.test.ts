import { describe, expect, it } from 'vitest';
import { toHex } from '../../src/crypto/bytes.js';
import { followPath, LogTree } from '../../src/crypto/rfc6962.js';

// The test vectors of Certificate Transparency, as published in github.com/transparency-dev/merkle.
const LEAVES = [
  '',
  '00',
  '10',
  '2021',
  '3031',
  '40414243',
  '5051525354555657',
  '606162636465666768696a6b6c6d6e6f',
].map((hex) => Buffer.from(hex, 'hex'));
const ROOTS = [
  'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855',
  '6e340b9cffb37a989ca544e6bb780a2c78901d3fb33738768511a30617afa01d',
  'fac54203e7cc696cf0dfcb42c92a1d9dbaf70ad9e621f4bd8d98662f00e3c125',
  'aeb6bcfe274b70a14fb067a5e5578264db0fa9b51af5e0ba159158f329e06e77',
  'd37ee418976dd95753c1c73862b9398fa2a2cf9b4ff0fdfe8b30cd95209614b7',
  '4e3bbb1f7b478dcfe71fb631631519a3bca12c9aefca1612bfce4c13a86264d4',
  '76e67dadbcdf1e10e1b74ddc608abd2f98dfb16fbce75277b5232a127f2087ef',
  'ddb89be403809e325750d3d263cd78929c2942b7942a34b77e122c9594a74c8c',
  '5dc9da79a70659a9ad559cb701ded9a2ab9d823aad2f4960cfe370eff4604328',
];
const LEAF_1 = '96a296d224f285c67bee93c30f8a309157f0daa35dc5b87e410b78630a09cfc7';
const LEAF_4 = 'bc1a0643b12e4d2d7c77918f44e0f4f79a838b6cf9ec5b5c283e1f4d88599e6b';
const NODE_2_3 = '5f083f0a1a33ca076a95279832580db3e0ef4584bdff1f54c8a360f50de3031e';
const NODE_6_7 = 'ca854ea128ed050b41b35ffc1b87b8eb2bde461e9e3b5596ece6b9d5975a0ae0';
const NODE_4_7 = '6b47aaf29ee3c2af9af889bc1fb9254dabd31177f16232dd6aab035ca39bf6e4';

describe('RFC 6962', () => {
  it('gives the published root of every size', () => {
    expect(ROOTS.map((_, size) => toHex(new LogTree(LEAVES.slice(0, size)).root))).toEqual(ROOTS);
  });

  it.each([
    [0, 1, []],
    [0, 8, [LEAF_1, NODE_2_3, NODE_4_7]],
    [5, 8, [LEAF_4, NODE_6_7, ROOTS[4]]],
    [2, 3, [ROOTS[2]]],
    [1, 5, [ROOTS[1], NODE_2_3, LEAF_4]],
  ])('gives and follows the published path of leaf %i of %i', (index, size, expected) => {
    const path = new LogTree(LEAVES.slice(0, size)).pathTo(index);
    expect(path.map(toHex)).toEqual(expected);
    expect(toHex(followPath(LEAVES[index], index, size, path)!)).toBe(ROOTS[size]);
  });

  it('follows every path, and none with another leaf, index or length', () => {
    for (let size = 1; size <= 20; size++) {
      const leaves = Array.from({ length: size }, (_, i) => Uint8Array.of(i));
      const tree = new LogTree(leaves);
      const reaches = (...args: Parameters<typeof followPath>) =>
        toHex(followPath(...args) ?? new Uint8Array()) === toHex(tree.root);
      leaves.forEach((leaf, i) => {
        const path = tree.pathTo(i);
        expect(reaches(leaf, i, size, path)).toBe(true);
        expect(reaches(Uint8Array.of(99), i, size, path)).toBe(false);
        for (const other of [i - 1, i + 1]) expect(reaches(leaf, other, size, path)).toBe(false);
        expect(reaches(leaf, i, size, [...path, tree.root])).toBe(false);
        expect(reaches(leaf, i, size * 4, path)).toBe(false);
      });
    }
  });
});
