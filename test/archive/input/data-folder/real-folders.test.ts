/** Folders that the old server itself wrote, against what it answered before it was stopped. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { checkPath, type Report } from '../../../../src/index.js';
import { put } from '../../../support/archives.js';
import { realDataFolder } from '../../../support/data-folders.js';
import { readJson, scratch } from '../../../support/folders.js';
import { dataPath, describeRealData } from '../../../support/real-data.js';
import { run } from '../../../support/run.js';
import { codesOf } from '../../../support/scenario.js';

type Split = { inGit: number; onlyInJournals: number; total: number };
const STATUS: Record<string, number> = { unreviewed: 1, public: 2, censored: 3, archived: 4 };
/** In hex. The witness of each of these transactions is one input with an empty script. */
const WITNESS_LENGTH = 36;

function answersOf(name: string) {
  return readJson(dataPath('data-folders', name, 'expected.json'));
}

function evidenceOf(name: string): string {
  const folder = scratch();
  const raw: Record<string, string> = readJson(dataPath('data-folders', name, 'transactions.json'));
  const shards = new Map<string, string>();
  for (const id of Object.keys(raw).sort()) {
    const line = `${id} 01000100${raw[id].slice(8, -WITNESS_LENGTH)}\n`;
    shards.set(id.slice(0, 2), (shards.get(id.slice(0, 2)) ?? '') + line);
  }
  for (const [shard, lines] of shards) put(join(folder, 'transactions', `${shard}.txt`), lines);
  put(join(folder, 'evidence.json'), '{"formatVersion":1,"network":"testnet3"}\n');
  return folder;
}

function part(out: string, token: string, name: string) {
  return readJson(out, token.slice(0, 16), `${token.slice(0, 16)}-${name}.json`);
}

function expectTotals({ counts }: Report, totals: Record<string, Split>): void {
  expect(counts).toMatchObject({
    comments: totals.comments.total,
    likes: totals.likes.total,
    censors: totals.commentCensors.total,
    votes: totals.votes.total,
    liveLines: Object.values(totals).reduce((sum, split) => sum + split.onlyInJournals, 0),
  });
}

describeRealData("a proposal server's folder", () => {
  let folder: ReturnType<typeof realDataFolder>;
  let migration: Awaited<ReturnType<typeof folder.migrate>>;
  let evidence: string;
  beforeAll(async () => {
    [folder, evidence] = [realDataFolder('one/politeiad-data'), evidenceOf('one')];
    migration = await folder.migrate({ includeUnpublished: true, evidence });
  });

  it('gives every total, with no error and no warning', () => {
    const { report } = migration;
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], []]);
    expectTotals(report, answersOf('one').totals);
    expect(report.counts).toMatchObject({ proposals: 11, unpublished: 5 });
    // Each of the 14 versions, and the first text of the two unpublished records that were edited.
    expect(report.checks.author.verified).toBe(16);
  });

  it('gives each record with its status, tally and censored comments', () => {
    const { out, report } = migration;
    for (const expected of answersOf('one').records) {
      const { token, name, versions, status, tally, reason } = expected;
      const { outcomeIfFinal: outcome, ...votes } = tally ?? {};
      const vote = tally ? { tally: votes, outcome } : null;
      const summary = report.proposals.find((proposal) => proposal.token === token);
      expect(summary).toMatchObject({ name, versions, status, vote });

      const { record } = part(out, token, `v${versions}`);
      expect(record).toMatchObject({
        state: expected.state === 'vetted' ? 2 : 1,
        status: STATUS[status],
        censorshiprecord: { merkle: expected.merkle },
      });
      expect(record.files.length > 0).toBe(status !== 'censored');
      if (reason) expect(JSON.stringify(record.metadata)).toContain(reason);

      const comments: { commentid: number; deleted?: boolean; comment: string }[] = part(
        out,
        token,
        'comments',
      ).comments;
      const blanked = comments.filter(({ deleted, comment }) => deleted && !comment);
      expect(blanked.map(({ commentid }) => commentid)).toEqual(expected.censoredCommentIds ?? []);
      expect([
        comments.length,
        part(out, token, 'comment-votes').votes.length,
        part(out, token, 'votes').votes.length,
      ]).toEqual([expected.comments, expected.likes, expected.votes].map((of) => of?.total ?? 0));
    }
  });

  it('passes check, with all 82 signers', async () => {
    const require = ['voteSigner', 'anchorTransaction', 'receipt', 'output'] as const;
    const result = await checkPath(migration.out, { ...folder.options, evidence, require });
    expect(codesOf(result)).toEqual([]);
    for (const { checks } of [migration.report, result])
      expect(checks.voteSigner).toMatchObject({ verified: 82, failed: 0, unverifiable: 0 });
  });

  it('converts with its live comments and votes, and without its unpublished records', async () => {
    const out = join(scratch(), 'out');
    const args = ['convert', folder.home, ...folder.flags, '--evidence', evidence];
    expect((await run([...args, '--legacydir', out])).code).toBe(0);
    const published = answersOf('one').records.filter(
      ({ state }: { state: string }) => state === 'vetted',
    );
    expect(readdirSync(out)).toHaveLength(published.length);
    for (const { token, comments, votes, censoredCommentIds } of published) {
      const { CommentAdds, CommentDels, CastVotes } = readJson(out, `${token}.json`);
      const deleted = (CommentDels ?? []).map((del: { commentid: number }) => del.commentid);
      expect(deleted).toEqual(censoredCommentIds);
      expect(CommentAdds?.length ?? 0).toBe(comments.total);
      expect(CastVotes?.length ?? 0).toBe(votes.total);
    }
  });
});

describeRealData("a CMS server's folder", () => {
  it('migrates with every total, and passes check', async () => {
    const { migrate, options } = realDataFolder('cms/politeiad-data');
    const { out, report, written } = await migrate({ evidence: evidenceOf('cms') });
    const { totals, records } = answersOf('cms');
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], []]);
    expectTotals(report, totals);
    expect(written).toEqual(records.map(({ token }: { token: string }) => token).sort());
    for (const { token, comments, merkle } of records) {
      expect(part(out, token, 'comments').comments).toHaveLength(comments.total);
      expect(part(out, token, 'v1').record.censorshiprecord.merkle).toBe(merkle);
    }
    const result = await checkPath(out, { ...options, require: ['author', 'comment', 'output'] });
    expect(codesOf(result)).toEqual([]);
  });
});

describeRealData('a server that was stopped at work', () => {
  it.each([
    ['mid-submit', { '590c': 'public', '6658': 'public' }],
    ['mid-publish', { '0505': 'unreviewed', '590c': 'public', '6658': 'public', a9d2: 'censored' }],
    ['mid-vote-flush', { '0505': 'public', '590c': 'public', '6658': 'public', a9d2: 'censored' }],
    ['mid-anchor', { '0505': 'public', '590c': 'public', '6658': 'public', a9d2: 'censored' }],
  ])('%s migrates each record once, with a warning', async (name, statuses) => {
    const { migrate, options } = realDataFolder(`stopped/${name}`);
    const { out, report, written } = await migrate({ includeUnpublished: true });
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], ['copy.interrupted']]);
    const found = report.proposals.map(({ token, status }) => [token.slice(0, 4), status]);
    expect(found.map(String)).toEqual(Object.entries(statuses).map(String).sort());
    expect(written).toHaveLength(found.length);
    expect(codesOf(await checkPath(out, options))).toEqual([]);
  });
});
