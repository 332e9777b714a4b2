/** The `usermd` and `pi` plugins: who wrote a proposal, and where it stands. */
import { STATE, STATUS } from '../../../tstore/shapes.js';
import type { ServedProposal } from '../catalog.js';
import { field, readRequest, request } from '../protocol.js';
import type { Plugin } from './plugin.js';
import { voteStatusOf, type VoteStatus } from './ticketvote.js';

const userRequest = request({ userid: field.text });

export const userPlugin = {
  settings: {},
  commands: {
    author: ({ catalog, token }) => ({ userid: catalog.get(token).latest().author }),
    userrecords({ catalog, payload }) {
      const { userid } = readRequest(userRequest, payload);
      const own = catalog.newestFirst().filter(({ latest }) => latest().author === userid);
      const tokensIn = (state: number): string[] =>
        own.filter(({ latest }) => latest().state === state).map(({ token }) => token);
      return { unvetted: tokensIn(STATE.unvetted), vetted: tokensIn(STATE.vetted) };
    },
  },
} satisfies Plugin;

const STATUS_BY_VOTE_STATUS: Partial<Record<VoteStatus, string>> = {
  unauthorized: 'under-review',
  authorized: 'vote-authorized',
  rejected: 'rejected',
};

function proposalStatusOf(proposal: ServedProposal): string {
  const { state, status } = proposal.latest();
  const prefix = state === STATE.unvetted ? 'unvetted-' : '';
  if (status === STATUS.archived) return `${prefix}abandoned`;
  if (status === STATUS.censored) return `${prefix}censored`;
  if (status !== STATUS.public) return 'unvetted';
  const vote = voteStatusOf(proposal);
  // Without a billing status, upstream calls an approved proposal active unless it is an RFP.
  if (vote === 'approved') return proposal.links().linkBy ? 'approved' : 'active';
  return STATUS_BY_VOTE_STATUS[vote] ?? 'vote-started';
}

export const TITLE_CHARACTERS = ['A-z', '0-9', ...'&.,:;- @+#/()!?"\''];
export const DOMAINS = ['development', 'marketing', 'research', 'design'];

export const piPlugin = {
  settings: {
    textfilesizemax: 524_288,
    imagefilecountmax: 5,
    imagefilesizemax: 524_288,
    titlelengthmin: 8,
    titlelengthmax: 80,
    titlesupportedchars: JSON.stringify(TITLE_CHARACTERS),
    proposalamountmin: 100_000,
    proposalamountmax: 100_000_000,
    proposalstartdatemin: 604_800,
    proposalenddatemax: 31_557_600,
    proposaldomains: JSON.stringify(DOMAINS),
    billingstatuschangesmax: 1,
    summariespagesize: 5,
    billingstatuschangespagesize: 5,
  },
  commands: {
    summary: ({ catalog, token }) => ({
      summary: { status: proposalStatusOf(catalog.get(token)) },
    }),
    billingstatuschanges({ catalog, token }) {
      // The old server had no billing, but an unknown token is still refused.
      catalog.get(token);
      return { billingstatuschanges: [] };
    },
  },
} satisfies Plugin;
