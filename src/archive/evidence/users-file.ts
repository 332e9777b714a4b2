/** `--users`: public keys with their user ids or names, as a spreadsheet or a database saves them. */
import { FormatError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import { hasIdOfName, idOfName, type KnownUser } from '../../governance/users.js';
import { readUserFile } from '../../io/user-text.js';
import { userRows, type UserRow } from './user-rows.js';

// Databases mark bytes with \x or 0x, and spreadsheets mark text with an apostrophe.
const KEY = /^'?(?:\\{1,2}x|0x)?([0-9a-f]{64})'?$/;
const UUID =
  /^['{]?([0-9a-f]{8})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{12})['}]?$/;
/** How databases, R and spreadsheets write an empty cell. As a username, it would merge users. */
const NO_VALUE = ['', 'NULL', '\\N', 'NA', 'N/A', '#N/A', 'NaN'];

/** Users by lower-case public key. A user with only a name gets an id derived from that name. */
export function readUsersFile(path: string): Map<string, KnownUser> {
  return readUserFile(path, 'the users', (text) => {
    const users = new Map<string, KnownUser>();
    for (const row of userRows(text)) {
      const key = KEY.exec(row.key.trim().toLowerCase())?.[1];
      if (!key) throw faultIn(row, `the public key ${quote(row.key)} is not 64 hex digits`);
      const user = userOf(row);
      const earlier = users.get(key);
      if (user) users.set(key, earlier ? reconcile(row, key, earlier, user) : user);
    }
    if (users.size === 0) {
      throw new FormatError('it holds no row with a public key and a user id or username');
    }
    return users;
  });
}

/** The row's user. Undefined if the list has only usernames, and this row has none. */
function userOf(row: UserRow): KnownUser | undefined {
  const username = valueOf(row.username);
  // A line break in a username mostly means that a stray quote has swallowed the next rows.
  if (username !== undefined && /\p{Cc}/u.test(username)) {
    throw faultIn(row, `the username ${quote(username)} holds a line break or a control character`);
  }
  const stated = valueOf(row.id);
  if (stated === undefined && username !== undefined) return { id: idOfName(username), username };
  if (row.id === undefined && row.username !== undefined) return undefined;
  const id = UUID.exec(stated?.toLowerCase() ?? '')
    ?.slice(1)
    .join('-');
  if (id) return { id, username };
  const cure = username === undefined ? '' : '; to go by the usernames, remove that column';
  throw faultIn(row, `the user id ${quote(row.id ?? '')} is not a UUID${cure}`);
}

function valueOf(cell = ''): string | undefined {
  return NO_VALUE.includes(cell.trim()) ? undefined : cell.trim();
}

/** Merges two rows of one key. A stated id outranks one that is derived from a username. */
function reconcile(row: UserRow, key: string, earlier: KnownUser, user: KnownUser): KnownUser {
  const username = earlier.username ?? user.username;
  if (earlier.id === user.id) return { id: user.id, username };
  const [stated, other] = [earlier, user].filter((one) => !hasIdOfName(one));
  if (other) {
    throw faultIn(row, `the key ${key} has the id ${user.id} here, and ${earlier.id} above`);
  }
  const [above = '', here = ''] = [earlier, user].map((one) => one.username ?? username);
  if (stated && idOfName(above) === idOfName(here)) return { id: stated.id, username };
  const cause = `the key ${key} has the username ${quote(here)} here, and ${quote(above)} above`;
  throw faultIn(row, cause);
}

function faultIn({ where, line }: UserRow, cause: string): FormatError {
  return new FormatError(where ? `${where}: ${cause}` : cause, line);
}
