/** Opens the published archive: a clone, its files alone, a bare repository or a git bundle. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, RunError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { readBundle } from '../../git/bundle.js';
import { GitObjects } from '../../git/git-objects.js';
import { readTimeline } from '../../git/read-timeline.js';
import { findRepository } from '../../git/repository.js';
import { Faults } from '../../git/store.js';
import { DirectorySource } from '../../io/source.js';
import { ANCHORS_FOLDER, TOKEN } from '../../legacy/layout.js';
import { listTopLevel, reportCorruptObjects, tokensOf } from './archive-copy.js';
import type { ArchiveCopy, History } from './archive-copy.js';
import { noProposals, type ArchiveLocation } from './locate.js';

/** `shown` is the path as the user gave it. `mayBeEmpty` is for a server that has published nothing. */
export async function openArchiveFolder(
  { root, extent, onlyToken }: Omit<ArchiveLocation, 'kind'>,
  shown: string,
  mayBeEmpty = false,
): Promise<ArchiveCopy> {
  const alone = extent !== root;
  const ledger = new Ledger();
  const found = alone ? undefined : await findRepository(root);
  const repository = found?.state === 'readable' ? found : undefined;
  const bare = found !== undefined && !existsSync(join(root, '.git'));
  const objects = repository && new GitObjects(repository.objectFolder);
  try {
    let history = repository && objects && (await readHistory(objects, repository, ledger));
    let problem = found?.state === 'unreadable' ? found.problem : undefined;
    if (repository && !history) problem = "git lacks HEAD's commit or tree; clone it again";
    if (history && !mayBeEmpty && !history.timeline.names().some((name) => TOKEN.test(name))) {
      [history, problem] = [
        undefined,
        'no commit here holds a proposal; use a clone of the archive',
      ];
    }

    const source = bare ? undefined : new DirectorySource(root);
    const topLevel = await listTopLevel(source);
    if (problem) ledger.report('copy.historyUnreadable', {}, `no history was read: ${problem}`);
    const isEmpty = ![...topLevel.keys()].some((name) => TOKEN.test(name));
    const copy: ArchiveCopy = {
      root: extent,
      source,
      topLevel,
      history,
      readsFromGit: () =>
        bare || repository?.sparse === true || (isEmpty && !repository?.checkedOut),
      onlyTokens: onlyToken ? [onlyToken] : undefined,
      mayLackProposals: alone,
      branches: new Map(),
      absentUnpublished: 0,
      ledger,
      close: () => objects?.close(),
    };
    if (alone) topLevel.delete(ANCHORS_FOLDER);
    if (tokensOf(copy).length > 0 || history) return copy;
    const gitIsAll = bare || (found !== undefined && !repository);
    throw new RunError('input', gitIsAll ? `cannot read ${shown}: ${problem}` : noProposals(shown));
  } catch (error) {
    objects?.close();
    throw error;
  }
}

/** Unpacks a git bundle into a temporary repository, and reads that as a bare one. */
export async function openBundle(file: string, shown: string): Promise<ArchiveCopy> {
  const objects = new GitObjects();
  const ledger = new Ledger();
  try {
    const { head, packOffset } = readBundle(file);
    await objects.addPack(file, packOffset).catch((error: unknown) => {
      if (error instanceof RunError) throw error;
      const complaint = causeOf(error).split('\n')[0];
      throw new Error(
        `git cannot unpack the bundle (${complaint}); copy it again, or set TMPDIR to a disk with room for it`,
      );
    });
    const history = await readHistory(objects, { head, shallow: false }, ledger);
    if (!history?.timeline.names().some((name) => TOKEN.test(name))) {
      throw new Error('no commit in the git bundle holds a proposal');
    }
    return copyFromGit(file, history, ledger, objects.close);
  } catch (error) {
    objects.close();
    throw new RunError('input', `cannot read ${shown}: ${causeOf(error)}`, { cause: error });
  }
}

/** A copy that has no files on the disk. */
export function copyFromGit(
  root: string,
  history: History,
  ledger: Ledger,
  close: () => void,
): ArchiveCopy {
  return {
    root,
    source: undefined,
    topLevel: new Map(),
    history,
    readsFromGit: () => true,
    mayLackProposals: false,
    branches: new Map(),
    absentUnpublished: 0,
    ledger,
    close,
  };
}

export async function readHistory(
  objects: GitObjects,
  { head, shallow }: { head: string; shallow: boolean },
  ledger: Ledger,
): Promise<History | undefined> {
  const faults = new Faults();
  const timeline = await readTimeline(objects, head, faults);
  if (!timeline) reportCorruptObjects(ledger, faults);
  return timeline && { timeline, objectsFor: () => objects, faults, shallow };
}
