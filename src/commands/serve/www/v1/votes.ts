/** The old `/v1/proposals` routes for votes. */
import { legacyOptionsOf } from '../../../../tstore/read-shapes.js';
import type { CastVoteDetails } from '../../../../tstore/shapes.js';
import { eligibleTickets, votesByTicket } from '../../ballots.js';
import {
  summaryOf,
  voteStatusOf,
  type Summary,
  type VoteStatus,
} from '../../plugins/ticketvote.js';
import { perToken, type Site } from '../api.js';
import { LIST_PAGE } from './api.js';
import { newestTokens } from './proposals.js';

const OLD_STATUS: Record<VoteStatus, number> = {
  ineligible: 0,
  unauthorized: 1,
  authorized: 2,
  started: 3,
  finished: 4,
  approved: 4,
  rejected: 4,
};

const NO_VOTE = {
  startvote: {
    publickey: '',
    vote: {
      token: '',
      mask: 0,
      duration: 0,
      quorumpercentage: 0,
      passpercentage: 0,
      options: null,
    },
    signature: '',
  },
  castvotes: null,
  startvotereply: {
    startblockheight: '',
    startblockhash: '',
    endheight: '',
    eligibletickets: null,
  },
};

function optionResults({ results }: Summary): object[] | undefined {
  return results?.map(({ id, description, votebit, votes }) => ({
    option: { id, description, bits: votebit },
    votesreceived: votes,
  }));
}

export function voteStatus({ catalog }: Site, token: string): object {
  const proposal = catalog.get(token);
  const summary = summaryOf(proposal);
  return {
    token,
    status: OLD_STATUS[voteStatusOf(proposal)],
    totalvotes: summary.results?.reduce((sum, { votes }) => sum + votes, 0) ?? 0,
    optionsresult: optionResults(summary) ?? [],
    endheight: String(summary.endblockheight ?? 0),
    bestblock: String(catalog.bestBlock()),
    numofeligiblevotes: summary.eligibletickets ?? 0,
    quorumpercentage: summary.quorumpercentage ?? 0,
    passpercentage: summary.passpercentage ?? 0,
  };
}

export function allVoteStatuses(site: Site): object {
  return { votesstatus: newestTokens(site).map((token) => voteStatus(site, token)) };
}

export function batchVoteSummary(site: Site, body: string): object {
  const summaries = perToken(site, body, LIST_PAGE, ({ catalog, token }) => {
    const proposal = catalog.get(token);
    const [summary, status] = [summaryOf(proposal), voteStatusOf(proposal)];
    return {
      status: OLD_STATUS[status],
      // A tied or undetermined vote has no `approved`, since false would say that it was rejected.
      approved: status === 'finished' ? undefined : status === 'approved',
      type: summary.type,
      eligibletickets: summary.eligibletickets || undefined,
      duration: summary.duration || undefined,
      endheight: summary.endblockheight || undefined,
      quorumpercentage: summary.quorumpercentage,
      passpercentage: summary.passpercentage,
      results: optionResults(summary),
    };
  });
  return { bestblock: summaries.size > 0 ? site.catalog.bestBlock() : 0, summaries };
}

export function voteResults({ catalog }: Site, token: string): object {
  const proposal = catalog.get(token);
  const { details } = proposal.terms();
  if (!details) return NO_VOTE;
  const { params, publickey, signature, startblockhash } = details;
  const { mask, duration, quorumpercentage, passpercentage } = params;
  const options = legacyOptionsOf(params);
  return {
    startvote: {
      publickey,
      vote: { token: params.token, mask, duration, quorumpercentage, passpercentage, options },
      signature,
    },
    castvotes: votesByTicket(proposal, oldCastVote),
    startvotereply: {
      startblockheight: String(details.startblockheight),
      startblockhash,
      endheight: String(details.endblockheight),
      eligibletickets: eligibleTickets(proposal),
    },
  };
}

function oldCastVote(json: Buffer): string {
  const { token, ticket, votebit, signature } = JSON.parse(json.toString()) as CastVoteDetails;
  return JSON.stringify({ token, ticket, votebit, signature });
}
