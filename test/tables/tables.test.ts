import { statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Row } from '../../src/index.js';
import { TABLE_NAMES } from '../../src/tables/names.js';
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

beforeAll(async () => {
  bare = (await exported(built, { format: 'jsonl' })).out;
  full = (await exported(built, { format: 'jsonl', evidence: built.evidence })).out;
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

describe('the formats', () => {
  it('Parquet holds the same values as JSON Lines, and no censored text', async () => {
    const query = await database((await exported(built, { format: 'parquet' })).out);
    for (const table of TABLE_NAMES)
      expect(await query(`from ${table}`)).toEqual(linesOf(bare, table));
    expect(await query('select distinct typeof(time) as t from votes')).toEqual([
      { t: 'TIMESTAMP WITH TIME ZONE' },
    ]);
    expect(filesHolding(bare, CENSORED_TEXT)).toEqual([]);
  });

  it('exact CSV holds the same values as JSON Lines', async () => {
    const { out } = await exported(built, { format: 'csv', exact: true });
    for (const table of TABLE_NAMES) {
      const asText = linesOf(bare, table).map((row) =>
        Object.fromEntries(
          Object.entries(row).map(([name, value]) => [
            name,
            typeof value === 'boolean' ? String(value).toUpperCase() : String(value ?? ''),
          ]),
        ),
      );
      expect(csvOf(out, table)).toEqual(asText);
    }
  });

  it('CSV keeps formulas as text, and its data package is true', async () => {
    const { out } = await exported(built, { format: 'csv' });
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
    expect(resources.map(({ name }: { name: string }) => name)).toEqual(TABLE_NAMES);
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
