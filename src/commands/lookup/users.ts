/** Fills the evidence with user ids. Nothing can check them: they are the source's word. */
import { eachBounded } from './each-bounded.js';
import type { EvidenceWriter } from './evidence-writer.js';
import type { Sources } from './sources.js';
import type { Pace } from './transactions.js';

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
  let replaced = 0;
  for (const key of keys) {
    const [listed, held] = [listedUsers?.get(key), users.get(key)];
    if (!listed) continue;
    const isSame = held?.id.toLowerCase() === listed.id;
    if (held && !isSame) replaced++;
    users.set(key, {
      ...listed,
      username: listed.username ?? (isSame ? held.username : undefined),
    });
  }
  await writer.saveUsers();

  const wanted = site ? unknown() : [];
  for (let done = 0; done < wanted.length; done += ROUND) {
    onProgress?.({ phase: 'users', done, total: wanted.length });
    await eachBounded(wanted.slice(done, done + ROUND), concurrency, async (key) => {
      const user = await site?.userOf(key);
      if (user) users.set(key, user);
    }).finally(() => writer.saveUsers());
  }
  const missing = unknown();
  return { added: before - missing.length, replaced, missing };
}
