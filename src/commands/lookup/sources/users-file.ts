/** `--users`: public keys and their user ids, as a spreadsheet or a database saves them. */
import { FormatError } from '../../../findings/errors.js';
import { quote } from '../../../findings/text.js';
import type { KnownUser } from '../../../governance/users.js';
import { readUserFile } from '../../../io/user-text.js';
import { userRows, type UserRow } from './user-rows.js';

// Databases mark bytes with \x or 0x, and spreadsheets mark text with an apostrophe.
const KEY = /^'?(?:\\{1,2}x|0x)?([0-9a-f]{64})'?$/;
const UUID =
  /^['{]?([0-9a-f]{8})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{12})['}]?$/;
const NO_VALUE = ['', 'NULL', '\\N'];

/** By public key, in lower case. */
export function readUsersFile(path: string): Map<string, KnownUser> {
  return readUserFile(path, 'the users', (text) => {
    const users = new Map<string, KnownUser>();
    for (const row of userRows(text)) {
      const [key, user] = userOf(row);
      const earlier = users.get(key);
      if (earlier && earlier.id !== user.id) {
        throw faultIn(row, `the key ${key} has the id ${user.id} here, and ${earlier.id} above`);
      }
      users.set(key, { id: user.id, username: earlier?.username ?? user.username });
    }
    if (users.size === 0) throw new FormatError('it holds no row with a public key and a user id');
    return users;
  });
}

function userOf(row: UserRow): [string, KnownUser] {
  const key = KEY.exec(row.key.trim().toLowerCase())?.[1];
  if (!key) throw faultIn(row, `the public key ${quote(row.key)} is not 64 hex digits`);
  const id = UUID.exec(row.id.trim().toLowerCase())?.slice(1).join('-');
  if (!id) throw faultIn(row, `the user id ${quote(row.id)} is not a UUID`);
  const username = row.username.trim();
  // Mostly the mark of a stray quote, which has swallowed the rows behind it.
  if (/\p{Cc}/u.test(username)) {
    throw faultIn(row, `the username ${quote(username)} holds a line break or a control character`);
  }
  return [key, { id, username: NO_VALUE.includes(username) ? undefined : username }];
}

function faultIn({ where, line }: UserRow, cause: string): FormatError {
  return new FormatError(where ? `${where}: ${cause}` : cause, line);
}
