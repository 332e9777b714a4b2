import { expect, it } from 'vitest';
import { bar, voteLines } from '../../../src/cli/show/vote.js';

it('draws a narrow miss short of the mark, and a narrow pass up to it', () => {
  expect(bar(0.5999, 0.6, false)).toBe(`${'█'.repeat(23)}░|${'░'.repeat(16)}`);
  // The server rounds the pass mark down, so 1 of 2 votes meets 60%.
  expect(bar(0.5, 0.6, true)).toBe(`${'█'.repeat(24)}|${'░'.repeat(16)}`);
});

it('keeps its width under any terms', () => {
  expect([bar(0, 0, false), bar(3, 9, false), bar(1, 1, true)].map(({ length }) => length)).toEqual(
    [41, 41, 41],
  );
});

const VOTE = {
  ...{ outcome: 'approved', vote_type: 'standard', vote_ended: true, vote_terms_signed: true },
  ...{ yes: 5999, no: 4001, total_votes: 10_000, approval: 0.5999, options: [], repeated_votes: 0 },
  ...{ eligible: 20_000, turnout: 0.5, quorum: 4000, quorum_met: true, quorum_percentage: 20 },
  ...{ pass: 5000, pass_met: true, pass_percentage: 50, vote_ended_at: '2020-01-01T00:00:00Z' },
};

it.each([
  [{}, /59\.9%, pass mark met[^]*Outcome +approved$/],
  [{ vote_ended: false }, /none yet: the vote is unfinished/],
  [{ vote_ended: null }, /approved so far: the vote may be unfinished/],
  [{ vote_ended: null, vote_ended_at: null }, /does not show whether the vote had ended/],
  [{ outcome: 'undetermined', vote_ended: false }, /Outcome +undetermined/],
  [{ outcome: 'rejected', vote_type: 'runoff' }, /met both marks, but did not win the runoff/],
  [{ eligible: null, quorum: null }, /the quorum is unknown/],
  [{ vote_terms_signed: false }, /No signature covers/],
])('claims no more of an outcome than %j allows', (cells, words) => {
  expect(voteLines({ vote: { ...VOTE, ...cells } } as never, Infinity).join('\n')).toMatch(words);
});
