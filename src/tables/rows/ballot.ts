/**
 * A ballot's votes that count, and their sums by commit. Parsing a large ballot is slow, so a
 * full pass over the votes also caches the sums.
 */
import type { VerifiedProposal, VerifiedVote } from '../../governance/verified-proposal.js';
import { committedBytes } from './live-lines.js';

/** Consecutive votes that one commit added, or that have no known commit. */
export interface Batch {
  last: VerifiedVote;
  yes: number;
  no: number;
  counted: number;
}

interface Sums {
  batches: Batch[];
  repeated: number;
  /** The counted votes that are in no commit. */
  live: number;
}

export class Ballot {
  private cachedSums: Sums | undefined;
  private readonly committedBytes: number;

  constructor(private readonly proposal: VerifiedProposal) {
    this.committedBytes = committedBytes(proposal, 'ballot');
  }

  *firstVotes(): Generator<VerifiedVote> {
    const sums: Sums = { batches: [], repeated: 0, live: 0 };
    for (const vote of this.proposal.votes()) {
      addToSums(sums, vote, this.committedBytes);
      if (vote.first) yield vote;
    }
    this.cachedSums = sums;
  }

  sums(): Sums {
    if (this.cachedSums) return this.cachedSums;
    const sums: Sums = { batches: [], repeated: 0, live: 0 };
    for (const vote of this.proposal.votes()) addToSums(sums, vote, this.committedBytes);
    return (this.cachedSums = sums);
  }
}

function addToSums(sums: Sums, vote: VerifiedVote, committed: number): void {
  if (!vote.first) return void sums.repeated++;
  let batch = sums.batches.at(-1);
  if (!batch || batch.last.commit !== vote.commit) {
    sums.batches.push((batch = { last: vote, yes: 0, no: 0, counted: 0 }));
  }
  batch.last = vote;
  batch.yes += Number(vote.choice === 'yes');
  batch.no += Number(vote.choice === 'no');
  batch.counted += Number(vote.choice !== undefined);
  sums.live += Number(vote.choice !== undefined && vote.end > committed);
}
