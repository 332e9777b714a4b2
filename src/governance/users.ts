/** Who holds a key. The archive has no user ids, so one is looked up or else derived. */
import { v5 as uuidV5 } from 'uuid';

export interface KnownUser {
  id: string;
  username?: string | undefined;
}

export interface User extends KnownUser {
  /** The id is made from the key, and is not the one that Politeia gave the user. */
  derived: boolean;
}

/** Part of the output format: the UUIDv5 of "politeia-archive" in the URL namespace. */
const USER_NAMESPACE = uuidV5('politeia-archive', uuidV5.URL);

export class Users {
  private readonly derived = new Map<string, User>();

  /** Takes keys in lower case. */
  constructor(private readonly known: ReadonlyMap<string, KnownUser> = new Map()) {}

  readonly of = (publicKey: string): User => {
    const key = publicKey.toLowerCase();
    const known = this.known.get(key);
    if (known) return { ...known, derived: false };
    let user = this.derived.get(key);
    if (!user) this.derived.set(key, (user = { id: uuidV5(key, USER_NAMESPACE), derived: true }));
    return user;
  };
}
