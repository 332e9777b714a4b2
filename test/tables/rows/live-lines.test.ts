/** The tables and the site of a data folder that the real old server wrote. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { migrateArchive } from '../../../src/index.js';
import { EXPORT_FORMATS, TABLE_NAMES } from '../../../src/tables/names.js';
import { csvOf, database, documentsOf, exported, filesHolding } from '../../support/exports.js';
import { flatten, linesOf, reported, violations, type Source } from '../../support/exports.js';
import { readJson, scratch } from '../../support/folders.js';
import { dataPath, describeRealData } from '../../support/real-data.js';

type Lines = { inGit: number; onlyInJournals: number; total: number } | undefined;
interface Expected extends Record<'comments' | 'likes' | 'commentCensors' | 'votes', Lines> {
  token: string;
  label: string;
  name: string;
  state: string;
  tally?: { yes: number; no: number };
}

const EVERYTHING = { format: EXPORT_FORMATS, tables: TABLE_NAMES };

describeRealData("a server's data folder", () => {
  let source: Source;
  let records: Expected[];
  let out: string;
  const record = (label: string): Expected => records.find((one) => one.label === label)!;

  beforeAll(async () => {
    const folder = scratch();
    execFileSync('tar', ['-xf', dataPath('data-folders/one/politeiad-data.tar.gz'), '-C', folder]);
    const expected = readJson(dataPath('data-folders/one'), 'expected.json');
    records = expected.records;
    const options = { network: 'testnet3', serverKey: expected.serverPublicKey, jobs: 1 } as const;
    source = { archive: join(folder, 'politeiad'), options };
    ({ out } = await exported(source, { ...EVERYTHING, includeUnpublished: true }));
  });

  it('has the totals of the server, and tells the live lines among them', () => {
    const rows = linesOf(out, 'proposals');
    expect(rows).toHaveLength(11);
    for (const { token, comments, likes, commentCensors, votes, tally } of records) {
      const live = [comments, likes, commentCensors, votes].map((n) => n?.onlyInJournals ?? 0);
      expect(rows.find((row) => row.token === token)).toMatchObject({
        comment_count: comments?.total ?? 0,
        like_count: likes?.total ?? 0,
        censored_count: commentCensors?.total ?? 0,
        yes: tally?.yes ?? null,
        no: tally?.no ?? null,
        live_lines: live.reduce((a, b) => a + b),
        live_votes: votes?.onlyInJournals ?? 0,
      });
    }
  });

  it('gives live votes no commit, time or anchor, in a timeline that adds up to the tally', () => {
    const { vote, votes, comments } = readJson(out, `proposals/${record('voting').token}.json`);
    const undated = { commit: null, time: null };
    expect(votes[24]).toMatchObject({ commit: expect.any(String), time: expect.any(String) });
    expect(votes.slice(25)).toMatchObject(Array(17).fill(undated));
    expect(vote.timeline.at(-1)).toMatchObject({
      ...undated,
      anchor: null,
      new_votes: 17,
      cumulative_yes: 21,
      cumulative_no: 21,
    });
    const unanchored = flatten(comments).filter(({ anchor }) => anchor === null);
    expect(unanchored.map(({ comment_id }) => comment_id).sort()).toEqual([4, 5]);
    expect(vote).toMatchObject({ last_vote_at: null, vote_ended: null });
    expect(readJson(out, `proposals/${record('approved').token}.json`).vote.vote_ended).toBe(true);
  });

  it('exports its unpublished records in every format, as the schemas describe them', async () => {
    expect(violations('export-index', readJson(out, 'index.json'))).toEqual([]);
    expect(violations('report', readJson(out, 'report.json'))).toEqual([]);
    expect(documentsOf(out).flatMap((one) => violations('export-proposal', one))).toEqual([]);
    const parquet = await database(out, '.parquet');
    for (const table of TABLE_NAMES) {
      const rows = linesOf(out, table);
      expect(rows.flatMap((row) => violations(`row-${table}`, row))).toEqual([]);
      expect(await parquet(`from ${table}`)).toEqual(rows);
      expect(csvOf(out, table)).toHaveLength(rows.length);
    }
    expect(filesHolding(out, 'TEXT-unreviewed-late')).toEqual(
      expect.arrayContaining(['versions.csv', 'versions.jsonl']),
    );
  });

  it("exports a censored record's text only when asked", async () => {
    const censoredTexts = async (folder: string) =>
      (await database(folder, '.parquet'))("from versions where text like '%TEXT-censored%'");
    expect(filesHolding(out, 'TEXT-censored')).toEqual([]);
    expect(await censoredTexts(out)).toEqual([]);
    const asked = { ...EVERYTHING, includeUnpublished: true, includeCensored: true };
    const whole = (await exported(source, asked)).out;
    expect(await censoredTexts(whole)).toHaveLength(2);
    expect(documentsOf(whole).flatMap((one) => violations('export-proposal', one))).toEqual([]);
  });

  it('has the same tables after it is migrated', async () => {
    const archive = scratch();
    await migrateArchive(source.archive, {
      ...source.options,
      includeUnpublished: true,
      out: archive,
    });
    const again = await exported(
      { ...source, archive },
      { format: 'jsonl', includeUnpublished: true },
    );
    for (const table of ['proposals', 'votes', 'vote_timeline', 'comments', 'versions'] as const)
      expect(linesOf(again.out, table)).toEqual(linesOf(out, table));
  });

  it('gives a site that counts live lines, and has only the number of unpublished records', async () => {
    const site = (await reported(source)).out;
    const read = (path: string): string => readFileSync(join(site, path), 'utf8');
    expect(read('index.html')).toMatch(/39 journal lines[^]*5 unpublished records/);
    for (const { token, name, label } of records.filter(({ state }) => state === 'unvetted')) {
      for (const secret of [token.slice(0, 7), name, `TEXT-${label}`])
        expect(filesHolding(site, secret)).toEqual([]);
    }
    const page = read(`proposals/${record('voting').token}.html`).replaceAll('&quot;', '"');
    expect(page).toMatch(/22 journal lines.*including 17 votes/);
    expect(page).toContain('{"x":42,"yes":21,"no":21,"total":42}]');
    expect(page).toContain('may be unfinished');
    expect(page).not.toMatch(/still running|>Ended</);
    expect(read(`proposals/${record('approved').token}.html`)).not.toContain('never reached git');
  });
});
