import { describe, expect, it } from 'vitest';
import type { VerifiedVoting } from '../../../src/governance/verified-proposal.js';
import { chainClock, endCells } from '../../../src/tables/rows/vote-end.js';

const DAY = 86_400;
const START = Date.parse('2020-01-01T00:00:00Z') / 1000;
const voting = {
  start: { duration: 2016 },
  snapshot: { endHeight: 12_016 },
  started: { commit: '', time: START },
} as VerifiedVoting;
const after = (days: number) => chainClock('mainnet', START + days * DAY, []);

describe("a vote's end", () => {
  it.each([
    [1, false],
    [5.5, false],
    [6.5, null],
    [8, null],
    [9, true],
  ])('is estimated: %d days into a week, that it has come is %s', (days, ended) => {
    expect(endCells(voting, 0, after(days))).toEqual({
      vote_ended: ended,
      vote_ended_at: '2020-01-08T00:00:00Z',
      vote_ended_at_estimated: true,
    });
  });

  it('is not estimated before its last vote, or after a copy that has passed it', () => {
    expect(endCells(voting, START + 8 * DAY, after(9)).vote_ended_at).toBe('2020-01-09T00:00:00Z');
    const fast = chainClock('mainnet', START + DAY, [{ height: 12_016, time: undefined }]);
    expect(endCells(voting, 0, fast)).toMatchObject({
      vote_ended: true,
      vote_ended_at: '2020-01-02T00:00:00Z',
    });
  });

  it('is never denied by a copy with live lines, whose server ran on after its last commit', () => {
    const ended = (of: VerifiedVoting, days: number) =>
      endCells(of, 0, { ...after(days), hasLiveLines: true }).vote_ended;
    expect([1, 9].map((days) => ended(voting, days))).toEqual([null, true]);
    const closed = { ...voting, closedAt: START + 7.5 * DAY };
    expect([7.4, 7.5].map((days) => ended(closed, days))).toEqual([null, true]);
  });

  it('is exact with a header, which can be later than the copy', () => {
    const closed = { ...voting, closedAt: START + 7.5 * DAY };
    expect(endCells(closed, 0, after(7.5))).toEqual({
      vote_ended: true,
      vote_ended_at: '2020-01-08T12:00:00Z',
      vote_ended_at_estimated: false,
    });
    expect(endCells(closed, 0, after(7.4)).vote_ended).toBe(false);
    expect(endCells(closed, 0, chainClock('mainnet', undefined, [])).vote_ended).toBeNull();
  });

  it.each([
    [12_015, null],
    [12_016, true],
  ])('is told without history by a later height: %d gives %s', (height, ended) => {
    const clock = chainClock('mainnet', undefined, [{ height, time: undefined }]);
    expect(endCells({ ...voting, started: undefined }, 0, clock)).toEqual({
      vote_ended: ended,
      vote_ended_at: null,
      vote_ended_at_estimated: null,
    });
  });

  it("goes by the archive's own pace on another network, if that spans enough blocks", () => {
    const over = (blocks: number) =>
      chainClock('simnet', START + 60, [
        { height: 10_000, time: START },
        { height: 10_000 - blocks, time: START - blocks * 150 },
      ]);
    expect(endCells(voting, 0, over(300))).toMatchObject({
      vote_ended: false,
      vote_ended_at: '2020-01-04T12:00:00Z',
    });
    expect(endCells(voting, 0, over(20))).toMatchObject({ vote_ended: null, vote_ended_at: null });
  });
});
