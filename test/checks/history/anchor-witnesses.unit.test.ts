import { describe, expect, it } from 'vitest';
import {
  gatherWitnesses,
  listedDigests,
  witnessesCovering,
} from '../../../src/checks/history/anchor-witnesses.js';

const inTrail = (...records: [root: string, lines: string[], time?: number][]) =>
  records.map(([root, lines, time = 1], i) => ({ root, lines, time, line: i + 1 }));
const confirms = (root: string, time = 1): [string, string[], number] => [
  root,
  [`${root} anchored in TX t`],
  time,
];
/** A small letter makes an anchor, its capital confirms it, and a dot is any other commit. */
const commitsOf = (history: string) =>
  [...history].flatMap((letter, commit) => {
    const root = letter.toLowerCase();
    const kind = letter === root ? ('anchor' as const) : ('confirmation' as const);
    return letter === '.' ? [] : { kind, root, commit, lines: [] };
  });

describe('the witnesses of an anchor', () => {
  it('are gathered from the trail, the first commit of each kind and the proofs', () => {
    const trail = inTrail(['a', ['x']], confirms('a'));
    expect(gatherWitnesses(trail, commitsOf('aAab'), ['a', 'c'])).toMatchObject([
      {
        root: 'a',
        listing: trail[0],
        confirmation: trail[1],
        anchorCommit: { commit: 0 },
        confirmationCommit: { commit: 1 },
      },
      { root: 'b', anchorCommit: { commit: 3 } },
      { root: 'c' },
    ]);
  });

  it.each([
    ['the same', ['x', 'y'], ['x', 'y'], 1, undefined],
    ['in full after it was cut short', ['x'], ['x', 'y'], 2, undefined],
    ['as a bare header', ['x', 'y'], [], 1, undefined],
    ['in other words', ['x', 'y'], ['x', 'z'], 1, 2],
  ])('can have it recorded again, %s', (_, first, second, listingLine, repeatedLine) => {
    const [{ listing, repeated }] = gatherWitnesses(inTrail(['a', first], ['a', second]), [], []);
    expect([listing?.line, repeated?.line]).toEqual([listingLine, repeatedLine]);
  });

  it('name the latest confirmation that came before it, in the trail or among the commits', () => {
    const earlier = (trail: ReturnType<typeof inTrail>, history: string) =>
      gatherWitnesses(trail, commitsOf(history), []).map((w) => w.earlierConfirmation?.root);
    const listed = inTrail(['a', []], ['b', []], confirms('b', 9), confirms('a', 5), ['c', []]);
    expect(earlier(listed, '')).toEqual([undefined, undefined, 'b']);
    expect(earlier(listed, 'cabBA')).toEqual([undefined, undefined, 'b']);
    expect(earlier(listed, 'aAbBc')).toEqual([undefined, 'a', 'b']);
    expect(earlier(inTrail(['a', []], confirms('a'), ['c', []]), 'aAbBc')).toEqual([
      undefined,
      'a',
      'a',
    ]);
  });
});

it('takes only padded commit ids for listed digests', () => {
  const digest = 'a'.repeat(40).padEnd(64, '0');
  expect(listedDigests([digest, `${digest} Subject`])).toEqual([digest, digest]);
  for (const bad of ['a'.repeat(64), `${digest}0`, ` ${digest}`, digest.slice(1), '']) {
    expect(listedDigests([digest, bad])).toBeUndefined();
  }
});

it.each<[string, string, number[], Record<string, number>, string]>([
  ['up to the next confirmed one', 'aA.bcCdDe', [2], { a: 1, c: 2, d: 3 }, 'bc'],
  ['for each commit', '.aAbB.cC', [5, 0], { a: 1, b: 2, c: 3 }, 'ac'],
  ['for commits in any order', '.aAbB.cC', [0, 5], { a: 1, b: 2, c: 3 }, 'ac'],
  ['and a later one that is no later on the chain', '.aAbBcC', [0], { a: 2, b: 3, c: 2 }, 'ac'],
  ['past one that was confirmed out of turn', '.abBcCA', [0], { a: 1, b: 2, c: 3 }, 'ab'],
  ['past one that no commit confirms', '.abBcC', [0], { a: 1, b: 2, c: 3 }, 'ab'],
  ['and none for the last commits', 'aA.', [2], { a: 1, z: 1 }, ''],
])('a selection takes the anchors %s', (_, history, commits, times, expected) => {
  const listings = [...new Set(history.replace(/[^a-z]/g, ''))].map((root) => ({
    root,
    lines: [],
    time: 0,
    line: 0,
  }));
  const trail = [
    ...listings,
    ...inTrail(...Object.entries(times).map(([root, time]) => confirms(root, time))),
  ];
  const covering = witnessesCovering(gatherWitnesses(trail, commitsOf(history), []), commits);
  expect(covering.map(({ root }) => root).join('')).toBe(expected);
});
