/** Fills the evidence with user ids. Nothing can check them: they are the source's word. */
import { addListedUsers, hasRealId, joinByName } from '../../governance/users.js';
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
  addListedUsers(users, listedUsers, keys);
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
