/** A record's authorizations, votes, tally and outcome on the server, against the migration's. */
import * as z from 'zod';
import { lastOfEqual } from '../../conversion/whole-proposal.js';
import { authShape, castVoteShape, goList, voteDetailsShape } from '../../tstore/read-shapes.js';
import type { VoteDetails } from '../../tstore/shapes.js';
import { castVoteDetails, ticketsFieldOf } from '../../tstore/votes.js';
import {
  byId,
  isServe,
  compareItem,
  reportExtra,
  signedFields,
  type Comparison,
} from './comparison.js';

const detailsReply = z.object({ auths: goList(authShape), vote: voteDetailsShape.nullish() });
const resultsReply = z.object({
  votes: goList(z.intersection(castVoteShape, z.object({ timestamp: z.int() }))),
});
const summaryReply = z.object({
  status: z.int(),
  results: goList(z.object({ id: z.string(), votes: z.int() })),
});

/** https://github.com/decred/politeia/blob/26def75a/politeiad/plugins/ticketvote/ticketvote.go */
const OUTCOMES: Record<number, string> = { 3: 'running', 5: 'approved', 6: 'rejected' };

const CHANGED_BY_GO_TOOL = {
  token: undefined,
  version: undefined,
  signature: undefined,
  receipt: undefined,
};

export async function compareVoting(comparison: Comparison): Promise<void> {
  const { politeiad, token, proposal, whole, isByGoTool, ledger } = comparison;
  const { auths, vote: details } = await politeiad.read(
    token,
    'ticketvote',
    'details',
    detailsReply,
  );
  compareAuthorizations(comparison, auths);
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
  const unmatched = byId(comparison, 'the list of votes', votes, ({ ticket }) => ticket);
  for (const vote of proposal.votes()) {
    if (!vote.first) continue;
    const ours = { ...castVoteDetails(vote), ...(isByGoTool && CHANGED_BY_GO_TOOL) };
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

/** Their order matters, because politeiad goes by the last one. */
function compareAuthorizations(comparison: Comparison, auths: z.output<typeof authShape>[]): void {
  const { proposal, whole, isByGoTool, ledger } = comparison;
  const standing = lastOfEqual(whole.authorizations);
  const due = isByGoTool ? [whole.AuthDetails ?? []].flat() : standing;
  const voided = isServe(comparison)
    ? proposal.authorizations.length - whole.authorizations.length
    : 0;
  const theirs = lastOfEqual(auths.toSpliced(whole.authorizations.length, voided));
  for (const [i, auth] of due.entries()) {
    // politeiad does not give back a field that is not its own.
    const ours = {
      ...auth,
      legacyunsignedaction: undefined,
      ...(isByGoTool && CHANGED_BY_GO_TOOL),
    };
    compareItem(comparison, `authorization ${i + 1}`, ours, theirs[i]);
  }
  ledger.unverifiable('liveServer', 'notImported', standing.length - due.length);
  reportExtra(comparison, theirs.length - due.length, 'authorization');
}
