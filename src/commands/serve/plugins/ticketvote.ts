/** The `ticketvote` plugin. Every vote counts as ended, with the outcome of the votes present. */
import { voteStartBundle } from '../../../migrated/renewal/bundles.js';
import { STATUS } from '../../../tstore/shapes.js';
import { eligibleTickets, votesByTicket, votesInJournalOrder } from '../ballots.js';
import type { ServedProposal } from '../catalog.js';
import {
  ERROR,
  field,
  INVENTORY_PAGE,
  pageOf,
  readRequest,
  Refusal,
  request,
  TIMESTAMPS_PAGE,
} from '../protocol.js';
import type { Plugin } from './plugin.js';

/** In the order of upstream's status numbers, which start at 1. */
export const VOTE_STATUSES = [
  'unauthorized',
  'authorized',
  'started',
  'finished',
  'approved',
  'rejected',
  'ineligible',
] as const;
export type VoteStatus = (typeof VOTE_STATUSES)[number];

/** As upstream, the summary of a proposal with no vote leaves out the vote's fields. */
export interface Summary {
  status: number;
  timestamp?: number;
  type?: number;
  duration?: number;
  startblockheight?: number;
  startblockhash?: string;
  endblockheight?: number;
  eligibletickets?: number | undefined;
  quorumpercentage?: number | undefined;
  passpercentage?: number | undefined;
  results?: { id: string; description: string; votebit: bigint; votes: number }[];
}

export const inventoryRequest = request({ status: field.number, page: field.number });
const timestampsRequest = request({ votespage: field.number });

export function voteStatusOf({ latest, terms, outcome }: ServedProposal): VoteStatus {
  if (latest().status !== STATUS.public) return 'ineligible';
  if (!terms().details)
    return terms().auths.at(-1)?.action === 'authorize' ? 'authorized' : 'unauthorized';
  // tstore has no word for a vote that is tied or undetermined.
  const result = outcome();
  return result === 'approved' || result === 'rejected' ? result : 'finished';
}

export function summaryOf(proposal: ServedProposal): Summary {
  const name = voteStatusOf(proposal);
  const status = VOTE_STATUSES.indexOf(name) + 1;
  const { auths, details } = proposal.terms();
  if (!details || name === 'ineligible') {
    const revocation = name === 'unauthorized' ? auths.at(-1) : undefined;
    return { status, timestamp: (revocation ?? proposal.latest()).timestamp };
  }
  const { params, startblockheight, startblockhash, endblockheight } = details;
  const tally = new Map(Object.entries(proposal.vote?.tally ?? {}));
  return {
    status,
    type: params.type,
    duration: params.duration,
    startblockheight,
    startblockhash,
    endblockheight,
    eligibletickets: proposal.vote?.eligible,
    quorumpercentage: params.quorumpercentage || undefined,
    passpercentage: params.passpercentage || undefined,
    results: params.options.map(({ id, description, bit }) => ({
      id,
      description,
      votebit: bit,
      votes: tally.get(id) ?? 0,
    })),
  };
}

/** The inventory sorts started votes by end height, and other proposals by their last change. */
function inventorySortKey(proposal: ServedProposal): number {
  const { endblockheight, timestamp } = summaryOf(proposal);
  return endblockheight ?? timestamp ?? 0;
}

export const ticketVotePlugin = {
  settings: {
    linkbyperiodmin: 1_209_600,
    linkbyperiodmax: 7_776_000,
    votedurationmin: 2016,
    votedurationmax: 4032,
    summariespagesize: 5,
    inventorypagesize: INVENTORY_PAGE,
    timestampspagesize: TIMESTAMPS_PAGE,
  },
  commands: {
    details({ catalog, token }) {
      const proposal = catalog.get(token);
      const { auths, details } = proposal.terms();
      return { auths, vote: details && { ...details, eligibletickets: eligibleTickets(proposal) } };
    },
    results: ({ catalog, token }) => ({ votes: votesByTicket(catalog.get(token)) }),
    summary: ({ catalog, token }) => ({
      ...summaryOf(catalog.get(token)),
      bestblock: catalog.bestBlock(),
    }),
    submissions({ catalog, token }) {
      const { legacyToken } = catalog.get(token);
      const linked = catalog.proposals.filter(
        ({ latest, links }) =>
          [STATUS.public, STATUS.archived].includes(latest().status) &&
          links().linkTo === legacyToken,
      );
      return { submissions: linked.map((proposal) => proposal.token) };
    },
    inventory({ catalog, payload }) {
      const { status, page } = readRequest(inventoryRequest, payload);
      if (status > VOTE_STATUSES.length)
        throw new Refusal(ERROR.payload, `there is no vote status ${status}`);
      const ranked = catalog
        .newestFirst()
        .toSorted((a, b) => inventorySortKey(b) - inventorySortKey(a));
      const pages = VOTE_STATUSES.flatMap((name, i) => {
        const tokens = ranked
          .filter((proposal) => voteStatusOf(proposal) === name)
          .map(({ token }) => token);
        const wanted = status === 0 ? tokens.length > 0 : status === i + 1;
        return wanted
          ? [[name, pageOf(tokens, status === 0 ? 1 : page, INVENTORY_PAGE)] as const]
          : [];
      });
      return { tokens: new Map(pages), bestblock: catalog.bestBlock() };
    },
    timestamps({ catalog, token, payload }) {
      const { votespage } = readRequest(timestampsRequest, payload);
      const proposal = catalog.get(token);
      const stamp = catalog.stampOf(proposal);
      if (votespage === 0) return { ...voteStartBundle(proposal, stamp), votes: [] };
      const votes = pageOf(votesInJournalOrder(proposal), votespage, TIMESTAMPS_PAGE);
      return { auths: [], votes: votes.map((vote) => stamp(vote.toString())) };
    },
  },
} satisfies Plugin;
