/** The work that is spread over threads. This file is what each worker runs. */
import type { Trust } from '../../checks/context.js';
import { checkVoteSignatures } from '../../checks/vote/signatures.js';
import { asBuffer } from '../../crypto/bytes.js';
import { loadEngine, type Engine, type EngineName } from '../../crypto/engine.js';
import { KEY_HASH_BYTES } from '../../decred/address.js';
import { NETWORKS, type NetworkName } from '../../decred/networks.js';
import { ticketVoter, type TicketProblem } from '../../decred/ticket.js';
import { anchoredRoots } from '../../decred/transaction.js';
import { isPrefixOf, type Prefix } from '../../git/journal-growth.js';
import { goJson } from '../../io/go-json.js';
import type { StampableRecord } from '../../tstore/timestamps/build.js';
import type { TimestampResult } from '../../tstore/timestamps/verify.js';
import { castVotesText, type CastBatch } from '../../tstore/votes.js';
import { readShard, type Shard } from '../evidence/folder.js';

export interface VoteBatch {
  bytes: Uint8Array;
  engine: EngineName;
  network: NetworkName;
  serverKey: string | undefined;
  skipped: Trust['skipped'];
}

const engines: Partial<Record<EngineName, Engine>> = {};

export async function checkVotes(batch: VoteBatch): Promise<Uint8Array> {
  const engine = (engines[batch.engine] ??= await loadEngine(batch.engine));
  const { network, serverKey, skipped } = batch;
  const trust = { engine, network: NETWORKS[network], serverKey, skipped };
  return checkVoteSignatures(trust, asBuffer(batch.bytes));
}

export function renderVotes(batch: CastBatch & { network: NetworkName; gap: string }): Uint8Array {
  const { bytes, network, gap } = batch;
  return Buffer.from(castVotesText({ ...batch, bytes: asBuffer(bytes) }, NETWORKS[network], gap));
}

export interface RenderedTimestamps {
  text: Uint8Array;
  /** The result for each original file's timestamp. Empty unless `verify` was set. */
  results: TimestampResult[];
}

export async function renderTimestamps(input: {
  record: StampableRecord;
  verify: boolean;
}): Promise<RenderedTimestamps> {
  // Loaded here, so that the workers of a run that only verifies start sooner.
  const { timestampsOfOriginals, recordTimestamps } =
    await import('../../tstore/timestamps/build.js');
  const timestamps = recordTimestamps(input.record);
  const text = Buffer.from(`${goJson(timestamps)}\n`);
  if (!input.verify) return { text, results: [] };
  const { verifyTimestamp } = await import('../../tstore/timestamps/verify.js');
  const results = timestampsOfOriginals(timestamps).map((timestamp): TimestampResult => {
    const result = verifyTimestamp(timestamp);
    // An anchored result holds the file's bytes, which need not be copied back to the main thread.
    return result.state === 'anchored' ? { state: 'anchored' } : result;
  });
  return { text, results };
}

export { scanHeaders } from '../evidence/block-files.js';

export function matchPrefixes(input: { bytes: Uint8Array; prefixes: Prefix[] }): boolean[] {
  return input.prefixes.map((prefix) => isPrefixOf(input.bytes, prefix));
}

/** What the checks need from a file of transactions, in a form that is cheap to send. */
export interface ShardFacts extends Pick<Shard, 'badLines'> {
  ids: string[];
  /** A key hash for each id; zeros where `problems` has its index. */
  keyHashes: Uint8Array;
  problems: Map<number, TicketProblem>;
  /** The merkle roots that a transaction carries, by its index in `ids`. Most carry none. */
  roots: Map<number, string[]>;
}

export function readTransactions(input: { folder: string; shard: string }): ShardFacts {
  const { transactions, badLines } = readShard(input.folder, input.shard);
  const facts: ShardFacts = {
    ids: transactions.map(({ id }) => id),
    keyHashes: new Uint8Array(transactions.length * KEY_HASH_BYTES),
    problems: new Map(),
    roots: new Map(),
    badLines,
  };
  transactions.forEach((transaction, i) => {
    const voter = ticketVoter(transaction);
    if ('keyHash' in voter) facts.keyHashes.set(voter.keyHash, i * KEY_HASH_BYTES);
    else facts.problems.set(i, voter.problem);
    const roots = anchoredRoots(transaction);
    if (roots.length > 0) facts.roots.set(i, roots);
  });
  return facts;
}
