/**
 * The heights of a vote. When a vote started, the server took its snapshot one ticket maturity
 * below the newest block, and made the vote end `duration` blocks above the newest block. See
 * `pluginStartVote` in
 * https://github.com/decred/politeia/blob/51a60c45/politeiad/backend/gitbe/decred.go
 */
import type { Network } from '../../decred/networks.js';
import type { Snapshot, VoteStart } from '../../legacy/model.js';

export interface VoteHeights {
  /** The newest block when the vote started. Derived from the end if the maturity is unknown. */
  opening: number;
  /** The end that the server would have written. Nobody signed the one that the snapshot states. */
  dueEnd: number;
  /** The ticket maturity that would explain the stated end. It differs between networks. */
  impliedMaturity: number;
}

export function heightsOf(
  { ticketMaturity }: Pick<Network, 'ticketMaturity'>,
  { duration }: Pick<VoteStart, 'duration'>,
  { startHeight, endHeight }: Pick<Snapshot, 'startHeight' | 'endHeight'>,
): VoteHeights {
  const impliedMaturity = endHeight - duration - startHeight;
  const opening = startHeight + (ticketMaturity ?? impliedMaturity);
  return { opening, dueEnd: opening + duration, impliedMaturity };
}
