/**
 * A server's data folder. `vetted/` is the published archive, `unvetted/` has a branch for each
 * unpublished record, and `journals/` has the comments and votes that git's copies lag behind.
 */
import { existsSync, lstatSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { RunError } from '../../../findings/errors.js';
import { Ledger } from '../../../findings/ledger.js';
import { countOf } from '../../../findings/text.js';
import { tokensOf, type ArchiveCopy } from '../archive-copy.js';
import { PARTS, type ArchiveLocation } from '../locate.js';
import { copyFromGit, openArchiveFolder, readHistory } from '../open-archive.js';
import { watchForChanges } from './changes.js';
import { countLongerJournals, openLiveJournals, unreadableJournals } from './live-journals.js';
import { withoutUnfinishedAnchor } from './unfinished-anchor.js';
import {
  openUnvetted,
  readUnpublished,
  tipsOf,
  unpublishedTokens,
  type Unvetted,
} from './unvetted.js';

const IF_MISSING = {
  [PARTS.published]: "the published records were read from unvetted/'s master, which can lag",
  [PARTS.unpublished]: 'any record that was never published is lost',
  [PARTS.live]: 'any comment or vote that the server had not yet committed is lost',
};

export async function openDataFolder(
  { root, extent, onlyToken }: ArchiveLocation,
  shown: string,
): Promise<ArchiveCopy> {
  const folder = dirname(root);
  const refuseIfChanged = watchForChanges(folder, shown);
  const vetted = isFolder(root)
    ? await withoutUnfinishedAnchor(await openArchiveFolder({ root, extent: root }, shown, true))
    : undefined;
  const ledger = vetted?.ledger ?? new Ledger();
  let unvetted: Unvetted | undefined;
  const close = (): void => {
    vetted?.close();
    unvetted?.objects.close();
  };
  try {
    examinePart(folder, PARTS.published, ledger);
    if (examinePart(folder, PARTS.unpublished, ledger) === 'present')
      unvetted = await openUnvetted(folder, ledger);
    const published = vetted ?? (await openMaster(unvetted, ledger, shown));
    const tokens = tokensOf(published);
    if (onlyToken !== undefined && !tokens.includes(onlyToken)) {
      const cure = 'name the data folder, and choose it with --token and --include-unpublished';
      throw new RunError('input', `${shown} is of no published record; ${cure}`);
    }
    return {
      ...published,
      root: extent,
      onlyTokens: onlyToken === undefined ? undefined : [onlyToken],
      liveRecord: await liveRecordsIn(folder, tokens, ledger),
      branches: unvetted ? await readUnpublished(unvetted, published) : new Map(),
      hasIdentityFile: hasIdentityFile(folder),
      refuseIfChanged,
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

/** `vetted/` named by itself is read alone, with a warning if the other two parts hold more. */
export async function openVettedAlone(
  location: ArchiveLocation,
  shown: string,
): Promise<ArchiveCopy> {
  const folder = dirname(location.root);
  const copy = await withoutUnfinishedAnchor(await openArchiveFolder(location, shown));
  const faults = new Ledger();
  const unvetted =
    examinePart(folder, PARTS.unpublished, faults) === 'present' &&
    (await openUnvetted(folder, faults));
  if (unvetted) unvetted.objects.close();
  const records = unvetted ? unpublishedTokens(unvetted, copy).length : 0;
  const journals =
    examinePart(folder, PARTS.live, faults) === 'present' ? countLongerJournals(folder, faults) : 0;
  const more = [
    ...(records > 0 ? [countOf(records, 'unpublished record')] : []),
    ...(journals > 0 ? [`${countOf(journals, 'journal')} with lines that git lacks`] : []),
    ...(faults.hasErrors ? ['parts that cannot be read'] : []),
  ];
  if (more.length > 0) {
    const message = `only vetted/ was read, and the data folder around it has ${more.join(' and ')}; name that folder to take all of it`;
    const values = {
      ...(records > 0 && { records }),
      ...(journals > 0 && { journals }),
      ...(faults.hasErrors && { parts: 'unreadable' }),
    };
    copy.ledger.report('copy.unreadPart', { values }, message);
  }
  return { ...copy, hasIdentityFile: hasIdentityFile(folder) };
}

async function liveRecordsIn(
  folder: string,
  tokens: readonly string[],
  ledger: Ledger,
): Promise<ArchiveCopy['liveRecord']> {
  const state = examinePart(folder, PARTS.live, ledger);
  if (state === 'present') return openLiveJournals(folder, tokens, ledger);
  return state === 'unreadable' ? unreadableJournals : undefined;
}

function isFolder(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

/** Reports a part that is absent, or that is a link or a file. */
function examinePart(
  folder: string,
  part: keyof typeof IF_MISSING,
  ledger: Ledger,
): 'present' | 'absent' | 'unreadable' {
  const stats = lstatSync(join(folder, part), { throwIfNoEntry: false });
  if (stats?.isDirectory()) return 'present';
  if (stats) {
    const message = 'it is a link or a file, and was not read; put the folder itself there';
    ledger.report('copy.damagedPart', { path: part }, message);
    return 'unreadable';
  }
  const message = `the data folder has no ${part}/, so ${IF_MISSING[part]}`;
  ledger.report('copy.missingPart', { path: part }, message);
  return 'absent';
}

/** The published archive as `unvetted/` has it. Only git is read: the files may be a private branch's. */
async function openMaster(
  unvetted: Unvetted | undefined,
  ledger: Ledger,
  shown: string,
): Promise<ArchiveCopy> {
  const [head] = tipsOf(unvetted?.listed ?? [], 'master');
  const history =
    unvetted && head && (await readHistory(unvetted.objects, { head, shallow: false }, ledger));
  if (history) return copyFromGit(shown, history, ledger, () => undefined);
  const cause = 'it has no vetted/, and git cannot read the branch master of unvetted/';
  const why = ledger.findings().findLast(({ path }) => path === PARTS.unpublished)?.message;
  throw new RunError(
    'input',
    `cannot read the data folder ${shown}: ${cause}${why ? `; ${why}` : ''}`,
  );
}

/** politeiad keeps its data in <home>/data/<network>, and its key in <home>. */
function hasIdentityFile(folder: string): boolean {
  return [folder, join(folder, '../..')].some((home) => existsSync(join(home, 'identity.json')));
}
