/** Ties votes and anchors to the transactions and blocks in an evidence folder. */
import { checkOnChain } from '../../checks/chain/block.js';
import type { Chain } from '../../checks/chain/chain.js';
import { checkSigners, TicketVoters, type BallotOfProposal } from '../../checks/vote/signers.js';
import { KEY_HASH_BYTES } from '../../decred/address.js';
import type { Reason } from '../../findings/checks.js';
import type { Ledger } from '../../findings/ledger.js';
import type { Anchor } from '../../git/anchors.js';
import { ANCHORS_FOLDER } from '../../legacy/layout.js';
import type { Run } from '../verification/run.js';
import type { ShardFacts } from '../workers/tasks.js';
import { chainFor, headerPaths } from './block-files.js';
import { reportBadLines, SHARDS, type EvidenceFolder } from './folder.js';

/** Opens the evidence's chain, with its header files hashed on the workers. */
export async function readChain(
  { pool, pins }: Pick<Run, 'pool' | 'pins'>,
  evidence: EvidenceFolder | undefined,
  ledger: Ledger,
): Promise<Chain | Reason> {
  const folder = evidence?.path;
  const scans = (folder === undefined ? [] : headerPaths(folder)).map(
    async (path) =>
      [path, await pool.run('scanHeaders', { folder: folder as string, path })] as const,
  );
  return chainFor(ledger, pins.network, folder, new Map(await Promise.all(scans)));
}

/** Call it once all ballots are read, because only then is it known which tickets voted. */
export async function checkAgainstChain(
  run: Run,
  evidence: EvidenceFolder | undefined,
  ballots: readonly BallotOfProposal[],
  anchors: readonly Anchor[],
): Promise<{ evidenceHasAnchors: boolean }> {
  const facts = evidence && (await readChainFacts(run, evidence.path, anchors));
  checkSigners(ballots, run.tickets, facts?.voters, run.pins);
  for (const anchor of anchors) {
    if (!anchor.confirmation) continue;
    const place = { path: `${ANCHORS_FOLDER}/${anchor.root}`, line: 1 };
    const { transaction: txid, merkleRoot: merkleroot, chainTime } = anchor.confirmation;
    const roots = facts ? (facts.roots.get(txid) ?? 'notInEvidence') : 'noEvidence';
    const claim = { txid, merkleroot, chainTime, ...place };
    const dated = checkOnChain(run.copy.ledger, 'anchor', claim, roots, run.chain);
    anchor.transactionVerdict = dated.carriesRoot;
    [anchor.blockVerdict, anchor.block] = [dated.verdict, dated.block];
  }
  return { evidenceHasAnchors: facts?.hasAnchors ?? false };
}

async function readChainFacts(
  { pool, tickets, copy }: Run,
  folder: string,
  anchors: readonly Anchor[],
): Promise<{ voters: TicketVoters; roots: Map<string, string[]>; hasAnchors: boolean }> {
  let hasAnchors = false;
  const voters = new TicketVoters(tickets.size);
  const roots = new Map<string, string[]>();
  const anchorIds = new Set(anchors.flatMap(({ confirmation }) => confirmation?.transaction ?? []));

  const addShard = (facts: ShardFacts): ShardFacts['badLines'] => {
    hasAnchors ||= facts.roots.size > 0;
    facts.ids.forEach((id, i) => {
      if (anchorIds.has(id)) roots.set(id, facts.roots.get(i) ?? []);
      const ticket = tickets.find(id);
      if (ticket === undefined) return;
      const problem = facts.problems.get(i);
      const keyHash = facts.keyHashes.subarray(i * KEY_HASH_BYTES, (i + 1) * KEY_HASH_BYTES);
      voters.set(ticket, problem ? { problem } : { keyHash });
    });
    return facts.badLines;
  };
  const badLines = await Promise.all(
    SHARDS.map(async (shard) => addShard(await pool.run('readTransactions', { folder, shard }))),
  );
  SHARDS.forEach((shard, i) => reportBadLines(copy.ledger, shard, badLines[i] ?? []));
  return { voters, roots, hasAnchors };
}
