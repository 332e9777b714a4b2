import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Row } from '../../src/index.js';
import { DEFAULT_TABLES, LATER_KEYS, TABLE_NAMES } from '../../src/tables/names.js';
import { columnsOf } from '../../src/tables/tables.js';
import { CENSORED_TEXT } from '../builder/index.js';
import { readJson, sha256Of } from '../support/folders.js';
import { standardArchive } from '../support/scenario.js';
import {
  csvOf,
  database,
  exported,
  filesHolding,
  linesOf,
  violations,
} from '../support/exports.js';

const built = standardArchive();
const { tokens, truth } = built;
let bare: string;
let full: string;
let notes: string[];

beforeAll(async () => {
  const format = ['jsonl', 'csv', 'parquet'] as const;
  ({ out: bare, notes } = await exported(built, { format, tables: TABLE_NAMES, exact: true }));
  full = (await exported(built, { format: 'jsonl', tables: TABLE_NAMES, evidence: built.evidence }))
    .out;
});

const of = <T extends { token: string }>(rows: T[], token: string): T[] =>
  rows.filter((row) => row.token === token);
const proposal = (token: string): Row<'proposals'> => of(linesOf(bare, 'proposals'), token)[0]!;

describe('the rows', () => {
  it('give each proposal its tally and outcome', () => {
    for (const { token, name, status, versions, comments, likes, vote } of Object.values(
      truth.proposals,
    )) {
      expect(proposal(token)).toMatchObject({
        name,
        status,
        version_count: versions,
        comment_count: comments,
        like_count: likes,
        outcome: vote?.outcome ?? null,
        yes: vote ? (vote.tally.yes ?? 0) : null,
        no: vote ? (vote.tally.no ?? 0) : null,
        repeated_votes: vote ? vote.ballotLines - vote.votes : null,
      });
    }
    expect(proposal(tokens.edited)).toMatchObject({
      eligible: 20,
      turnout: 0.8,
      approval: 0.75,
      quorum: 4,
      pass: 9,
    });
    expect(proposal(tokens.emptyBallot)).toMatchObject({
      turnout: 0,
      approval: null,
      quorum_met: false,
    });
    expect(proposal(tokens.runoffTiedA)).toMatchObject({
      outcome: 'tied',
      rfp_token: tokens.rfpTied,
    });
    expect(proposal(tokens.rfpTied)).toMatchObject({
      is_rfp: true,
      rfp_deadline: expect.stringMatching(/^2018-/),
    });
  });

  it('hold a ticket once, though it voted twice', () => {
    const votes = of(linesOf(bare, 'votes'), tokens.untidyBallot);
    expect(proposal(tokens.untidyBallot).repeated_votes).toBeGreaterThan(0);
    expect(new Set(votes.map(({ ticket }) => ticket)).size).toBe(votes.length);
    expect(linesOf(bare, 'votes')).toHaveLength(truth.counts.votes);
    const uncounted = votes.filter(({ choice }) => choice === null);
    expect(uncounted.map(({ vote_bit }) => vote_bit)).toEqual([expect.stringMatching(/^0/)]);
  });

  it('call a signer verified only with the evidence', () => {
    const without = linesOf(bare, 'votes');
    expect(new Set(without.map((vote) => vote.signer_check))).toEqual(new Set(['unverifiable']));
    expect(new Set(without.map((vote) => vote.corroborated))).toEqual(new Set([true, false]));
    for (const vote of linesOf(full, 'votes')) {
      expect(vote).toMatchObject({
        signer_check: 'verified',
        address: truth.addresses[vote.ticket],
      });
    }
    const checks = (out: string) =>
      new Set(linesOf(out, 'anchors').map((a) => a.transaction_check));
    expect(checks(bare)).toEqual(new Set(['unverifiable', null]));
    expect(checks(full)).toEqual(new Set(['verified', null]));
  });

  it('say what the earliest formats did not sign', () => {
    expect(proposal(tokens.earliest)).toMatchObject({
      vote_start_check: 'verified',
      vote_terms_signed: false,
    });
    expect(proposal(tokens.edited).vote_terms_signed).toBe(true);
    expect(of(linesOf(bare, 'status_changes'), tokens.earliest)[0]?.signature_check).toBe(
      'unverifiable',
    );
    expect(of(linesOf(bare, 'authorizations'), tokens.earliest)[0]?.action_signed).toBe(false);
  });

  it('give scores by key with derived ids, and by user with looked-up ones', () => {
    for (const [out, scores] of [
      [bare, 'scoresByKey'],
      [full, 'scoresByUser'],
    ] as const) {
      const likes = linesOf(out, 'likes');
      for (const { token, comment_id: id, up, down, score, user_id_derived } of linesOf(
        out,
        'comments',
      )) {
        expect({ up, down, score }).toEqual(
          truth.proposals[token]?.[scores][id] ?? { up: 0, down: 0, score: 0 },
        );
        const own = of(likes, token).filter((like) => like.comment_id === id);
        expect(own.reduce((sum, { change }) => sum + change, 0)).toBe(score);
        expect(user_id_derived).toBe(out === bare);
      }
    }
    const alice = linesOf(full, 'participants').find(({ username }) => username === 'alice');
    expect(alice?.public_keys.split(' ')).toHaveLength(2);
    expect(alice).toMatchObject({ comments: 4, likes: 4, censors: 0 });
  });

  it('thread comments, and keep a parent id that names nothing', () => {
    const rows = of(linesOf(bare, 'comments'), tokens.discussed);
    expect(rows.map((c) => [c.parent_id, c.depth, c.stated_parent]).slice(0, 7)).toEqual([
      [null, 0, null],
      [1, 1, null],
      [2, 2, null],
      [null, 0, null],
      [null, 0, null],
      [null, 0, '99'],
      [null, 0, 'abc'],
    ]);
    expect(rows[7]).toMatchObject({
      censored: true,
      text: null,
      censor_reason: 'Spam & <advertising>',
      censor_signature_check: 'verified',
    });
  });

  it('follow a ballot commit by commit, and hold overwritten authorizations', () => {
    const steps = of(linesOf(bare, 'vote_timeline'), tokens.edited);
    expect(steps.map((s) => [s.new_yes, s.new_no, s.cumulative_votes])).toEqual([
      [5, 1, 6],
      [4, 2, 12],
      [3, 1, 16],
    ]);
    const times = built.server.proposals.get(tokens.edited)?.ballot.map(({ time }) => time);
    expect(
      of(linesOf(bare, 'votes'), tokens.edited).map(({ time }) => Date.parse(time ?? '') / 1000),
    ).toEqual(times);
    expect(of(linesOf(bare, 'authorizations'), tokens.edited)).toMatchObject(
      truth.proposals[tokens.edited]!.authorizations,
    );
    expect(of(linesOf(bare, 'comments'), tokens.unanchored)).toMatchObject([
      { anchor: null, anchored_at: null },
    ]);
    expect(linesOf(bare, 'anchors').filter((a) => a.confirmed)).toHaveLength(
      truth.history.confirmedAnchors,
    );
  });

  it('count the likes that stand, apart from the clicks', () => {
    const scores = Object.values(truth.proposals[tokens.discussed]!.scoresByKey);
    const row = proposal(tokens.discussed);
    expect([row.standing_likes, row.standing_dislikes]).toEqual(
      (['up', 'down'] as const).map((side) => scores.reduce((sum, score) => sum + score[side], 0)),
    );
    expect(row.like_count).toBeGreaterThan(row.standing_likes + row.standing_dislikes);
    for (const column of ['standing_likes', 'standing_dislikes'] as const) {
      const [byUser, byProposal] = (['participants', 'proposals'] as const).map((table) =>
        linesOf(full, table).reduce((sum, one) => sum + one[column], 0),
      );
      expect(byUser).toBe(byProposal);
    }
  });

  it('tell a vote that was still running from one that had ended, and keep its outcome', () => {
    expect(proposal(tokens.belowQuorum)).toMatchObject({
      vote_ended: true,
      vote_ended_at_estimated: true,
    });
    const running = proposal(tokens.runoffMostNet);
    expect(running).toMatchObject({ outcome: 'approved', vote_ended: false, vote_opened_at: null });
    const days =
      (Date.parse(running.vote_ended_at!) - Date.parse(running.vote_started_at!)) / 864e5;
    expect(days).toBeCloseTo(7, 1);
    expect(proposal(tokens.quiet)).toMatchObject({ vote_ended: null, snapshot_check: null });
    const named = [tokens.runoffMostNet, tokens.runoffMostYes].sort().map((t) => t.slice(0, 7));
    expect(notes).toEqual([expect.stringMatching(`^2 votes are unfinished.*${named.join(', ')}`)]);
  });

  it('give each ticket what it was eligible for and what it did', async () => {
    const query = await database(bare, 'parquet');
    expect(
      await query('select token, count(*) as n from eligible_tickets group by all order by 1'),
    ).toEqual(
      await query('select token, eligible as n from proposals where eligible > 0 order by 1'),
    );
    expect(
      await query('select token, ticket from eligible_tickets where voted order by all'),
    ).toEqual(
      await query(
        "select token, ticket from votes where eligibility_check = 'verified' order by all",
      ),
    );
    expect(await query('from tickets order by ticket')).toEqual(
      await query(`select ticket, coalesce(e, 0) as proposals_eligible, coalesce(v, 0) as proposals_voted,
          first_vote_at, last_vote_at, address, signer_check
        from (select ticket, count(*) as e from eligible_tickets group by all) full join
          (select ticket, count(*) as v, min(time) as first_vote_at, max(time) as last_vote_at,
            min(address) as address, min(signer_check) as signer_check from votes group by all) using (ticket)
        order by ticket`),
    );
    const voters = linesOf(full, 'tickets').filter(({ proposals_voted: n }) => n > 0);
    expect(voters.length).toBeGreaterThan(10);
    for (const { ticket, address, signer_check } of voters) {
      expect([address, signer_check]).toEqual([truth.addresses[ticket], 'verified']);
    }
  });

  it.each(['proposals', 'participants', 'anchors'] as const)(
    'of %s have their later columns last, and fit the schema without them',
    (table) => {
      const cells = Object.entries(linesOf(bare, table)[0]!);
      const first = cells.filter(([name]) => !LATER_KEYS.includes(name));
      expect(first.length).toBe({ proposals: 44, participants: 14, anchors: 10 }[table]);
      expect(cells.slice(0, first.length)).toEqual(first);
      expect(violations(`row-${table}`, Object.fromEntries(first))).toEqual([]);
    },
  );

  it.each(TABLE_NAMES)('of %s have the defined columns, in order, and fit the schema', (table) => {
    const rows = [...linesOf(bare, table), ...linesOf(full, table)];
    expect(rows.length).toBeGreaterThan(0);
    const names = columnsOf(table).map(({ name }) => name);
    for (const row of rows) {
      expect(Object.keys(row)).toEqual(names);
      expect(violations(`row-${table}`, row)).toEqual([]);
    }
    expect(violations(`row-${table}`, { ...rows[0], [names[0]!]: 7 })).not.toEqual([]);
  });
});

/** Frictionless' own reader, which casts every cell and holds it to the constraints and keys. */
function frictionless(out: string) {
  const { Package } = createRequire(import.meta.url)('datapackage');
  return Package.load(join(out, 'datapackage.json'));
}

describe('the formats', () => {
  it('Parquet holds the same values as JSON Lines, and no censored text', async () => {
    const query = await database(bare, 'parquet');
    for (const table of TABLE_NAMES)
      expect(await query(`from ${table}`)).toEqual(linesOf(bare, table));
    expect(await query('select distinct typeof(time) as t from votes')).toEqual([
      { t: 'TIMESTAMP WITH TIME ZONE' },
    ]);
    expect(filesHolding(bare, CENSORED_TEXT)).toEqual([]);
  });

  it('exact CSV holds the same values as JSON Lines', () => {
    for (const table of TABLE_NAMES) {
      const asText = linesOf(bare, table).map((row) =>
        Object.fromEntries(
          Object.entries(row).map(([name, value]) => [
            name,
            typeof value === 'boolean' ? String(value).toUpperCase() : String(value ?? ''),
          ]),
        ),
      );
      expect(csvOf(bare, table)).toEqual(asText);
    }
  });

  it('share one data package, in which a reference stays within its format', async () => {
    const { valid, resourceNames, descriptor } = await frictionless(bare);
    expect([valid, new Set(resourceNames).size]).toEqual([true, 3 * TABLE_NAMES.length]);
    const referredBy = (resource: string): string[] =>
      descriptor.resources
        .find(({ name }: { name: string }) => name === resource)
        .schema.foreignKeys.map(
          (key: { reference: { resource: string } }) => key.reference.resource,
        );
    expect(referredBy('votes')).toEqual(['proposals', 'tickets']);
    expect(referredBy('votes-parquet')).toEqual(['proposals-parquet', 'tickets-parquet']);
  });

  it('CSV keeps formulas as text, and its data package is true', async () => {
    const { out, notes } = await exported(built, { format: 'csv' });
    expect(notes[0]).toMatch(/^For Excel, add --bom: .*comments\.csv/);
    const dataPackage = await frictionless(out);
    expect(dataPackage.errors).toEqual([]);
    for (const table of DEFAULT_TABLES) {
      const rows = await dataPackage.getResource(table).read({ relations: true });
      expect(rows, table).toHaveLength(linesOf(bare, table).length);
    }
    const hostile = csvOf(out, 'comments').filter(({ token }) => token === tokens.hostile);
    expect(hostile.slice(1, 6).map(({ text }) => text)).toEqual([
      "'=1+1",
      "'+SUM(A1:A9)",
      "'-2+3",
      "'@SUM(1,2)",
      "'\t=1+1",
    ]);
    const query = await database(out);
    expect(await query('select min(score) as least from comments')).toEqual([{ least: -1 }]);
    expect(await query("select name from proposals where name like '=%'")).toEqual([]);

    const { resources } = readJson(out, 'datapackage.json');
    expect(resources.map(({ name }: { name: string }) => name)).toEqual(DEFAULT_TABLES);
    for (const { name, path, hash, bytes, schema } of resources) {
      expect([hash, bytes]).toEqual([
        `sha256:${sha256Of(join(out, path))}`,
        statSync(join(out, path)).size,
      ]);
      expect(schema.fields.map((field: { name: string }) => field.name)).toEqual(
        Object.keys(csvOf(out, name)[0]!),
      );
      expect(
        await query(
          `select count(*) from ${name} group by ${schema.primaryKey} having count(*) > 1`,
        ),
      ).toEqual([]);
      for (const { fields, reference } of schema.foreignKeys ?? []) {
        const known = `select ${reference.fields} from ${reference.resource}`;
        expect(await query(`from ${name} where ${fields} not in (${known})`)).toEqual([]);
      }
    }
    expect(resources[4].schema.foreignKeys).toHaveLength(3);
  });
});
