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

/** Whether the id was derived from the name. The evidence does not mark that, so it is derived again. */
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
