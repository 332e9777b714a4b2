/** Runs the queries of docs/guides/study.md on the export that the page asks for. */
import { describe, expect, it } from 'vitest';
import type { TableName } from '../../src/index.js';
import { database, exported, type Source } from '../support/exports.js';
import { blocksOf, readPage } from '../support/manual.js';
import { cloneReal, describeRealData, expectedOf } from '../support/real-data.js';
import { standardArchive } from '../support/scenario.js';

type Rows = Record<string, number>[];

const PAGE = 'docs/guides/study.md';
const sum = (rows: readonly Partial<Rows[number]>[], column: string): number =>
  rows.reduce((all, row) => all + (row[column] ?? 0), 0);

async function studiesOf(source: Source) {
  const tables = /--tables (\S+)/.exec(readPage(PAGE))![1]!.split(',') as TableName[];
  const { out } = await exported(source, { format: 'parquet', tables });
  const query = await database(out);
  const results: Rows[] = [];
  for (const sql of blocksOf(PAGE, 'sql')) {
    results.push(await query(sql.replaceAll("'tables/", `'${out}/`)));
  }
  expect(results).toHaveLength(7);
  const [recount, years, quorums, early, overlap, users, shares] = results;
  return { query, recount, years, quorums, early, overlap, users, shares };
}

describe('the six studies', () => {
  it('give what the standard scenario did', async () => {
    const { archive, options, evidence, truth } = standardArchive();
    const studies = await studiesOf({ archive, options: { ...options, evidence } });
    expect(studies.recount).toContainEqual({
      name: 'Marketing and events plan',
      outcome: 'approved',
      yes: 12,
      no: 4,
    });
    expect(studies.recount).toContainEqual({
      name: 'Started, with no ballot',
      outcome: 'rejected',
      yes: 0,
      no: 0,
    });
    expect(sum(studies.years, 'proposals')).toBe(truth.counts.proposals);
    expect(studies.quorums).toContainEqual({
      name: 'Too few votes',
      outcome: 'rejected',
      yes_12: true,
      yes_16: false,
      net_12: true,
    });
    expect(studies.early).toContainEqual({
      name: 'Marketing and events plan',
      early_votes: 6,
      early_approval: 0.833,
      later_approval: 0.7,
    });
    expect(studies.overlap).toContainEqual(expect.objectContaining({ both_voted: 9 }));
    expect(studies.users).toContainEqual(
      expect.objectContaining({ person: 'alice', keys: 2, comments: 4 }),
    );
    expect(sum(studies.shares, 'votes')).toBe(truth.counts.votes);
  });
});

describeRealData('the six studies on the testnet archive', () => {
  it('agree with a separate reading of it, as does eligible_tickets', async () => {
    const { counts, tallies, scores } = expectedOf('testnet3');
    const source = {
      archive: cloneReal('testnet3'),
      options: { network: 'testnet3', jobs: 1 },
    } as const;
    const { query, recount, years, quorums, early, overlap, users, shares } =
      await studiesOf(source);
    const votes = Object.entries<Rows[number]>(tallies).sort();

    expect(
      await query(
        'select token, count(*) as n, count(*) filter (voted) as voted from eligible_tickets group by 1 order by 1',
      ),
    ).toEqual(
      votes.map(([token, { eligible, yes = 0, no = 0 }]) => ({
        token,
        n: eligible,
        voted: yes + no,
      })),
    );
    expect([recount.length, recount.filter(({ yes, no }) => yes + no === 0).length]).toEqual([
      39, 12,
    ]);
    expect(['proposals', 'votes', 'comments'].map((column) => sum(years, column))).toEqual([
      counts.proposals,
      counts.votes,
      counts.comment,
    ]);
    expect([quorums.length, quorums.filter((row) => row.yes_12).length]).toEqual([35, 1]);
    expect(early).toHaveLength(votes.filter(([, { yes, no }]) => yes || no).length);
    expect(overlap[0]).toMatchObject({ both_voted: 111 });
    const likes = Object.values<Record<string, Rows[number]>>(scores).flatMap(Object.values);
    expect(['comments', 'score', 'likes_given'].map((column) => sum(users, column))).toEqual([
      counts.comment,
      sum(likes, 'up') - sum(likes, 'down'),
      sum(likes, 'up'),
    ]);
    expect([sum(shares, 'votes'), sum(shares, 'chances')]).toEqual([
      counts.votes,
      sum(Object.values(tallies), 'eligible'),
    ]);
  });
});
