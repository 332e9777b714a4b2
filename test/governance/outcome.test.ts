import { describe, expect, it } from 'vitest';
import { tallyVotes } from '../../src/governance/outcome.js';
import { decideRunoff } from '../../src/governance/runoff.js';

const [NO, YES] = ['no', 'yes'].map((id, i) => ({ id, description: '', bits: BigInt(i + 1) }));

function tally(yes: number, no: number, { eligible = 10, pass = 60, options = [NO, YES] } = {}) {
  const rules = { options, quorumPercentage: 20, passPercentage: pass };
  return tallyVotes(
    rules,
    eligible,
    new Map([
      ['1', no],
      ['2', yes],
    ]),
  );
}

describe('quorum and pass', () => {
  it('truncate, so that 2 of 4 meet 60%', () => {
    expect([tally(2, 2).passes, tally(2, 3).passes]).toEqual([true, false]);
    expect([tally(2, 0, { eligible: 14 }).passes, tally(2, 0, { eligible: 15 }).passes]).toEqual([
      true,
      false,
    ]);
  });

  it('divide first, so that 70% of 90 is 62', () => {
    expect(tally(62, 28, { pass: 70 })).toMatchObject({ pass: 62, passes: true });
  });
});

describe('a runoff', () => {
  const candidate = (token: string, votes: ReturnType<typeof tally>, archived = false) => ({
    token,
    archived,
    tally: votes,
  });

  it('passes over an archived submission', () => {
    expect(
      decideRunoff([candidate('a', tally(9, 0), true), candidate('b', tally(3, 0))]).leaders,
    ).toEqual(['b']);
  });

  it('has no winner without more yes than no', () => {
    expect(decideRunoff([candidate('a', tally(2, 2))]).outcomes.get('a')).toBe('rejected');
  });

  it('is tied in either order', () => {
    const candidates = [candidate('a', tally(4, 0)), candidate('b', tally(5, 1))];
    for (const order of [candidates, candidates.toReversed()]) {
      expect([...decideRunoff(order).outcomes.values()]).toEqual(['tied', 'tied']);
    }
  });
});
