/** dcrtime's merkle tree and branches (dcrtime, merkle/merkle.go), over hex digests. */
import { at, sha256 } from './random.js';

export type MerkleBranch = { NumLeaves: number; Hashes: number[][]; Flags: string };

/** Every level of the tree, the sorted leaves first. */
function levels(leaves: readonly string[]): string[][] {
  let level = leaves.toSorted();
  const all = [level];
  while (level.length > 1) {
    const parents = [];
    for (let index = 0; index < level.length; index += 2) {
      const left = at(level, index);
      parents.push(sha256(Buffer.from(left + (level[index + 1] ?? left), 'hex')).toString('hex'));
    }
    all.push((level = parents));
  }
  return all;
}

export function merkleRoot(leaves: readonly string[]): string {
  const tree = levels(leaves);
  return at(at(tree, tree.length - 1), 0);
}

export function merkleBranch(leaves: readonly string[], target: string): MerkleBranch {
  const tree = levels(leaves);
  const position = at(tree, 0).indexOf(target);
  if (position < 0) throw new Error(`${target} is not a leaf`);
  const hashes: number[][] = [];
  const flags: number[] = [];
  let visited = 0;

  function visit(height: number, index: number): void {
    const holdsTarget = position >> height === index;
    flags[visited >> 3] = (flags[visited >> 3] ?? 0) | (Number(holdsTarget) << (visited % 8));
    visited++;
    if (height === 0 || !holdsTarget) {
      hashes.push([...Buffer.from(at(at(tree, height), index), 'hex')]);
      return;
    }
    visit(height - 1, 2 * index);
    if (2 * index + 1 < at(tree, height - 1).length) visit(height - 1, 2 * index + 1);
  }

  visit(tree.length - 1, 0);
  return { NumLeaves: leaves.length, Hashes: hashes, Flags: Buffer.from(flags).toString('base64') };
}
