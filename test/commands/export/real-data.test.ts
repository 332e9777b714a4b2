import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { readJson } from '../../support/folders.js';
import { cloneReal, dataPath, describeRealData, expectedOf } from '../../support/real-data.js';
import {
  database,
  documentsOf,
  exported,
  flatten,
  reported,
  violations,
  type Source,
} from '../../support/exports.js';

type Nested = Record<string, Record<string, unknown>>;
type Cell = { token: string; key: string | number; value: unknown };

function nest(cells: Cell[]): Nested {
  const nested: Nested = {};
  for (const { token, key, value } of cells) (nested[token] ??= {})[key] = value;
  return nested;
}

describeRealData('the testnet archive', () => {
  let source: Source;
  let expected: ReturnType<typeof expectedOf>;
  let counts: Record<string, number>;
  let out: string;

  beforeAll(async () => {
    source = { archive: cloneReal('testnet3'), options: { network: 'testnet3', jobs: 1 } };
    ({ out } = await exported(source, { format: ['json', 'jsonl', 'csv', 'parquet'] }));
    expected = expectedOf('testnet3');
    const n = expected.counts;
    counts = {
      proposals: n.proposals,
      versions: n.versions,
      status_changes: n.statusChange + n['statusChange.unsigned'],
      authorizations: 74,
      comments: n.comment,
      likes: n.like,
      votes: n.votes,
    };
  });

  it.each(['jsonl', 'csv', 'parquet'] as const)(
    'in %s gives DuckDB its counts, tallies and scores',
    async (format) => {
      const query = await database(out, format);
      for (const [table, n] of Object.entries({ ...counts, anchors: expected.counts.anchor })) {
        expect(await query(`select count(*) as n from ${table}`), table).toEqual([{ n }]);
      }
      expect(
        await query('select count(*) as n from comments where censored and text is null'),
      ).toEqual([{ n: expected.counts.censor }]);

      const eligible =
        "select token, 'eligible' as key, eligible as value from proposals where outcome is not null";
      const recounted = 'select token, choice, count(*) from votes group by all';
      const stated =
        'select token, \'yes\', yes from proposals where yes > 0 union all select token, \'no\', "no" from proposals where "no" > 0';
      // Left to itself, DuckDB takes a CSV column of only "yes" and "no" for booleans.
      const named = recounted.replace('choice', "if(choice::boolean, 'yes', 'no')");
      expect(
        nest(await query<Cell>(`${eligible} union all ${format === 'csv' ? named : recounted}`)),
      ).toEqual(expected.tallies);
      expect(nest(await query<Cell>(`${eligible} union all ${stated}`))).toEqual(expected.tallies);

      const scores = `select token, comment_id as key, {up: up::int, down: down::int} as value
      from comments semi join likes using (token, comment_id)`;
      expect(nest(await query<Cell>(scores))).toEqual(expected.scores);
      const times =
        'select token, epoch(time)::bigint as key, count(*) as value from votes group by all';
      expect(nest(await query<Cell>(times))).toEqual(expected.voteTimes);

      const anchored = await query<{
        name: string;
      }>(`select token || '/' || version as name, txid, epoch(anchored_at) as time
      from versions join anchors on anchor = root`);
      expect(anchored).toHaveLength(expected.counts['index.anchored']);
      for (const { name, ...anchor } of anchored)
        expect(anchor).toEqual(expected.indexAnchors[name]);
    },
  );

  it('has a site with its tallies and comments', async () => {
    const { out, tokens } = await reported(source);
    const pages = new Map(
      tokens.map((token) => [token, readFileSync(join(out, `proposals/${token}.html`), 'utf8')]),
    );
    expect([...pages.values()].join().match(/<article class="comment"/g)).toHaveLength(
      expected.counts.comment,
    );
    for (const [token, { yes = 0 }] of Object.entries<{ yes?: number }>(expected.tallies)) {
      expect(pages.get(token)).toContain(`<strong>${yes.toLocaleString('en-US')}</strong> yes`);
    }
    expect(readFileSync(join(out, 'index.html')).length).toBeLessThan(120_000);
    const rfp = pages.get(tokens.find((token) => token.startsWith('0de5bd8'))!)!;
    expect(
      [...rfp.matchAll(/class="byline"><code>(\w{7})<.*?class="badge (\w+)"/gs)].map((m) =>
        m.slice(1).join(' '),
      ),
    ).toEqual([
      'bbbb4c7 approved',
      '52ac68a rejected',
      'a5d358b rejected',
      'f84fe20 rejected',
      'cb7669f abandoned',
    ]);
  });

  it('in json gives the same, and fits the schemas', () => {
    const documents = documentsOf(out).map((document) => {
      expect(violations('export-proposal', document)).toEqual([]);
      return { ...document, proposals: [document], comments: flatten(document.comments) };
    });
    expect(violations('export-index', readJson(out, 'index.json'))).toEqual([]);
    expect(violations('report', readJson(out, 'report.json'))).toEqual([]);
    for (const [list, n] of Object.entries(counts)) {
      expect(
        documents.flatMap((document) => document[list as 'likes']),
        list,
      ).toHaveLength(n);
    }
    for (const { token, vote, votes, comments } of documents) {
      const { yes = 0, no = 0, eligible } = expected.tallies[token] ?? {};
      expect(vote && [vote.yes, vote.no, vote.eligible]).toEqual(
        eligible === undefined ? null : [yes, no, eligible],
      );
      expect(votes.filter(({ choice }) => choice === 'yes')).toHaveLength(yes);
      for (const { comment_id: id, up, down } of comments) {
        expect({ up, down }).toEqual(expected.scores[token]?.[id] ?? { up: 0, down: 0 });
      }
    }
  });
});

describeRealData("the fork's archive", () => {
  it('ends while its five votes are running', async () => {
    const source = {
      archive: cloneReal('hcash-testnet'),
      options: { network: 'hcash-testnet', jobs: 1 },
    } as const;
    const { index, notes } = await exported(source);
    expect(index.proposals).toMatchObject(
      Array(5).fill({ outcome: 'rejected', vote_ended: false }),
    );
    expect(notes).toEqual([expect.stringMatching(/^5 votes are unfinished/)]);
  });
});

describeRealData('a mainnet proposal', () => {
  it("has receipts that are verified under mainnet's key", async () => {
    const { out } = await exported({
      archive: dataPath('mainnet', 'one-proposal'),
      options: { jobs: 1 },
    });
    const [document] = documentsOf(out);
    const signed = [...flatten(document!.comments), ...document!.likes];
    expect(signed.map((row) => [row.signature_check, row.receipt_check])).toEqual(
      Array(36).fill(['verified', 'verified']),
    );
  });
});
