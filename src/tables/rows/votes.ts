/** The rows of a vote. Only a ticket's first vote gets a row, so that summing the rows gives the tally. */
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { Proposal } from '../documents.js';
import type { Row } from '../tables.js';
import type { Ballot, Batch } from './ballot.js';
import { ratio, timeOf, type CitedAnchors } from './cells.js';
import { endCells, type ChainClock } from './vote-end.js';

export function* votesOf(token: string, ballot: Ballot): Generator<Row<'votes'>> {
  // Formatting a time is slow, and a commit's votes follow each other, so the last result is reused.
  let seconds = 0;
  let time: string | null = null;
  for (const vote of ballot.firstVotes()) {
    if (vote.time !== seconds) time = timeOf((seconds = vote.time));
    yield {
      token,
      ticket: vote.ticket,
      choice: vote.choice ?? null,
      vote_bit: vote.voteBit,
      time,
      commit: vote.commit ?? null,
      address: vote.address || null,
      line: vote.line,
      signer_check: vote.signer,
      corroborated: vote.corroborated,
      receipt_check: vote.receiptVerdict,
      eligibility_check: vote.eligibility,
    };
  }
}

export function voteOf(
  proposal: VerifiedProposal,
  ballot: Ballot,
  anchors: CitedAnchors,
  clock: ChainClock,
): Proposal['vote'] {
  if (!proposal.voting) return null;
  const { start, snapshot, tally, ...voting } = proposal.voting;
  const eligible = snapshot ? tally.eligible : null;
  const { batches, repeated } = ballot.sums();
  const timeline = timelineOf(proposal, batches, eligible, anchors);
  return {
    outcome: voting.outcome,
    vote_type: start.type,
    yes: tally.yes,
    no: tally.no,
    total_votes: tally.total,
    repeated_votes: repeated,
    eligible,
    turnout: ratio(tally.total, eligible),
    approval: ratio(tally.yes, tally.total),
    quorum: snapshot ? tally.quorum : null,
    quorum_met: snapshot ? tally.total >= tally.quorum : null,
    quorum_percentage: start.quorumPercentage,
    pass: tally.pass,
    pass_met: tally.yes >= tally.pass,
    pass_percentage: start.passPercentage,
    voted_version: voting.version,
    start_height: snapshot?.startHeight ?? null,
    end_height: snapshot?.endHeight ?? null,
    vote_started_at: timeOf(voting.started?.time),
    first_vote_at: timeline[0]?.time ?? null,
    last_vote_at: timeline.at(-1)?.time ?? null,
    vote_start_key: start.publicKey.toLowerCase(),
    vote_start_check: voting.startVerdict,
    vote_terms_signed: start.structVersion !== 1,
    ...endCells(proposal.voting, batches.findLast(({ last }) => last.time)?.last.time ?? 0, clock),
    vote_opened_at: timeOf(voting.openedAt),
    snapshot_check: voting.snapshotVerdict ?? 'unverifiable',
    options: tally.results.map(({ id, description, bits, votes }) => ({
      id,
      description,
      vote_bit: bits.toString(16),
      votes,
    })),
    timeline,
  };
}

function timelineOf(
  { token, journals }: VerifiedProposal,
  batches: readonly Batch[],
  eligible: number | null,
  anchors: CitedAnchors,
): Row<'vote_timeline'>[] {
  let [yes, no, total] = [0, 0, 0];
  return batches.map(({ last, ...added }, i) => ({
    token,
    step: i + 1,
    time: timeOf(last.time),
    commit: last.commit ?? null,
    new_yes: added.yes,
    new_no: added.no,
    new_votes: added.counted,
    cumulative_yes: (yes += added.yes),
    cumulative_no: (no += added.no),
    cumulative_votes: (total += added.counted),
    turnout: ratio(total, eligible),
    approval: ratio(yes, total),
    ...anchors.cite(journals.ballot.growth.provenBy(last.end)?.cover),
  }));
}
