/** Cuts a journal's heavy work into tasks, so that one large vote uses every core. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { checksReceipts, type Trust } from '../../checks/context.js';
import { RESULT_BYTES } from '../../checks/vote/signatures.js';
import { LIMITS } from '../../findings/limits.js';
import { isPrefixOf, type Prefix } from '../../git/journal-growth.js';
import { linesOf } from '../../legacy/journal.js';
import type { ArchiveFile } from '../../legacy/model.js';
import type { WorkerPool } from './pool.js';

/** A batch is about 500 votes: enough to outweigh the cost of sending it, few enough to spread evenly. */
const BATCH_BYTES = 256 * 1024;
/** A larger journal is hashed on this thread, because a copy would cost too much memory. */
const MAX_COPIED_BYTES = 16 * 1024 * 1024;

interface Batch {
  start: number;
  end: number;
  firstRow: number;
  rows: number;
}

export function ballotBatches(ballot: Uint8Array): { batches: Batch[]; rows: number } {
  const batches: Batch[] = [];
  let rows = 0;
  for (const { start, end } of linesOf(ballot)) {
    const firstRow = rows++;
    // A line over the limit is never parsed, so it joins no batch and its result stays zero.
    if (end - start > LIMITS.lineBytes) continue;
    const last = batches.at(-1);
    if (last && end - last.start <= BATCH_BYTES) [last.end, last.rows] = [end, last.rows + 1];
    else batches.push({ start, end, firstRow, rows: 1 });
  }
  return { batches, rows };
}

export async function checkBallotSignatures(
  pool: WorkerPool,
  trust: Trust,
  ballot: Uint8Array,
  onBatch: (votes: number, share: number) => void,
): Promise<Uint8Array> {
  const { batches, rows } = ballotBatches(ballot);
  const results = new Uint8Array(rows * RESULT_BYTES);
  const { engine, network, serverKey, skipped } = trust;
  if (skipped?.includes('voteSigner') && !checksReceipts(trust)) return (onBatch(rows, 1), results);
  const settings = { engine: engine.name, network: network.name, serverKey, skipped };
  await Promise.all(
    batches.map(async (batch) => {
      const bytes = ballot.subarray(batch.start, batch.end);
      results.set(
        await pool.run('checkVotes', { bytes, ...settings }),
        batch.firstRow * RESULT_BYTES,
      );
      onBatch(batch.rows, batch.rows / rows);
    }),
  );
  return results;
}

/** For each earlier state of a journal, whether today's journal starts with exactly those bytes. */
export async function matchJournalStates(
  pool: WorkerPool,
  { bytes, blobId }: ArchiveFile,
  states: readonly Prefix[],
): Promise<boolean[]> {
  // The state that is the whole file needs no hashing: its id was checked when the file was read.
  const prefixes = states.filter((state) => state.blobId !== blobId);
  let matches: boolean[] = [];
  if (pool.jobs > 1 && bytes.length > BATCH_BYTES && bytes.length <= MAX_COPIED_BYTES) {
    matches = await pool.run('matchPrefixes', { bytes, prefixes });
  } else {
    for (const prefix of prefixes) {
      if (bytes.length > BATCH_BYTES) await nextTurn();
      matches.push(isPrefixOf(bytes, prefix));
    }
  }
  let next = 0;
  return states.map((state) => state.blobId === blobId || matches[next++] === true);
}
