import { expect, it } from 'vitest';
import { Chain } from '../../../src/checks/chain/chain.js';
import { Chain as Built } from '../../builder/index.js';
import { chainOf, headerOf, runOf } from './chains.js';

const [built, side] = ['chain', 'side'].map((seed) => {
  const chain = new Built(seed);
  chain.snapshot(20, []);
  return chain;
});
const heights = Array.from({ length: 21 }, (_, height) => height);
const trustedIn = (chain: Chain) =>
  heights.filter((height) => chain.isTrusted(headerOf(built, height)));
const checkpoint = (height: number) => ({ height, hash: built.hashAt(height) });

it.each<[string, string, number[], number[]]>([
  ['nothing without a checkpoint', '3-6', [], []],
  ['what lies below a checkpoint, and nothing above it', '3-6', [5], [3, 4, 5]],
  ['a run that ends at its checkpoint', '3-6', [6], [3, 4, 5, 6]],
  ['a run that starts at its checkpoint', '3-6', [3], [3]],
  ['across runs that link', '3-4 5-6', [6], [3, 4, 5, 6]],
  ['nothing below a gap', '2-3 5-6', [6], [5, 6]],
  ['each run up to its own checkpoint', '2-3 5-6', [3, 6], [2, 3, 5, 6]],
  ['only the block itself of a checkpoint without headers', '3-6', [1, 8], [1, 8]],
])('trusts %s', (_, ranges, trusted, expected) => {
  const runs = ranges.split(' ').map((run) => run.split('-').map(Number) as [number, number]);
  const chain = chainOf(built, { runs, trusted });
  expect([trustedIn(chain), chain.faults]).toEqual([expected, []]);
});

it("trusts no side chain's header at a trusted height", () => {
  expect(chainOf(built).isTrusted(headerOf(side, 5))).toBe(false);
});

it('faults a run that does not link to the one before it, and trusts only the later', () => {
  const chain = new Chain([checkpoint(6)], [runOf(side, 3, 4), runOf(built, 5, 6)], new Map());
  expect(chain.faults).toMatchObject([
    { code: 'evidence.block', message: expect.stringMatching(/block 5 .* does not link/) },
  ]);
  expect(chain.trustedHashAt(4)).toBeUndefined();
  expect(trustedIn(chain)).toEqual([5, 6]);
});

it.each([3, 5, 6])('faults a run that contradicts the checkpoint at %d', (height) => {
  const chain = new Chain([checkpoint(height)], [runOf(side, 3, 6)], new Map());
  expect(chain.faults).toMatchObject([{ message: expect.stringContaining('of another chain') }]);
  expect(heights.filter((at) => chain.isTrusted(headerOf(side, at)))).toEqual([]);
});

it('gives the headers that it has, trusted or not', () => {
  const chain = chainOf(built, { runs: [[3, 6]], trusted: [] });
  expect([2, 3, 6, 7].map((at) => chain.headerAt(at)?.height)).toEqual([
    undefined,
    3,
    6,
    undefined,
  ]);
});

it.each([
  ['replaced', side.headers[4]],
  ['cut short', Buffer.alloc(10)],
])('refuses a header that was %s after it was hashed', (_, bytes) => {
  const chain = new Chain([], [runOf(built, 3, 6)], new Map(), () => bytes);
  expect(() => chain.headerAt(4)).toThrow('changed while it was being read');
});
