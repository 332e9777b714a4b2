import { describe, expect, it } from 'vitest';
import { verifyArchive } from '../../../src/index.js';
import { standardScenario } from '../../builder/index.js';
import { codesOf, standardArchive, written } from '../../support/scenario.js';

const { archive, evidence, options, truth, tokens } = standardArchive();

describe('an untouched archive with every oddity', async () => {
  const report = await verifyArchive(archive, options);
  const codesAt = (token: string) =>
    report.findings.filter((f) => f.token === token).map((f) => f.code);

  it('has no errors, and the counts of the script that made it', () => {
    expect(codesOf(report)).toEqual([]);
    expect(report.counts).toEqual(truth.counts);
    expect(report.source).toEqual({
      commit: truth.head,
      network: 'simnet',
      serverKey: truth.serverKey,
      history: 'complete',
    });
    expect(report.checks.authorization.verified).toBe(truth.history.authorizations);
    expect(report.checks.anchor.verified).toBe(truth.history.anchors);
    expect(report.checks.anchorProof.verified).toBe(truth.history.confirmedAnchors);
  });

  it('has the tallies and outcomes of the script', () => {
    for (const { token, name, status, versions, vote } of Object.values(truth.proposals)) {
      expect(report.proposals.find((proposal) => proposal.token === token)).toEqual({
        ...{ token, name, status, versions, hasErrors: false },
        vote: vote ? { eligible: vote.eligible, tally: vote.tally, outcome: vote.outcome } : null,
      });
    }
  });

  it('handles each oddity as a warning or a note', () => {
    expect(codesOf(report, 'warning')).toEqual([
      'comment.parent',
      'runoff.tie',
      'vote.duplicate',
      'vote.uncountedBit',
    ]);
    expect(codesOf(report, 'note')).toEqual([
      'anchor.unconfirmed',
      'anchor.uncovered',
      'authorization.otherKey',
      'comment.duplicate',
      'runoff.noWinner',
      'runoff.oldRuleDiffers',
      'stream.unknown',
      'voteStart.unsignedParameters',
    ]);
    expect(codesAt(tokens.quiet)).toEqual([]);
    expect(codesAt(tokens.unanchored)).toEqual(['anchor.uncovered']);
    expect(report.coverage.commentLines.unanchored).toBe(1);
  });

  it('calls no signer verified without the tickets, and every one with them', async () => {
    const lines = truth.counts.ballotLines;
    expect(report.checks.voteSigner).toMatchObject({ verified: 0, unverifiable: lines });
    expect(report.checks.voteSigner.corroborated).toBeGreaterThan(0);
    expect(report.checks.voteSigner.corroborated).toBeLessThan(lines);
    const { checks } = await verifyArchive(archive, { ...options, evidence });
    expect(checks.voteSigner).toEqual({
      verified: lines,
      failed: 0,
      unverifiable: 0,
      corroborated: 0,
    });
  });
});

describe.each(['mainnet', 'testnet3', 'hcash', 'hcash-testnet'] as const)('on %s', (network) => {
  it('verifies every vote against its ticket', async () => {
    const scenario = standardScenario({ network });
    const built = written(scenario.server, { git: false });
    const report = await verifyArchive(built.archive, {
      ...built.options,
      evidence: built.evidence,
    });
    expect(codesOf(report)).toEqual([]);
    expect(report.checks.voteSigner.verified).toBe(scenario.truth.counts.ballotLines);
  });
});

describe('a selection of proposals', () => {
  it('is counted alone, and still gets the outcome of its runoff', async () => {
    for (const [token, outcome] of [
      [tokens.runoffWinner, 'approved'],
      [tokens.runoffPassingLoser, 'rejected'],
    ]) {
      const report = await verifyArchive(archive, {
        ...options,
        tokens: [token.slice(0, 7).toUpperCase()],
      });
      expect(report.proposals).toMatchObject([{ token, vote: { outcome } }]);
      expect(report.counts.votes).toBe(truth.proposals[token].vote!.votes);
      expect(report.checks.anchor.verified).toBeGreaterThan(0);
      expect(report.checks.anchor.verified).toBeLessThan(truth.history.anchors);
    }
  });

  it.each([
    ['ffffffff', /no proposal's token/],
    ['', /no proposal's token/],
    ['b', /ambiguous/],
  ])('refuses the prefix "%s"', async (prefix, cause) => {
    await expect(verifyArchive(archive, { ...options, tokens: [prefix] })).rejects.toThrow(cause);
  });
});

describe('demands', () => {
  const plain = standardArchive({ git: false });

  it('are met by the whole archive', async () => {
    const require = ['history', 'anchor', 'receipt'] as const;
    expect(
      (await verifyArchive(archive, { ...options, require, expectCommit: truth.head })).ok,
    ).toBe(true);
  });

  it.each([
    ['history', plain.archive, { require: ['history'] }, 'check.required'],
    ['anchors', plain.archive, { require: ['anchor'] }, 'check.required'],
    ['the key', archive, { require: ['receipt'], serverKey: undefined }, 'check.required'],
    ['a commit', plain.archive, { expectCommit: truth.head }, 'history.unexpectedCommit'],
    ['the right commit', archive, { expectCommit: 'abcdef0' }, 'history.unexpectedCommit'],
  ])('fail for want of %s', async (_, path, demands, code) => {
    expect(codesOf(await verifyArchive(path, { ...options, ...demands }))).toEqual([code]);
  });

  it('are refused when misspelt', async () => {
    await expect(verifyArchive(archive, { ...options, require: ['reciept'] })).rejects.toThrow(
      /no check "reciept"/,
    );
  });
});
