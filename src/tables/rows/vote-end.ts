/**
 * Whether a vote had ended when the copy was made. The archive gives the end as a block height, and
 * holds no block times. Without that block's header, the answer comes from a later height that the
 * archive mentions, or else from the time that passed, with a wide margin.
 */
import type { NetworkName } from '../../decred/networks.js';
import type { VerifiedVoting } from '../../governance/verified-proposal.js';
import type { Row } from '../tables.js';
import { timeOf } from './cells.js';

/** A height that the chain had reached while the archive was written, and when. */
export interface KnownHeight {
  height: number;
  time: number | undefined;
}

interface Pace {
  secondsPerBlock: number;
  /** A vote is assumed to last at most this many times longer, or shorter, than usual. */
  margin: number;
}

export interface ChainClock {
  /** The time of the copy's last commit. */
  copiedAt: number | undefined;
  /** The greatest height that the copy shows to have been reached. */
  height: number;
  pace: Pace | undefined;
  /** The server wrote lines that are in no commit, so it can have run for any time after `copiedAt`. */
  hasLiveLines?: boolean;
}

const WIDE_MARGIN = 2;
/** dcrd's target times between blocks. Testnet has few miners, and strays far from its target. */
const PACES: Partial<Record<NetworkName, Pace>> = {
  mainnet: { secondsPerBlock: 300, margin: 1.25 },
  testnet3: { secondsPerBlock: 120, margin: WIDE_MARGIN },
};
/** Fewer blocks say little about the pace of a chain. */
const LEAST_MEASURED_BLOCKS = 256;

export function chainClock(
  network: NetworkName,
  copiedAt: number | undefined,
  sightings: readonly KnownHeight[],
): ChainClock {
  const byHeight = sightings.toSorted((a, b) => a.height - b.height);
  return {
    copiedAt,
    height: byHeight.at(-1)?.height ?? 0,
    pace: PACES[network] ?? measuredPace(byHeight.filter(({ time }) => time)),
  };
}

function measuredPace(byHeight: readonly KnownHeight[]): Pace | undefined {
  const [first, last] = [byHeight[0], byHeight.at(-1)];
  if (!first?.time || !last?.time || last.time <= first.time) return undefined;
  const blocks = last.height - first.height;
  if (blocks < LEAST_MEASURED_BLOCKS) return undefined;
  return { secondsPerBlock: (last.time - first.time) / blocks, margin: WIDE_MARGIN };
}

type EndCells = Pick<Row<'proposals'>, 'vote_ended' | 'vote_ended_at' | 'vote_ended_at_estimated'>;

/** `lastVoteAt` is the time of the last vote that has one, or else 0. */
export function endCells(
  { start, snapshot, started, openedAt, closedAt }: VerifiedVoting,
  lastVoteAt: number,
  { copiedAt, height, pace, hasLiveLines }: ChainClock,
): EndCells {
  const reachedEndHeight = snapshot !== undefined && height >= snapshot.endHeight;
  const cells = (endedByTime: boolean | null, at: number | undefined): EndCells => ({
    vote_ended: reachedEndHeight || (endedByTime === false && hasLiveLines ? null : endedByTime),
    vote_ended_at: timeOf(at),
    vote_ended_at_estimated: timeOf(at) === null ? null : closedAt === undefined,
  });
  if (closedAt !== undefined) return cells(copiedAt ? copiedAt >= closedAt : null, closedAt);

  const from = openedAt ?? started?.time;
  if (!from || !pace || !snapshot) return cells(null, undefined);
  const usualSeconds = start.duration * pace.secondsPerBlock;
  const elapsed = copiedAt ? copiedAt - from : NaN;
  const endedByTime =
    elapsed >= usualSeconds * pace.margin
      ? true
      : elapsed < usualSeconds / pace.margin
        ? false
        : null;
  // A vote cannot have ended long before its last ballot line, or after a copy that shows its end.
  const estimate = Math.max(Math.round(from + usualSeconds), lastVoteAt);
  return cells(endedByTime, reachedEndHeight && copiedAt ? Math.min(estimate, copiedAt) : estimate);
}
