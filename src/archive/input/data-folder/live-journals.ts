/** Reads `journals/`. Its `.flushed` markers are never believed: they are written before the commit. */
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { asBuffer, equalBytes } from '../../../crypto/bytes.js';
import { causeOf } from '../../../findings/errors.js';
import type { Ledger } from '../../../findings/ledger.js';
import { LIMITS } from '../../../findings/limits.js';
import { countOf } from '../../../findings/text.js';
import { globIn } from '../../../io/glob.js';
import { isLitter } from '../../../io/litter.js';
import { DirectorySource, type SourceEntry } from '../../../io/source.js';
import {
  ALL_JOURNALS,
  journalAt,
  JOURNALS_FOLDER,
  livePath,
  TOKEN,
} from '../../../legacy/layout.js';
import { restoreLiveJournal } from '../../../legacy/repair.js';
import type { ArchiveCopy, LiveRecord, LiveRequest } from '../archive-copy.js';
import { fileLimit } from '../intake.js';
import { PARTS } from '../locate.js';

const COUNTER_FILE = 'commentid.txt';
const BOOKKEEPING = /\/(?:commentid\.txt|(?:comments|ballot|cms\.ballot)\.flushed)$/;
/** A record's folder has at most three journals, their markers and the counter. */
const MAX_ENTRIES = 8 * LIMITS.topLevelEntries;

/** Gives a reader of each record's live journals. `tokens` are the published records. */
export async function openLiveJournals(
  folder: string,
  tokens: readonly string[],
  ledger: Ledger,
): Promise<ArchiveCopy['liveRecord']> {
  const source = new DirectorySource(folder);
  let entries: SourceEntry[];
  try {
    entries = await source.list(JOURNALS_FOLDER, MAX_ENTRIES);
  } catch (error) {
    reportUnlisted(ledger, error);
    return unreadableJournals;
  }
  reportUnread(entries, new Set(tokens), ledger);
  const kinds = new Map(entries.map(({ path, kind }) => [path, kind]));

  return (token, { ledger: own, repairs, files }): LiveRecord => {
    const home = `${JOURNALS_FOLDER}/${token}`;
    const refuse = (path: string, cause: string): undefined =>
      void own.report('copy.damagedPart', { path }, `it cannot be read: ${cause}`);
    if ((kinds.get(home) ?? 'folder') !== 'folder') {
      refuse(home, 'it is a link or a file, and not a folder');
      return { journals: [] };
    }
    const read = (path: string): Uint8Array | undefined => {
      try {
        // An absent journal is an empty one, so that deleting it does not hide what git has of it.
        return kinds.has(path) ? source.read(path, fileLimit(path)) : new Uint8Array();
      } catch (error) {
        return refuse(path, causeOf(error));
      }
    };
    const journals = ALL_JOURNALS.flatMap((journal) => {
      const path = livePath(token, journal);
      const found = read(path);
      if (!found) return [];
      const bytes = restoreLiveJournal({ path, bytes: found }, files);
      if (!equalBytes(bytes, found)) repairs.add('text', path);
      return { path, bytes };
    });
    const counter = asBuffer(read(`${home}/${COUNTER_FILE}`) ?? new Uint8Array())
      .toString()
      .trim();
    if (!/^\d{0,15}$/.test(counter)) refuse(`${home}/${COUNTER_FILE}`, 'it holds no comment id');
    return { journals, lastCommentId: Number(counter) || undefined };
  };
}

/** Any record may have votes or censors in a `journals/` that cannot be read, so each gets an error. */
export function unreadableJournals(token: string, { ledger }: LiveRequest): LiveRecord {
  const message = 'its live journals are unknown, because journals/ cannot be read';
  ledger.report('copy.damagedPart', { path: `${JOURNALS_FOLDER}/${token}` }, message);
  return { journals: [] };
}

function reportUnlisted(ledger: Ledger, error: unknown): void {
  ledger.report(
    'copy.damagedPart',
    { path: JOURNALS_FOLDER },
    `it cannot be listed: ${causeOf(error)}`,
  );
}

function reportUnread(entries: SourceEntry[], tokens: ReadonlySet<string>, ledger: Ledger): void {
  const orphans = new Set<string>();
  for (const { path, kind } of entries) {
    const [, name = '', file, deeper] = path.split('/');
    if (isLitter(path) || BOOKKEEPING.test(path) || deeper !== undefined) continue;
    if (TOKEN.test(name) && !tokens.has(name)) {
      if (kind !== 'folder') orphans.add(name);
    } else if (file === undefined ? !TOKEN.test(name) : TOKEN.test(name) && !journalAt(path)) {
      ledger.report('copy.extraFile', { path }, 'the old server wrote no such file; not read');
    }
  }
  if (orphans.size === 0) return;
  // Such records are only counted, since a name may be the token of an unpublished one.
  const message = `it has journals of ${countOf(orphans.size, 'record')} that the published archive lacks; the two parts may be of different times`;
  ledger.report('copy.damagedPart', { path: JOURNALS_FOLDER }, message);
}

/** The live journals that are longer than each copy in `vetted/`, judged by their sizes alone. */
export function countLongerJournals(folder: string, ledger: Ledger): number {
  const sizesOf = (pattern: string): [string, number][] =>
    globIn(folder, [pattern]).map(({ path, name }) => [
      `${path.split('/')[1]}/${name}`,
      lstatSync(join(folder, path)).size,
    ]);
  try {
    const copies = sizesOf(`${PARTS.published}/*/*/plugins/*/*.journal`);
    const longest = new Map(copies.sort(([, a], [, b]) => a - b));
    const live = sizesOf(`${JOURNALS_FOLDER}/*/*.journal`);
    return live.filter(([journal, size]) => size > (longest.get(journal) ?? 0)).length;
  } catch (error) {
    reportUnlisted(ledger, error);
    return 0;
  }
}
