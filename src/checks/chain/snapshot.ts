/**
 * Nobody signed a vote's list of eligible tickets, but the chain commits to a part of it: the block
 * that it names, the number of tickets, and the five that the lottery drew from them.
 */
import { viewOf } from '../../crypto/words.js';
import { blockName, HASH_BYTES, type Header } from '../../decred/block.js';
import { lotteryState } from '../../decred/lottery.js';
import type { Reason, Verdict } from '../../findings/checks.js';
import { STREAM, streamPath } from '../../legacy/layout.js';
import type { Snapshot, Version } from '../../legacy/model.js';
import type { Context } from '../context.js';
import type { Chain } from './chain.js';

export interface SnapshotResult {
  snapshotVerdict: Verdict;
  openedAt?: number | undefined;
  closedAt?: number | undefined;
}

export function checkSnapshot(
  { ledger, network }: Context,
  chain: Chain | Reason,
  { snapshot, voteStart, folder }: Version,
  startedAt?: number,
): SnapshotResult {
  const unchecked = (reason: Reason): SnapshotResult => ({
    snapshotVerdict: ledger.unverifiable('snapshot', reason),
  });
  void startedAt;
  if (!snapshot) return unchecked('noSnapshot');
  if (typeof chain === 'string') return unchecked(chain);
  const [block, next] = [0, 1].map((later) => chain.headerAt(snapshot.startHeight + later));
  if (!block || !next) return unchecked('noBlocks');

  const difference = differenceOf(snapshot, block, next);
  if (difference) {
    // No error, since the rule has never been held against a snapshot of mainnet.
    ledger.report(
      'snapshot.mismatch',
      { path: streamPath(folder, STREAM.snapshot), line: 1 },
      difference,
    );
    return unchecked('otherPool');
  }
  if (!chain.isTrusted(block) || !chain.isTrusted(next)) return unchecked('unlinked');
  const timeAt = (height: number): number | undefined => {
    const header = chain.headerAt(height);
    return header && chain.isTrusted(header) ? header.time : undefined;
  };
  // The server took the snapshot this many blocks below the newest.
  const opening = snapshot.startHeight + (network.ticketMaturity ?? 0);
  // Nobody signed the end, so it picks a header only if the vote's duration bears it out.
  const endFits = voteStart && snapshot.endHeight === opening + voteStart.duration;
  return {
    snapshotVerdict: ledger.verified('snapshot'),
    openedAt: timeAt(opening),
    closedAt: endFits ? timeAt(snapshot.endHeight) : undefined,
  };
}

function differenceOf(
  { startHash, tickets }: Snapshot,
  block: Header,
  next: Header,
): string | undefined {
  const name = blockName(block);
  if (block.hash !== startHash)
    return `it names the block ${startHash}, but the evidence has ${name}`;
  if (next.poolSize !== tickets.length) {
    return `it lists ${tickets.length} tickets, but ${name} left ${next.poolSize} in the pool`;
  }
  const id = Buffer.alloc(HASH_BYTES);
  const view = viewOf(id);
  const idAt = (index: number): Buffer => (tickets.decodeInto(index, view), id);
  if (lotteryState(block, { size: tickets.length, idAt }) === next.finalState) return undefined;
  return `its tickets do not give the five that the lottery drew after ${name}`;
}
