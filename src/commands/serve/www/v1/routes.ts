/** The paths under politeiawww's `/v1`, none of which politeiad's `/v1` has. */
import { SiteRefusal, type Site } from '../api.js';
import { POLICY } from './about.js';
import { V1_ERROR } from './api.js';
import * as Proposals from './proposals.js';
import { findUsers, userDetails } from './users.js';
import * as Votes from './votes.js';

interface GetRequest {
  /** The token or user id in the path. */
  name: string;
  query: Record<string, string>;
}

interface GetRoute {
  /** The only keys that the query may have. Unset where upstream accepts any. */
  keys?: string[];
  answer: (site: Site, request: GetRequest) => object;
}

const PROPOSAL = '/proposals/:name{[0-9a-fA-F]{7,64}}';

export const V1_GETS: Record<string, GetRoute> = {
  '/policy': { answer: () => POLICY },
  '/users': {
    keys: ['username', 'email', 'publickey'],
    answer: (site, { query }) => findUsers(site, query),
  },
  '/user/:name{[0-9a-zA-Z-]{36}}': { answer: (site, { name }) => userDetails(site, name) },
  '/proposals/tokeninventory': { answer: Proposals.tokenInventory },
  '/proposals/vetted': { keys: ['before', 'after'], answer: Proposals.vettedProposals },
  '/proposals/votestatus': { answer: Votes.allVoteStatuses },
  '/proposals/activevote': { answer: () => ({ votes: [] }) },
  [`${PROPOSAL}/votestatus`]: { answer: (site, { name }) => Votes.voteStatus(site, name) },
  [`${PROPOSAL}/votes`]: { answer: (site, { name }) => Votes.voteResults(site, name) },
  [PROPOSAL]: {
    keys: ['token', 'version'],
    answer: (site, { name, query }) => Proposals.proposalDetails(site, name, query.version),
  },
};

export const V1_POSTS = {
  '/proposals/batch': Proposals.batchProposals,
  '/proposals/batchvotesummary': Votes.batchVoteSummary,
};

/** The writes that need no login upstream. */
export const V1_WRITES = [
  '/login',
  '/user/new',
  '/user/new/resend',
  '/user/verify',
  '/user/password/reset',
  '/user/password/reset/verify',
  '/proposals/castvotes',
];

export const V1_NEEDING_LOGIN = [
  '/logout',
  '/secret',
  '/user/me',
  '/user/edit',
  '/user/manage',
  '/user/key',
  '/user/key/verify',
  '/user/username/change',
  '/user/password/change',
  '/user/totp',
  '/user/verifytotp',
  '/user/payments/:kind',
];

/** As in Go, keys match in any letter case, and a repeated key has its last value. */
export function readQuery(
  search: URLSearchParams,
  keys: string[] | undefined,
): GetRequest['query'] {
  const entries = [...search].map(([key, value]) => [key.toLowerCase(), value] as const);
  if (keys && entries.some(([key]) => !keys.includes(key))) {
    throw new SiteRefusal(V1_ERROR.input, `the query may have only ${keys.join(', ')}`);
  }
  return Object.fromEntries(entries);
}
