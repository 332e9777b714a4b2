/** Fills the evidence with user ids. Nothing can check them: they are the source's word. */
import { hasIdOfName, idOfName, type KnownUser } from '../../governance/users.js';
import { batchesOf, eachBounded } from './each-bounded.js';
import type { EvidenceWriter } from './evidence-writer.js';
import type { Pace } from './pace.js';
import type { Sources } from './sources.js';

/** Keys asked for between two savings of the file. */
const ROUND = 100;

/** Only `keys` are taken from a list of users, which may be a site's whole database. */
export async function collectUsers(
  keys: readonly string[],
  { listedUsers, site }: Sources,
  writer: EvidenceWriter,
  { concurrency, onProgress }: Pace,
): Promise<{ added: number; replaced: number; missing: string[] }> {
  const { users } = writer;
  const unknown = (): string[] => keys.filter((key) => !users.has(key));
  const before = unknown().length;
  const earlier = new Map(users);
  for (const key of keys) {
    const listed = listedUsers?.get(key);
    if (listed) users.set(key, merged(users.get(key), listed));
  }
  joinByName(users, listedUsers);
  const replaced = keys.filter((key) => {
    const held = earlier.get(key);
    return held && held.id.toLowerCase() !== users.get(key)?.id.toLowerCase();
  }).length;
  await writer.saveUsers();

  const wanted = site ? keys.filter((key) => !hasRealId(users.get(key))) : [];
  let done = 0;
  for (const round of batchesOf(wanted, ROUND)) {
    onProgress?.({ phase: 'users', done, total: wanted.length });
    await eachBounded(round, concurrency, async (key) => {
      const user = await site?.userOf(key);
      if (user) users.set(key, user);
      onProgress?.({ phase: 'users', done: ++done, total: wanted.length });
    }).finally(() => {
      joinByName(users, listedUsers);
      return writer.saveUsers();
    });
  }
  const missing = unknown();
  return { added: before - missing.length, replaced, missing };
}

function hasRealId(user: KnownUser | undefined): boolean {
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
function joinByName(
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
