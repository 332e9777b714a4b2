import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadEngine, verifySignedText } from '../../../src/crypto/engine.js';
import { NETWORKS } from '../../../src/decred/networks.js';
import { tallyVotes } from '../../../src/governance/outcome.js';
import { parseChainProof } from '../../../src/legacy/anchor-files.js';
import { censorshipMessage } from '../../../src/tstore/record.js';
import { chainProofProblem } from '../../../src/checks/history/anchors.js';
import {
  checkVoteSignatures,
  hasFlag,
  RECEIPT_HOLDS,
} from '../../../src/checks/vote/signatures.js';
import { cli } from '../../support/cli.js';
import { readJson } from '../../support/folders.js';
import { dataPath, describeRealData } from '../../support/real-data.js';

const network = NETWORKS.mainnet;
const serverKey = network.serverKey!;

describeRealData('mainnet data', () => {
  it('verifies one proposal with no flags', async () => {
    const { code, stdout } = await cli(['verify', dataPath('mainnet', 'one-proposal')]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/\(receipt\) +36 +- +-$/m);
    expect(stdout).toContain('1 proposal, 1 version, 6 comments, 30 likes');
  });

  describe.each(['native', 'portable'] as const)('with the %s engine', (name) => {
    it('verifies 129 vote receipts, and none under another key', async () => {
      const engine = await loadEngine(name);
      const journal = readFileSync(dataPath('mainnet', 'ballot-excerpt.journal'));
      const holding = (key: string) => {
        const results = checkVoteSignatures({ engine, network, serverKey: key }, journal);
        return Array.from({ length: 200 }, (_, row) => hasFlag(results, row, RECEIPT_HOLDS)).filter(
          Boolean,
        );
      };
      expect(holding(serverKey)).toHaveLength(129);
      expect(
        holding(readJson(dataPath('mainnet', 'censorship-records.json'))[0].authorkey),
      ).toEqual([]);
    });

    it("verifies 115 censorship records and their authors' signatures", async () => {
      const engine = await loadEngine(name);
      const verified = readJson(dataPath('mainnet', 'censorship-records.json')).filter(
        ({ token, merkle, signature, authorkey, authorsignature }) =>
          verifySignedText(
            engine,
            { publicKey: serverKey, signature },
            censorshipMessage(merkle, token),
          ) &&
          verifySignedText(engine, { publicKey: authorkey, signature: authorsignature }, merkle),
      );
      expect(verified).toHaveLength(115);
    });
  });

  it('gives all 95 published outcomes', () => {
    const rows = readFileSync(dataPath('mainnet', 'published-outcomes.csv'), 'utf8')
      .trim()
      .split(/\r?\n/);
    const options = [
      { id: 'no', description: '', bits: 1n },
      { id: 'yes', description: '', bits: 2n },
    ];
    const agreeing = rows.slice(1).filter((row) => {
      const [eligible, quorumPercentage, passPercentage, yes, no] = row
        .split(',')
        .slice(1)
        .map(Number);
      const votes = new Map([
        ['1', no],
        ['2', yes],
      ]);
      const { passes } = tallyVotes({ options, quorumPercentage, passPercentage }, eligible, votes);
      return row.endsWith(passes ? ',approved' : ',rejected');
    });
    expect(agreeing).toHaveLength(95);
  });

  it("verifies the anchor's proof, for its own root only", () => {
    const root = '00031fab85e5c438b6cdfda60b191f3e9a754e478853280972f8d0f624ca936c';
    const proof = parseChainProof(readFileSync(dataPath('mainnet', `anchor-${root}.json`)));
    expect(chainProofProblem(root, proof)).toBeUndefined();
    const sibling = Buffer.from(proof.branch.hashes[1]).toString('hex');
    expect(chainProofProblem(sibling, proof)).toBe('its flagged leaf is another digest');
  });
});
