/** One copy of an archive, opened: its files, its git objects and its timeline, as far as it has them. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, RunError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { LIMITS } from '../../findings/limits.js';
import { countOf } from '../../findings/text.js';
import { readBundle } from '../../git/bundle.js';
import { GitObjects } from '../../git/git-objects.js';
import { nameToText } from '../../git/objects.js';
import { readTimeline } from '../../git/read-timeline.js';
import { findRepository } from '../../git/repository.js';
import { Faults, type ObjectSource } from '../../git/store.js';
import type { Timeline } from '../../git/timeline.js';
import { DirectorySource, type FileSource, type SourceEntry } from '../../io/source.js';
import { ANCHORS_FOLDER, TOKEN } from '../../legacy/layout.js';
import { locateArchive, noProposals } from './locate.js';

export interface History {
  timeline: Timeline;
  /** The objects for one top-level name. */
  objectsFor(name: string): ObjectSource;
  /** What could not be had while the timeline was read. */
  faults: Faults;
  shallow: boolean;
}

export interface ArchiveCopy {
  /** The folder that must never be written to. */
  root: string;
  /** Undefined for a bare repository or a git bundle. */
  source: FileSource | undefined;
  topLevel: Map<string, SourceEntry>;
  history: History | undefined;
  /** Files that HEAD has and the disk lacks are absent on purpose, and are read from git. */
  readsFromGit: boolean;
  /** Only these were named by the path, or carried by a migrated folder. */
  onlyTokens?: string[] | undefined;
  /** Proposals may exist that this copy knows nothing of. */
  mayLackProposals: boolean;
  /** The unpublished records that a migrated folder counts but does not hold. */
  absentUnpublished: number;
  /** Findings about the archive as a whole. */
  ledger: Ledger;
  close(): void;
}

export async function openArchiveCopy(path: string): Promise<ArchiveCopy> {
  const { root, extent, onlyToken, isBundle } = locateArchive(path);
  if (isBundle) return openBundle(root, path);
  const alone = extent !== root;
  const ledger = new Ledger();
  const found = alone ? undefined : await findRepository(root);
  const repository = found && 'head' in found ? found : undefined;
  const bare = found !== undefined && !existsSync(join(root, '.git'));
  const objects = repository && new GitObjects(repository.objectFolder);
  try {
    let history = repository && objects && (await readHistory(objects, repository, ledger));
    let problem = found && 'problem' in found ? found.problem : undefined;
    if (repository && !history) problem = "git lacks HEAD's commit or tree; clone it again";
    if (history && !history.timeline.names().some((name) => TOKEN.test(name))) {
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
      readsFromGit: bare || repository?.sparse === true || (isEmpty && !repository?.checkedOut),
      onlyTokens: onlyToken ? [onlyToken] : undefined,
      mayLackProposals: alone,
      absentUnpublished: 0,
      ledger,
      close: () => objects?.close(),
    };
    if (alone) topLevel.delete(ANCHORS_FOLDER);
    if (tokensOf(copy).length > 0 || history) return copy;
    const gitIsAll = bare || (found !== undefined && !repository);
    throw new RunError('input', gitIsAll ? `cannot read ${path}: ${problem}` : noProposals(path));
  } catch (error) {
    objects?.close();
    throw error;
  }
}

/** Like a bare repository, once its pack lies in a temporary one. */
async function openBundle(file: string, shown: string): Promise<ArchiveCopy> {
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
    return {
      root: file,
      source: undefined,
      topLevel: new Map(),
      history,
      readsFromGit: true,
      mayLackProposals: false,
      absentUnpublished: 0,
      ledger,
      close: objects.close,
    };
  } catch (error) {
    objects.close();
    throw new RunError('input', `cannot read ${shown}: ${causeOf(error)}`, { cause: error });
  }
}

async function readHistory(
  objects: GitObjects,
  { head, shallow }: { head: string; shallow: boolean },
  ledger: Ledger,
): Promise<History | undefined> {
  const faults = new Faults();
  const timeline = await readTimeline(objects, head, faults);
  if (!timeline) reportCorruptObjects(ledger, faults);
  return timeline && { timeline, objectsFor: () => objects, faults, shallow };
}

export function reportCorruptObjects(ledger: Ledger, { corrupt }: Faults): void {
  for (const id of [...corrupt].sort()) {
    const message = `git object ${id} is damaged, too large, or not what its id says; clone it again`;
    ledger.report('history.corrupt', { path: ledger.token }, message);
  }
}

export async function listTopLevel(
  source: FileSource | undefined,
): Promise<Map<string, SourceEntry>> {
  const entries = (await source?.topLevel()) ?? [];
  if (entries.length > LIMITS.topLevelEntries) {
    const limit = countOf(LIMITS.topLevelEntries, 'entry', 'entries');
    throw new RunError('input', `the archive's top folder passes the limit of ${limit}`);
  }
  return new Map(entries.filter(({ path }) => path !== '.git').map((entry) => [entry.path, entry]));
}

/** The top-level names on disk or in HEAD, in order. */
export function namesOf({ topLevel, history }: ArchiveCopy): string[] {
  const committed = history?.timeline.names().filter((name) => history.timeline.atHead(name)) ?? [];
  return [...new Set([...topLevel.keys(), ...committed.map(nameToText)])].sort();
}

export function tokensOf(copy: ArchiveCopy): string[] {
  return namesOf(copy).filter((name) => TOKEN.test(name));
}

/** The tokens that `--token` chooses among. */
export function selectableTokens(copy: ArchiveCopy, includeUnpublished: boolean): string[] {
  void includeUnpublished;
  return copy.onlyTokens ?? tokensOf(copy);
}
