import { expect, it } from 'vitest';
import { cancelledLikes, type Toggle } from '../../src/conversion/likes.js';

/** Likes of one user, such as "+a0": up, by key a, in second 0. */
function togglesOf(events: string[]): Toggle[] {
  let standing = 0;
  return events.map(([sign, publicKey = '', second]) => {
    const vote = sign === '+' ? 1 : -1;
    standing = standing === vote ? 0 : vote;
    return { commentId: 1, publicKey, vote, timestamp: Number(second), standing };
  });
}

function kept(events: string[]): string[] {
  const toggles = togglesOf(events);
  const cancelled = cancelledLikes(toggles, () => 'one user');
  return events.filter((_, i) => !cancelled.has(toggles[i]!));
}

it.each([
  ['+a0 +a1 +a2', '+a0 +a1 +a2'],
  ['+a0 +b0', '+a0 +b0'],
  ['+a0 +a0', ''],
  ['+a0 +a0 +a0', '+a0'],
  ['+a0 -a0 +a0', '+a0'],
  ['+a0 +a1 +a1', '+a0'],
  // Without the pair alone, the downvote would stand.
  ['-a0 +a1 +a1', ''],
  ['+a0 +a1 -a2 +a3 +a3', '+a0 +a1'],
])('of "%s" keeps "%s"', (events, expected) => {
  expect(kept(events.split(' ')).join(' ')).toBe(expected);
});

it('keeps the standing of every run of up to six likes, and leaves no two equal', () => {
  const alphabet = ['+a0', '-a0', '+b0', '+a1', '-a1'];
  const standingOf = (events: string[]) => togglesOf(events).at(-1)?.standing ?? 0;
  const isDistinct = (events: string[]) => new Set(events).size === events.length;
  let runs: string[][] = [[]];
  for (let length = 1; length <= 6; length++) {
    runs = runs.flatMap((run) => alphabet.map((event) => [...run, event]));
    const wrong = runs.filter((run) => {
      const left = kept(run);
      if (isDistinct(run)) return left.length !== run.length;
      return !isDistinct(left) || standingOf(left) !== standingOf(run);
    });
    expect(wrong).toEqual([]);
  }
});

it('keeps voters and comments apart', () => {
  const like = { publicKey: 'a', commentId: 1, vote: 1, timestamp: 0, standing: 1 } as const;
  const likes = [like, { ...like, publicKey: 'b' }, { ...like, commentId: 2 }];
  const undoing = { ...like, standing: 0 };
  const cancelled = cancelledLikes<Toggle>([...likes, undoing], (key) => key);
  expect([...cancelled]).toEqual([like, undoing]);
});
