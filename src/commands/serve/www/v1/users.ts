/** The public look-ups of users. */
import * as z from 'zod';
import { SiteRefusal, type Site } from '../api.js';
import { V1_ERROR } from './api.js';

const USERNAME = /^[a-z0-9.,:;@+()_-]{3,30}$/;
const PUBLIC_KEY = /^(?!0{64})[0-9a-f]{64}$/;

/** politeiawww sends a visitor these fields too, at their zero values. */
const PRIVATE_FIELDS = {
  email: '',
  newuserpaywalladdress: '',
  newuserpaywallamount: 0,
  newuserpaywalltx: '',
  newuserpaywalltxnotbefore: 0,
  newuserpaywallpollexpiry: 0,
  newuserverificationtoken: null,
  newuserverificationexpiry: 0,
  updatekeyverificationtoken: null,
  updatekeyverificationexpiry: 0,
  resetpasswordverificationtoken: null,
  resetpasswordverificationexpiry: 0,
  lastlogintime: 0,
  failedloginattempts: 0,
  isdeactivated: false,
  islocked: false,
  proposalcredits: 0,
  emailnotifications: 0,
};

export function userDetails({ users }: Site, userId: string): object {
  if (!z.guid().safeParse(userId).success) throw new SiteRefusal(V1_ERROR.input);
  const account = users.accounts().find(({ id }) => id.toLowerCase() === userId.toLowerCase());
  if (!account) throw new SiteRefusal(V1_ERROR.userNotFound);
  const { id, username, keys } = account;
  // The archive does not say who was an admin, nor which key was in use last.
  const identities = keys.map((pubkey) => ({ pubkey, isactive: false }));
  return { user: { id, username, isadmin: false, identities, ...PRIVATE_FIELDS } };
}

/** A visitor's search is for a whole username or key, and finds one user at most. */
export function findUsers({ users }: Site, query: Record<string, string>): object {
  const key = query.publickey?.toLowerCase();
  const name = query.username?.trim().toLowerCase();
  if (key && !PUBLIC_KEY.test(key)) throw new SiteRefusal(V1_ERROR.publicKey);
  if (key && !users.accounts().some(({ keys }) => keys.includes(key))) {
    return { totalmatches: 0, users: null };
  }
  if (name && !USERNAME.test(name)) throw new SiteRefusal(V1_ERROR.username);
  const matches = (key || name ? users.accounts() : [])
    .filter(({ keys }) => !key || keys.includes(key))
    .filter(({ username }) => !name || username.toLowerCase() === name)
    .slice(0, 1);
  return {
    totalmatches: matches.length,
    users: matches.map(({ id, username }) => ({ id, username })),
  };
}
