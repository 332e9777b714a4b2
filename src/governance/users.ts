/** Who holds a key. The archive has no user ids, so one is looked up or else derived. */
import { v5 as uuidV5 } from 'uuid';

export interface KnownUser {
  id: string;
  username?: string | undefined;
}

export interface User extends KnownUser {
  /** The id is not the one that Politeia gave the user. It is made from the name, or else the key. */
  derived: boolean;
}

/** Part of the output format: the UUIDv5 of "politeia-archive" in the URL namespace. */
const USER_NAMESPACE = uuidV5('politeia-archive', uuidV5.URL);

/** The id of a user of whom only the name is known. Politeia ignores a name's letter case. */
export function idOfName(username: string): string {
  return uuidV5(`username:${username.normalize().toLowerCase()}`, USER_NAMESPACE);
}

/** Whether the id was derived from the username, which the evidence does not record. */
export function hasIdOfName({ id, username }: KnownUser): boolean {
  return username !== undefined && id.toLowerCase() === idOfName(username);
}

export class Users {
  private readonly seen = new Map<string, User>();

  /** Takes keys in lower case. */
  constructor(private readonly known: ReadonlyMap<string, KnownUser> = new Map()) {}

  readonly of = (publicKey: string): User => {
    const key = publicKey.toLowerCase();
    let user = this.seen.get(key);
    if (!user) this.seen.set(key, (user = this.find(key)));
    return user;
  };

  private find(key: string): User {
    const known = this.known.get(key);
    if (known) return { ...known, derived: hasIdOfName(known) };
    return { id: uuidV5(key, USER_NAMESPACE), derived: true };
  }
}

/** Merges the rows that a users file has for these keys into `users`. */
export function addListedUsers(
  users: Map<string, KnownUser>,
  listed: ReadonlyMap<string, KnownUser> | undefined,
  keys: Iterable<string>,
): void {
  for (const key of keys) {
    const row = listed?.get(key);
    if (row) users.set(key, merged(users.get(key), row));
  }
  joinByName(users, listed);
}

export function hasRealId(user: KnownUser | undefined): boolean {
  return user !== undefined && !hasIdOfName(user);
}

/** Merges a users file's row into the held user. An id derived from a name replaces no real one. */
function merged(held: KnownUser | undefined, listed: KnownUser): KnownUser {
  if (held && hasRealId(held) && hasIdOfName(listed)) {
    return { id: held.id, username: held.username ?? listed.username };
  }
  const isSame = held && (held.id.toLowerCase() === listed.id || hasIdOfName(held));
  return { ...listed, username: listed.username ?? (isSame ? held.username : undefined) };
}

/**
 * Keys with the same username are one user. If that name has exactly one real id, its keys that
 * have only a derived id take the real one.
 */
export function joinByName(
  users: Map<string, KnownUser>,
  listed: ReadonlyMap<string, KnownUser> = new Map(),
): void {
  const idsByName = new Map<string, Set<string>>();
  for (const user of [...users.values(), ...listed.values()]) {
    if (user.username === undefined || hasIdOfName(user)) continue;
    const name = idOfName(user.username);
    idsByName.set(name, (idsByName.get(name) ?? new Set<string>()).add(user.id));
  }
  for (const [key, user] of users) {
    const [id, other] = idsByName.get(user.id) ?? [];
    if (id !== undefined && other === undefined) users.set(key, { ...user, id });
  }
}
