/**
 * Nobody signed a vote's list of eligible tickets, but the chain commits to a part of it: the block
 * that it names, the number of tickets, and the five that the lottery drew from them. Every block
 * has a real pool, so the block must also fit the date on which the vote started.
 */
import { dataViewOf } from '../../crypto/fast-ascii.js';
import { blockName, HASH_BYTES, type Header } from '../../decred/block.js';
import { lotteryState } from '../../decred/lottery.js';
import type { Reason, Verdict } from '../../findings/checks.js';
import type { Values } from '../../findings/finding.js';
import { formatTime } from '../../findings/text.js';
import { STREAM, streamPath } from '../../legacy/layout.js';
import type { Snapshot, Version } from '../../legacy/model.js';
import type { Context } from '../context.js';
import { heightsOf } from '../vote/heights.js';
import type { Chain } from './chain.js';

export interface SnapshotResult {
  verdict: Verdict;
  /** Headers that a checkpoint vouches for differ from the snapshot, so it decides no outcome. */
  isContradicted: boolean;
  openedAt?: number | undefined;
  closedAt?: number | undefined;
}

/**
 * dcrd accepts a header that is dated up to two hours ahead, or as far back as the median of the
 * eleven before it. One more hour allows for the server's clock, and for a dcrdata that lagged.
 */
const DATE_TOLERANCE = 3 * 3600;

/** One claim of a snapshot, compared with the header that can confirm it. */
interface Comparison {
  /** Undefined if the evidence lacks the header. */
  header: Header | undefined;
  difference: Difference | undefined;
}

interface Difference {
  message: string;
  values: Values;
}

/** `startedAt` is the time of the commit that started the vote, where history has that. */
export function checkSnapshot(
  { ledger, network }: Context,
  chain: Chain | Reason,
  { snapshot, voteStart, folder }: Version,
  startedAt: number | undefined,
): SnapshotResult {
  const unchecked = (reason: Reason, isContradicted = false): SnapshotResult => ({
    verdict: ledger.unverifiable('snapshot', reason),
    isContradicted,
  });
  if (!snapshot || !voteStart) return unchecked('noSnapshot');
  if (typeof chain === 'string') return unchecked(chain);

  const { opening, dueEnd } = heightsOf(network, voteStart, snapshot);
  const comparisons = [
    ...comparePool(chain, snapshot),
    ...(startedAt === undefined ? [] : compareDate(chain, opening, startedAt)),
  ];
  const isTrusted = ({ header }: Comparison): boolean => !!header && chain.isTrusted(header);
  const differing = comparisons.filter(({ difference }) => difference);
  const difference = differing[0]?.difference;
  if (difference) {
    // Only a warning, since these rules have never been tried on a snapshot of mainnet.
    const place = { path: streamPath(folder, STREAM.snapshot), line: 1 };
    ledger.report('snapshot.mismatch', { ...place, values: difference.values }, difference.message);
    return unchecked('otherPool', differing.some(isTrusted));
  }
  if (!comparisons.every(({ header }) => header)) return unchecked('noBlocks');
  if (!comparisons.every(isTrusted)) return unchecked('unlinked');

  const timeAt = (height: number): number | undefined => {
    const header = chain.headerAt(height);
    return header && chain.isTrusted(header) ? header.time : undefined;
  };
  return {
    verdict: ledger.verified('snapshot'),
    isContradicted: false,
    openedAt: timeAt(opening),
    // Nobody signed the end height, so it gives a time only if it follows from the vote's duration.
    closedAt: snapshot.endHeight === dueEnd ? timeAt(dueEnd) : undefined,
  };
}

function compare(
  header: Header | undefined,
  differenceFrom: (header: Header) => Difference | undefined,
): Comparison {
  return { header, difference: header && differenceFrom(header) };
}

/** A header describes the ticket pool that the block before it left. */
function comparePool(chain: Chain, { startHeight, startHash, tickets }: Snapshot): Comparison[] {
  const block = chain.headerAt(startHeight);
  if (!block) return [{ header: undefined, difference: undefined }];
  const name = blockName(block);
  const differs = (message: string, more?: Values): Difference => ({
    message,
    values: { block: block.hash, ...more },
  });
  const id = Buffer.alloc(HASH_BYTES);
  const view = dataViewOf(id);
  const idAt = (index: number): Buffer => (tickets.decodeInto(index, view), id);
  return [
    compare(block, ({ hash }) =>
      hash === startHash
        ? undefined
        : differs(`it names the block ${startHash}, but the evidence has ${name}`),
    ),
    compare(chain.headerAt(startHeight + 1), ({ poolSize, finalState }) => {
      if (poolSize !== tickets.length) {
        const message = `it lists ${tickets.length} tickets, but ${name} left ${poolSize} in the pool`;
        return differs(message, { poolSize });
      }
      if (lotteryState(block, { size: tickets.length, idAt }) === finalState) return undefined;
      return differs(`its tickets do not give the five that the lottery drew after ${name}`);
    }),
  ];
}

/** A vote must have started between its opening block and the next, however far apart they are. */
function compareDate(chain: Chain, opening: number, startedAt: number): Comparison[] {
  const misfit = (header: Header, relation: string): Difference => ({
    message: `by its height the vote started ${relation} ${blockName(header)} of ${formatTime(header.time)}, but the commit that started it is of ${formatTime(startedAt)}`,
    values: { block: header.hash, started: formatTime(startedAt) },
  });
  return [
    compare(chain.headerAt(opening), (header) =>
      header.time > startedAt + DATE_TOLERANCE ? misfit(header, 'after') : undefined,
    ),
    compare(chain.headerAt(opening + 1), (header) =>
      header.time < startedAt - DATE_TOLERANCE ? misfit(header, 'before') : undefined,
    ),
  ];
}
