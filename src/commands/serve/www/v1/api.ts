/** What the routes under politeiawww's `/v1` share. */
import type { ErrorCodes } from '../api.js';

export const V1_ERROR = {
  proposalNotFound: 6,
  publicKey: 21,
  input: 24,
  userNotFound: 27,
  notLoggedIn: 29,
  username: 32,
  notAllowed: 41,
  tooManyProposals: 61,
} as const;

export const V1_CODES: ErrorCodes = {
  payload: V1_ERROR.input,
  token: V1_ERROR.proposalNotFound,
  recordNotFound: V1_ERROR.proposalNotFound,
  pageSize: V1_ERROR.tooManyProposals,
};

export const LIST_PAGE = 20;
