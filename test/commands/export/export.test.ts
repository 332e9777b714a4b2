import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  migrateArchive,
  openArchive,
  type Progress,
  type ProposalDocument,
} from '../../../src/index.js';
import { CENSORED_TEXT, LegacyServer } from '../../builder/index.js';
import { cli } from '../../support/cli.js';
import { alter, hashesOf, readJson, scratch } from '../../support/folders.js';
import { standardArchive, written } from '../../support/scenario.js';
import {
  csvOf,
  documentsOf,
  exported,
  filesHolding,
  flatten,
  linesOf,
  reported,
  violations,
} from '../../support/exports.js';

/** Two votes by the same tickets, a censored comment, and whatever `more` adds. */
function small(more?: (server: LegacyServer, token: string) => void, git = true) {
  const server = new LegacyServer({ network: 'simnet' });
  const eligible = server.buyTickets(3);
  const [first, second] = ['First', 'Second'].map((name) => {
    const token = server.propose({ name, author: server.user('alice') });
    server.authorize(token);
    server.startVote(token, { eligible });
    for (const ticket of eligible.slice(0, 2)) server.vote(token, ticket, 'yes');
    return token;
  }) as [string, string];
  server.censor(first, server.comment(first, server.user('bob'), CENSORED_TEXT), 'Spam');
  more?.(server, first);
  server.hour();
  return { ...written(server, { git }), server, first, second };
}

describe('the JSON export', () => {
  const built = standardArchive();
  let out: string;
  let documents: ProposalDocument[];
  const documentOf = (token: string) => documents.find((document) => document.token === token)!;

  beforeAll(async () => {
    ({ out } = await exported(built));
    documents = documentsOf(out);
  });

  it('fits the shipped schemas, which refuse what is wrong', () => {
    expect(documents).toHaveLength(built.truth.counts.proposals);
    for (const document of documents) expect(violations('export-proposal', document)).toEqual([]);
    expect(violations('export-index', readJson(out, 'index.json'))).toEqual([]);
    expect(violations('report', readJson(out, 'report.json'))).toEqual([]);

    const broken = structuredClone(documentOf(built.tokens.discussed));
    broken.comments[0]!.replies[0]!.time = 'yesterday';
    expect(violations('export-proposal', broken)).toContain(
      '/comments/0/replies/0/time must match format "date-time"',
    );
    expect(
      violations('export-index', { ...readJson(out, 'index.json'), formatVersion: 2 }),
    ).not.toEqual([]);
    expect(violations('report', { ...readJson(out, 'report.json'), checks: {} })).not.toEqual([]);
  });

  it('holds the whole history of a proposal, in order', () => {
    const { versions, comments, vote, votes, timeline, anchors } = documentOf(built.tokens.edited);
    expect(versions.map(({ name }) => name)).toEqual([
      'Marketing plan',
      'Marketing plan',
      'Marketing and events plan',
    ]);
    expect(versions[1]).toMatchObject({
      text: 'Marketing plan\nThe budget is 1,000 DCR.',
      files: [{ name: 'index.md' }, { name: 'chart.png' }],
    });
    expect(comments).toMatchObject([
      { comment_id: 1, replies: [{ comment_id: 2, replies: [{ comment_id: 3, replies: [] }] }] },
    ]);
    expect(vote).toMatchObject({
      outcome: 'approved',
      yes: 12,
      no: 4,
      last_vote_at: votes.at(-1)?.time,
    });
    expect(timeline.slice(-4).map(({ summary }) => summary)).toEqual([
      'Vote started',
      '6 votes',
      '6 votes',
      '4 votes',
    ]);
    expect(timeline).toHaveLength(3 + 1 + 4 + 1 + 3 + 3 + 1);
    expect(anchors.map(({ root }) => root)).toContain(versions[0]?.anchor);
    for (const document of documents) {
      const times = document.timeline.map(({ time }) => time);
      expect(times).toEqual(times.toSorted());
    }
    expect(documentOf(built.tokens.wideBits).vote?.options.map((o) => o.vote_bit)).toEqual([
      '20000000000001',
      '8000000000000002',
    ]);
  });

  it('is what the library streams', async () => {
    const archive = await openArchive(built.archive, built.options);
    const streamed = [];
    for await (const proposal of archive.proposals()) {
      expect([...proposal.votes()]).toEqual([...proposal.votes()]);
      streamed.push({ ...proposal, votes: [...proposal.votes()] });
    }
    await archive.close();
    await archive.close();
    expect(streamed).toEqual(documents);
    await expect(archive.proposals()[Symbol.asyncIterator]().next()).rejects.toThrow(
      'the archive is closed',
    );
  });

  it('leaves a runoff undetermined when the copy may lack a rival', async () => {
    const archive = join(built.archive, built.tokens.runoffWinner);
    const alone = join(scratch(), built.tokens.runoffWinner);
    cpSync(archive, alone, { recursive: true });
    const result = await exported({ ...built, archive: alone });
    expect(result.index.proposals).toMatchObject([{ outcome: 'undetermined' }]);
  });
});

describe('an export', () => {
  const built = small();

  it.each(['json', 'jsonl', 'csv'] as const)(
    'in %s holds censored text only when asked',
    async (format) => {
      const { out, index } = await exported(built, { format, includeCensored: true });
      expect([filesHolding(out, CENSORED_TEXT).length, index.includes_censored_text]).toEqual([
        1,
        true,
      ]);
      await exported(built, { format, out });
      expect(filesHolding(out, CENSORED_TEXT)).toEqual([]);
    },
  );

  it('has no time for a vote without history, and checks no receipt without a key', async () => {
    const { out } = await exported(small(undefined, false), { serverKey: undefined });
    const [{ votes, vote, timeline, anchors }] = documentsOf(out) as [ProposalDocument];
    expect(votes[0]).toMatchObject({ time: null, commit: null, receipt_check: 'unverifiable' });
    expect(vote).toMatchObject({
      vote_started_at: null,
      first_vote_at: null,
      timeline: [{ time: null, new_yes: 2 }],
    });
    const stages = timeline
      .map(({ type }) => type)
      .filter((type) => !['comment', 'censor'].includes(type));
    expect(stages).toEqual(['version', 'status_change', 'authorization', 'vote_start', 'votes']);
    expect([anchors, filesHolding(out, '1970-')]).toEqual([[], []]);
  });

  it('leaves out a proposal with errors, or marks it and the row that failed', async () => {
    const forged = small(
      (server, token) => server.vote(token, server.tickets[0]!, 'no', server.tickets[2]!),
      false,
    );
    alter(join(forged.archive, forged.first, '1/plugins/decred/comments.journal'), (text) =>
      text.replace('cheap', 'dear'),
    );
    alter(join(forged.archive, forged.first, '1/00.metadata.txt'), () => null);
    const options = { format: 'jsonl', evidence: forged.evidence } as const;
    const strict = await exported(forged, options);
    expect(strict.index).toMatchObject({
      ok: false,
      with_errors: [],
      left_out: [{ token: forged.first, reason: 'errors' }],
    });
    expect(filesHolding(strict.out, forged.first)).toEqual(['index.json', 'report.json']);

    const { out, index } = await exported(forged, { ...options, allowErrors: true });
    expect(index.with_errors).toEqual([forged.first]);
    const row = linesOf(out, 'proposals').find(({ token }) => token === forged.first);
    expect(row).toMatchObject({ has_errors: true, user_id: null, created_at: null });
    expect(violations('row-proposals', row)).toEqual([]);
    expect(linesOf(out, 'comments')).toMatchObject([
      { signature_check: 'failed', receipt_check: 'verified' },
    ]);
  });

  it("gives a forged vote its own address, not its ticket's", async () => {
    const forged = small((server, token) => {
      const [ticket, thief] = [server.tickets[2]!, server.tickets[0]!];
      server.vote(token, ticket, 'no', thief);
      server.vote(
        [...server.proposals.keys()].find((other) => other !== token)!,
        ticket,
        'no',
      );
    });
    const { out } = await exported(forged, {
      format: 'jsonl',
      evidence: forged.evidence,
      allowErrors: true,
    });
    const votes = linesOf(out, 'votes').filter(({ choice }) => choice === 'no');
    expect(Object.fromEntries(votes.map((vote) => [vote.signer_check, vote.address]))).toEqual({
      failed: forged.server.tickets[0]?.address,
      verified: forged.server.tickets[2]?.address,
    });
  });

  it('withholds the text of a censored record, from the site too', async () => {
    const censored = small(undefined, false);
    alter(join(censored.archive, censored.first, '1/recordmetadata.json'), (text) =>
      text.replace('"status":2', '"status":3'),
    );
    const options = { allowErrors: true, tokens: [censored.first] };
    for (const write of [exported, reported]) {
      expect(filesHolding((await write(censored, options)).out, 'A proposal.')).toEqual([]);
      const asked = await write(censored, { ...options, includeCensored: true });
      expect(filesHolding(asked.out, 'A proposal.')).toHaveLength(1);
    }
  });

  it('bounds the nesting of a long chain of replies, and loses none', async () => {
    const deep = small((server, token) => {
      for (let id = 1; id <= 60; id++)
        server.comment(token, server.user('bob'), 'Again', String(id));
    });
    const { comments } = documentsOf((await exported(deep, { tokens: [deep.first] })).out)[0]!;
    expect(flatten(comments).map((c) => [c.depth, c.parent_id ?? 0])).toEqual(
      Array.from({ length: 61 }, (_, i) => [i, i]),
    );
    let levels = 0;
    for (let level = comments; level.length > 0; level = level[0]!.replies) levels++;
    expect(levels).toBe(25);
  });

  it('removes other tables only with overwrite, and never a file of the user', async () => {
    const { out } = await exported(built, { format: 'csv', tables: ['votes', 'likes'] });
    expect(readJson(out, 'datapackage.json').resources[1].schema).not.toHaveProperty('foreignKeys');
    expect(csvOf(out, 'likes')).toEqual([]);
    writeFileSync(join(out, 'analysis.R'), 'mine');
    const before = hashesOf(out);
    await expect(exported(built, { out })).rejects.toThrow(/earlier export.*--overwrite/);
    expect(hashesOf(out)).toEqual(before);
    await exported(built, { out, overwrite: true });
    expect(readdirSync(out).sort()).toEqual([
      'analysis.R',
      'index.json',
      'proposals',
      'report.json',
    ]);

    const foreign = scratch();
    writeFileSync(join(foreign, 'index.json'), '{}');
    await expect(exported(built, { out: foreign, overwrite: true })).rejects.toThrow(
      'which export did not write',
    );
    await expect(exported(built, { out: join(built.archive, 'x') })).rejects.toThrow(
      'never written to',
    );
  });

  it.each([
    [{ tables: ['votes'] }, 'json has no tables'],
    [{ format: 'csv', tables: ['vote'] }, 'there is no table "vote"'],
    [{ format: 'csv', tables: [] }, 'there is no table ""'],
    [{ format: 'xlsx' }, 'the format must be one of'],
    [{ format: ['csv', 'xlsx'] }, 'not "xlsx"'],
    [{ format: [] }, 'the format must be one of'],
    [{ format: 'parquet', bom: true }, '--bom goes with --format csv'],
  ])('refuses %j before it writes', async (options, message) => {
    const out = join(scratch(), 'out');
    await expect(exported(built, { ...(options as object), out })).rejects.toThrow(message);
    expect(existsSync(out)).toBe(false);
  });

  it('writes several formats in one pass, each as it would alone', async () => {
    const passes: number[] = [];
    const onProgress = ({ phase, done }: Progress) =>
      void (phase === 'exporting' && passes.push(done));
    const together = await exported(built, { format: ['parquet', 'json', 'csv'], onProgress });
    expect([passes, together.index.formats]).toEqual([
      [0, 1, 2],
      ['json', 'csv', 'parquet'],
    ]);
    expect(violations('export-index', together.index)).toEqual([]);
    const alone = {};
    for (const format of together.index.formats)
      Object.assign(alone, hashesOf((await exported(built, { format })).out));
    const lists = { 'index.json': '', 'datapackage.json': '' };
    expect({ ...hashesOf(together.out), ...lists }).toEqual({ ...alone, ...lists });
  });

  it('has the same tickets when no other table is asked for', async () => {
    const { out } = await exported(built, { format: 'csv', tables: ['tickets'], bom: true });
    expect(readFileSync(join(out, 'tickets.csv'), 'utf8')).toMatch(/^\ufeffticket,/);
    expect(
      csvOf(out, 'tickets')
        .map((row) => row.proposals_voted + row.proposals_eligible!)
        .sort(),
    ).toEqual(['02', '22', '22']);
  });

  it('by the command gives the same bytes, with workers and in another time zone', async () => {
    const out = scratch();
    const args = [
      'export',
      built.archive,
      ...built.flags,
      '--format',
      'parquet,json',
      '--tables',
      'votes, proposals',
      '--jobs',
      '2',
    ];
    const { code, stdout } = await cli([...args, '--out', out], { env: { TZ: 'Asia/Tokyo' } });
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(
        /Wrote 2 proposals.*\n.*proposals.parquet +2 rows\n.*votes.parquet +4 rows/,
      ),
    ]);
    expect(hashesOf(out)).toEqual(
      hashesOf(
        (await exported(built, { format: ['json', 'parquet'], tables: ['proposals', 'votes'] }))
          .out,
      ),
    );
  });

  it("ships a schema that a migration's manifest fits", async () => {
    const out = scratch();
    await migrateArchive(built.archive, { ...built.options, out });
    expect(violations('manifest', readJson(out, 'manifest.json'))).toEqual([]);
    expect(
      violations('manifest', { ...readJson(out, 'manifest.json'), files: { a: 'b' } }),
    ).not.toEqual([]);
  });
});
