import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { checkPath, type Report } from '../../../src/index.js';
import { cli } from '../../support/cli.js';
import { hashesOf, readJson, scratch } from '../../support/folders.js';
import {
  cloneReal,
  describeRealData,
  expectedOf,
  type RealNetwork,
} from '../../support/real-data.js';
import { codesOf } from '../../support/scenario.js';

/** What only history holds, so the separate reading of the last tree does not count it. */
const AUTHORIZATIONS = { testnet3: 74, 'hcash-testnet': 9 };

describeRealData('the real archives', () => {
  describe.each<RealNetwork>(['testnet3', 'hcash-testnet'])('%s', (network) => {
    let out: string;
    let report: Report;
    let expected: ReturnType<typeof expectedOf>;
    const bundle = (token: string, part: string) =>
      readJson(out, token.slice(0, 16), `${token.slice(0, 16)}-${part}.json`);

    beforeAll(async () => {
      const archive = cloneReal(network);
      const before = hashesOf(archive);
      out = join(scratch(), 'out');
      const run = await cli(['migrate', archive, '--network', network, '--out', out]);
      expect(run.code, run.stdout + run.stderr).toBe(0);
      expect(run.stdout).toMatch(/\(receipt\): [\d,]+ not checked\. That needs the server's\s+key/);
      expect(hashesOf(archive)).toEqual(before);
      rmSync(archive, { recursive: true });
      report = readJson(out, 'report.json');
      expected = expectedOf(network);
    });

    it('has the expected counts, with no error and no warning', () => {
      const { counts } = expected;
      expect(report.counts).toEqual({
        proposals: counts.proposals,
        versions: counts.versions,
        comments: counts.comment,
        likes: counts.like,
        censors: counts.censor ?? 0,
        ballotLines: counts.ballotLines,
        votes: counts.votes,
      });
      expect([...codesOf(report), ...codesOf(report, 'warning')]).toEqual([]);
      expect(Object.keys(readJson(out, 'manifest.json').tokens)).toHaveLength(counts.proposals);
    });

    it('verifies what can be verified, and says so of nothing else', () => {
      const { counts } = expected;
      const recovered = AUTHORIZATIONS[network] - counts.auth;
      expect(report.checks).toMatchObject({
        merkle: { verified: counts.merkle },
        author: { verified: counts.author },
        statusChange: {
          verified: counts.statusChange ?? 0,
          unverifiable: counts['statusChange.unsigned'],
        },
        authorization: { verified: AUTHORIZATIONS[network] },
        voteStart: { verified: counts.startVote },
        receipt: { verified: 0, unverifiable: counts.receipt + recovered },
        voteSigner: { verified: 0, corroborated: counts['votes.ticketSeenElsewhere'] ?? 0 },
        eligibility: { verified: counts.votes },
        anchor: { verified: counts.anchor, unverifiable: 0 },
        anchorProof: {
          verified: counts.anchorProof,
          unverifiable: counts.anchor - counts.anchorProof,
        },
        anchorTransaction: { verified: 0, unverifiable: counts.anchorProof },
      });
    });

    it('names the unconfirmed anchors', () => {
      const named = report.findings
        .filter(({ code }) => code === 'anchor.unconfirmed')
        .map(({ message }) => /[0-9a-f]{64}/.exec(message)?.[0].slice(0, 8));
      expect(named.sort()).toEqual((expected.anomalies['anchor.unconfirmed'] ?? []).sort());
    });

    it('has the expected tallies', () => {
      const tallies = report.proposals.flatMap(({ token, vote }) => {
        const cast = Object.entries(vote?.tally ?? {}).filter(([, votes]) => votes > 0);
        return vote ? [[token, { eligible: vote.eligible, ...Object.fromEntries(cast) }]] : [];
      });
      expect(Object.fromEntries(tallies)).toEqual(expected.tallies);
    });

    it('has the expected like scores', () => {
      let compared = 0;
      for (const { token } of report.proposals) {
        for (const { commentid, upvotes, downvotes, deleted } of bundle(token, 'comments')
          .comments) {
          const score = expected.scores[token]?.[commentid];
          // tstore shows no score on a deleted comment.
          expect({ up: upvotes, down: downvotes }).toEqual(
            (!deleted && score) || { up: 0, down: 0 },
          );
          if (score) compared++;
        }
      }
      expect(compared).toBe(Object.values<object>(expected.scores).flatMap(Object.keys).length);
    });

    it('gives each index.md its earliest confirmed anchor', () => {
      const anchored: Record<string, string> = {};
      for (const { token, versions } of report.proposals) {
        for (let version = 1; version <= versions; version++) {
          const { txid } = bundle(token, `v${version}-timestamps`).files['index.md'];
          if (txid) anchored[`${token}/${version}`] = txid;
        }
      }
      const due = Object.entries<{ txid: string } | null>(expected.indexAnchors);
      expect(anchored).toEqual(
        Object.fromEntries(due.flatMap(([k, v]) => (v ? [[k, v.txid]] : []))),
      );
      expect(Object.keys(anchored)).toHaveLength(expected.counts['index.anchored']);
    });

    it('gives each vote the time of the commit that added it', () => {
      const times: Record<string, Record<string, number>> = {};
      for (const { token } of report.proposals) {
        for (const { timestamp } of bundle(token, 'votes').votes) {
          (times[token] ??= {})[timestamp] = (times[token]?.[timestamp] ?? 0) + 1;
        }
      }
      expect(times).toEqual(expected.voteTimes);
    });

    it('passes check with the archive deleted', async () => {
      const result = await checkPath(out, { network, jobs: 1 });
      expect(codesOf(result)).toEqual([]);
      expect(result.counts).toEqual(report.counts);
      expect(result.checks).toMatchObject(report.checks);
    });

    it.runIf(network === 'testnet3')('finds the winner of the runoff', () => {
      const outcomeOf = (prefix: string) =>
        report.proposals.find(({ token }) => token.startsWith(prefix))?.vote?.outcome;
      expect(['bbbb4c7', '52ac68a', 'a5d358b'].map(outcomeOf)).toEqual([
        'approved',
        'rejected',
        'rejected',
      ]);
    });
  });

  it('names the right network when given the wrong one', async () => {
    const hcash = await cli(['verify', cloneReal('hcash-testnet'), '--network', 'testnet3']);
    expect(hcash.code).toBe(1);
    expect(hcash.stdout).toContain('--network hcash-testnet');

    const file = join(scratch(), 'report.json');
    const testnet = await cli(['verify', cloneReal('testnet3'), '--report', file]);
    const errors = readJson(file).findings.filter(({ severity }) => severity === 'error');
    expect(testnet.code).toBe(1);
    expect(errors).toMatchObject([
      { code: 'receipt.wrongKey', message: expect.stringContaining('--network') },
    ]);
  });
});
