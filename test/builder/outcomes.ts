/** Tallies and outcomes, from the votes that a script cast and not from the files. */
import type { Proposal } from './proposal.js';
import { RECORD_STATUS } from './proposal.js';

export interface VoteTruth {
  eligible: number;
  ballotLines: number;
  /** Tickets that voted, including those whose vote bit names no option. */
  votes: number;
  /** By option id. A ticket's first vote counts. */
  tally: Record<string, number>;
  /** Whether quorum and pass percentage are met, which a runoff's loser can do too. */
  passes: boolean;
  outcome: 'approved' | 'rejected' | 'tied';
  /** By ticket, the author date of the commit that added its first vote. */
  times: Record<string, number | undefined>;
}

export interface RunoffTruth {
  submissions: string[];
  winner: string | null;
  /** The submissions that share the lead, when there are several. */
  tied: string[];
  /** Who leads by the old server's measure: the yes count, when `yes` is the first option. */
  oldServerLeaders: string[];
}

export function countVote({ vote, ballot }: Proposal): VoteTruth | undefined {
  if (!vote) return undefined;
  const firstByTicket = new Map(ballot.toReversed().map((line) => [line.ticket, line]));
  const firsts = [...firstByTicket.values()];
  const tally: Record<string, number> = {};
  for (const { id, bits } of vote.terms.options) {
    tally[id] = firsts.filter(({ votebit }) => votebit === bits.toString(16)).length;
  }
  const total = Object.values(tally).reduce((sum, count) => sum + count, 0);
  const { quorum, pass } = vote.terms.percentages ?? { quorum: 0, pass: 0 };
  const passes =
    total >= Math.trunc((quorum / 100) * vote.eligible.length) &&
    (tally.yes ?? 0) >= Math.trunc((pass / 100) * total);
  return {
    eligible: vote.eligible.length,
    ballotLines: ballot.length,
    votes: firsts.length,
    tally,
    passes,
    outcome: passes ? 'approved' : 'rejected',
    times: Object.fromEntries(firsts.map(({ ticket, time }) => [ticket, time])),
  };
}

function leaders(candidates: Proposal[], measure: (proposal: Proposal) => number): string[] {
  const best = Math.max(1, ...candidates.map(measure));
  return candidates.filter((proposal) => measure(proposal) === best).map(({ token }) => token);
}

export function decideRunoff(submissions: Proposal[]): RunoffTruth {
  const candidates = submissions.filter(
    (proposal) => proposal.status !== RECORD_STATUS.archived && countVote(proposal)?.passes,
  );
  const count = (proposal: Proposal, id: string): number => countVote(proposal)?.tally[id] ?? 0;
  const net = (proposal: Proposal): number => count(proposal, 'yes') - count(proposal, 'no');
  const leading = leaders(candidates, net);
  return {
    submissions: submissions.map(({ token }) => token),
    winner: leading.length === 1 ? (leading[0] ?? null) : null,
    tied: leading.length > 1 ? leading : [],
    oldServerLeaders: leaders(candidates, (proposal) =>
      proposal.vote?.terms.options[0]?.id === 'yes' ? count(proposal, 'yes') : net(proposal),
    ),
  };
}
