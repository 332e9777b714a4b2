/** Chains in memory for the unit tests, made from the builder's headers. */
import { Chain, type HeaderRun } from '../../../src/checks/chain/chain.js';
import { parseHeader, type Inclusion } from '../../../src/decred/block.js';
import type { Chain as Built } from '../../builder/index.js';

export interface Extent {
  /** The heights that are checkpoints. Default: the tip. */
  trusted?: number[];
  /** The first and last height of each run. Default: one run of all. */
  runs?: [first: number, last: number][];
  inclusions?: Map<string, Inclusion>;
}

export function headerOf(built: Built, height: number) {
  return parseHeader(built.headers[height - built.first]);
}

export function runOf(built: Built, first: number, last: number): HeaderRun {
  const hashes = Array.from({ length: last - first + 1 }, (_, i) =>
    Buffer.from(built.hashAt(first + i), 'hex').reverse(),
  );
  return {
    path: 'headers.bin',
    offset: (first - built.first) * 180,
    first,
    parent: headerOf(built, first).parent,
    hashes: Buffer.concat(hashes),
  };
}

export function chainOf(built: Built, extent: Extent = {}): Chain {
  const { trusted = [built.tip], runs = [[built.first, built.tip]], inclusions } = extent;
  return new Chain(
    trusted.map((height) => ({ height, hash: built.hashAt(height) })),
    runs.map(([first, last]) => runOf(built, first, last)),
    inclusions ?? new Map(),
    (_, offset) => built.headers[offset / 180],
  );
}
