import { expect, it } from 'vitest';
import type { Finding, Row } from '../../src/index.js';
import { reasonForLosing, runoffOf } from '../../src/tables/runoff.js';

type Cells = Partial<Row<'proposals'>>;

const submission = (cells: Cells) =>
  ({
    ...{ token: 'a', rfp_token: 'rfp', status: 'public', vote_type: 'runoff', vote_ended: true },
    ...{ outcome: 'rejected', yes: 4, no: 1, quorum_met: true, pass_met: true },
    ...cells,
  }) as Row<'proposals'>;
const runoff = (rows: Cells[], findings: Partial<Finding>[] = [], isWhole = true) =>
  runoffOf('rfp', rows.map(submission), { findings: findings as Finding[] }, isWhole);
const UNVOTED: Cells = { vote_type: null, outcome: null, yes: null, no: null };

it.each<[Cells, string | undefined]>([
  [{}, 'another had more net votes'],
  [{ no: 4 }, 'no more yes than no'],
  [{ pass_met: false }, 'below the pass mark'],
  [{ quorum_met: false, pass_met: false }, 'below quorum'],
  [{ status: 'archived', yes: 9 }, 'abandoned'],
  [{ outcome: 'tied' }, 'shares the most net votes'],
  [UNVOTED, 'not in the runoff'],
  [{ outcome: 'approved' }, undefined],
  [{ outcome: 'undetermined', quorum_met: false }, undefined],
  [{ vote_ended: false, quorum_met: false }, undefined],
])('gives the reason that follows from %j', (cells, reason) => {
  expect(reasonForLosing(submission(cells), runoff([cells, {}]))).toBe(reason);
});

it('takes the winner from the outcomes, whatever the tallies', () => {
  const { winner, submissions } = runoff([
    { token: 'few', yes: 2 },
    { token: 'abandoned', yes: 9, status: 'archived' },
    { token: 'winner', outcome: 'approved' },
    { token: 'of another', rfp_token: 'other', outcome: 'approved' },
  ]);
  expect(winner?.token).toBe('winner');
  expect(submissions.map(({ token }) => token)).toEqual(['winner', 'abandoned', 'few']);
});

it.each<[Cells, string]>([
  [{ outcome: 'undetermined' }, 'cannot be decided'],
  [{ outcome: 'approved', vote_ended: false }, 'is unfinished'],
  [{ outcome: 'tied' }, 'is a tie'],
  [{ outcome: 'approved', vote_type: 'standard' }, 'No runoff was started'],
  [{}, 'None of these won'],
])('names no winner for %j', (cells, words) => {
  const { winner, result } = runoff([cells]);
  expect([winner, result]).toEqual([undefined, expect.stringContaining(words)]);
});

it('says that nobody won, or that none was submitted, only where that is known', () => {
  expect(runoff([{}], [{ code: 'runoff.noWinner', token: 'a' }]).result).toContain('has no winner');
  expect(runoff([{}], [{ code: 'runoff.noWinner', token: 'b' }]).result).toContain('None of these');
  expect([runoff([]).result, runoff([], [], false).result]).toEqual([
    'No submission was published.',
    'No submission was found.',
  ]);
});
