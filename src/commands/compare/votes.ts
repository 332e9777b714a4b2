/** A record's authorizations, votes, tally and outcome on the server, against the migration's. */
import * as z from 'zod';
import { authShape, castVoteShape, goList, voteDetailsShape } from '../../tstore/read-shapes.js';
import type { VoteDetails } from '../../tstore/shapes.js';
import { ticketsFieldOf } from '../../tstore/votes.js';
import { compareItem, reportExtra, signedFields, type Comparison } from './comparison.js';

const detailsReply = z.object({ auths: goList(authShape), vote: voteDetailsShape.nullish() });
const resultsReply = z.object({ votes: goList(castVoteShape) });
const summaryReply = z.object({
  status: z.int(),
  results: goList(z.object({ id: z.string(), votes: z.int() })),
});

/** https://github.com/decred/politeia/blob/26def75a/politeiad/plugins/ticketvote/ticketvote.go */
const OUTCOMES: Record<number, string> = { 3: 'running', 5: 'approved', 6: 'rejected' };

export async function compareVoting(comparison: Comparison): Promise<void> {
  const { politeiad, token, proposal, whole, isByGoTool, ledger } = comparison;
  const { auths, vote: details } = await politeiad.read(
    token,
    'ticketvote',
    'details',
    detailsReply,
  );
  const due = isByGoTool ? [whole.AuthDetails ?? []].flat() : whole.authorizations;
  for (const [i, ours] of due.entries()) {
    const { action, publickey, timestamp } = ours;
    const theirs = auths.find((auth) => auth.timestamp === timestamp && auth.action === action);
    compareItem(
      comparison,
      `authorization ${i + 1}`,
      { publickey, ...signedFields(comparison, ours) },
      theirs,
    );
  }
  ledger.unverifiable('liveServer', 'notImported', whole.authorizations.length - due.length);
  reportExtra(comparison, auths.length - proposal.authorizations.length, 'authorization');
  const { voting } = proposal;
  if (!voting || !whole.VoteDetails) return reportExtra(comparison, details ? 1 : 0, 'vote');

  const { params, signature, receipt, ...start } = whole.VoteDetails;
  const renumbered = isByGoTool && { version: undefined, parent: undefined };
  const { eligibletickets } = JSON.parse(
    `{"":0${ticketsFieldOf(proposal).toString()}}`,
  ) as VoteDetails;
  const terms = {
    ...start,
    ...params,
    token: undefined,
    ...renumbered,
    ...signedFields(comparison, { signature, receipt }),
    eligibletickets,
  };
  compareItem(
    comparison,
    'the start of the vote',
    terms,
    details ? { ...details, ...details.params } : undefined,
  );

  const { votes } = await politeiad.read(token, 'ticketvote', 'results', resultsReply);
  const unmatched = new Map(votes.map((vote) => [vote.ticket, vote]));
  for (const vote of proposal.votes()) {
    if (!vote.first) continue;
    const ours = {
      votebit: vote.voteBit,
      address: vote.address,
      ...signedFields(comparison, vote),
    };
    compareItem(comparison, `the vote of ticket ${vote.ticket}`, ours, unmatched.get(vote.ticket));
    unmatched.delete(vote.ticket);
  }
  reportExtra(comparison, unmatched.size, 'cast vote');

  // politeiad gives an abandoned proposal neither a tally nor an outcome.
  if (proposal.status !== 'public') return void ledger.unverifiable('liveServer', 'noOutcome');
  const summary = await politeiad.read(token, 'ticketvote', 'summary', summaryReply);
  const tallyOf = (results: readonly { id: string; votes: number }[]): object =>
    Object.fromEntries(results.map(({ id, votes: count }) => [id, count]));
  compareItem(
    comparison,
    'the tally',
    { votes: tallyOf(voting.tally.results) },
    { votes: tallyOf(summary.results) },
  );
  const outcome = OUTCOMES[summary.status];
  const isComparable =
    ['approved', 'rejected'].includes(voting.outcome) && !comparison.hasOldRuleWinner;
  if (outcome === 'running' || !isComparable) ledger.unverifiable('liveServer', 'noOutcome');
  else compareItem(comparison, 'the result', { outcome: voting.outcome }, { outcome });
}
