/** Lists the published proposals of any input, without reading its history where that can be avoided. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { listTopLevel, selectableTokens } from '../../archive/input/archive-copy.js';
import type { ArchiveCopy, History } from '../../archive/input/archive-copy.js';
import { locateArchive } from '../../archive/input/locate.js';
import { copyFromGit } from '../../archive/input/open-archive.js';
import { openArchiveCopy } from '../../archive/input/open-copy.js';
import { RunError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { GitObjects } from '../../git/git-objects.js';
import { readTimeline, type HistorySource } from '../../git/read-timeline.js';
import { findRepository } from '../../git/repository.js';
import { Faults } from '../../git/store.js';
import { DirectorySource } from '../../io/source.js';
import { TOKEN } from '../../legacy/layout.js';
import { isMigratedFolder, StoredFileError } from '../../migrated/read/read-manifest.js';
import { readListing, type ListedProposal } from './listing.js';

export interface ProposalList {
  proposals: ListedProposal[];
  /** How many folders are not listed because they are damaged, or are not in this copy. */
  unreadable: number;
  /** The input is one proposal's folder, or a migration that left proposals out. */
  partial: boolean;
}

export function listProposals(path: string): Promise<ProposalList> {
  return withUnverifiedCopy(path, async (copy) => {
    const { listed, unreadable } = await readListing(copy, selectableTokens(copy, false));
    return { proposals: listed, unreadable: unreadable.length, partial: copy.mayLackProposals };
  });
}

/** The copy may lack its history, so it must never be verified. */
export async function withUnverifiedCopy<T>(
  path: string,
  use: (copy: ArchiveCopy) => Promise<T>,
): Promise<T> {
  if (isMigratedFolder(path)) return withMigratedCopy(path, use);
  const copy = (await openWithoutHistory(path)) ?? (await openArchiveCopy(path));
  try {
    return await use(copy);
  } finally {
    copy.close();
  }
}

async function withMigratedCopy<T>(
  path: string,
  use: (copy: ArchiveCopy) => Promise<T>,
): Promise<T> {
  const { withInput } = await import('../../migrated/input.js');
  const { describeFault, withStoredFolder } = await import('../../migrated/read/open-folder.js');
  // The folder may choose the network here, because a listing verifies nothing.
  const { network } = withStoredFolder(path, ({ manifest }) => manifest.source);
  try {
    return await withInput(path, { network }, ({ run }) => use(run.copy));
  } catch (error) {
    throw error instanceof StoredFileError ? new RunError('input', describeFault(error)) : error;
  }
}

/**
 * The files on the disk, or HEAD alone where only git has them all. Undefined for a git bundle,
 * which must be unpacked whole, and for a copy whose faults the usual way of opening explains.
 */
async function openWithoutHistory(path: string): Promise<ArchiveCopy | undefined> {
  const { kind, root, extent, onlyToken } = locateArchive(path);
  if (kind === 'bundle' || !existsSync(root)) return undefined;
  const source = new DirectorySource(root);
  const topLevel = await listTopLevel(source);
  const hasFiles = [...topLevel.keys()].some((name) => TOKEN.test(name));
  const mayBeSparse = existsSync(join(root, '.git/info/sparse-checkout'));
  if (hasFiles && (!mayBeSparse || onlyToken !== undefined)) {
    return {
      root: extent,
      source,
      topLevel,
      history: undefined,
      readsFromGit: () => false,
      onlyTokens: onlyToken === undefined ? undefined : [onlyToken],
      mayLackProposals: onlyToken !== undefined,
      branches: new Map(),
      absentUnpublished: 0,
      ledger: new Ledger(),
      close: () => undefined,
    };
  }
  const repository = await findRepository(root);
  if (repository?.state !== 'readable') return undefined;
  const objects = new GitObjects(repository.objectFolder);
  const history = await readHeadAlone(objects, repository.head);
  if (history?.timeline.names().some((name) => TOKEN.test(name)))
    return copyFromGit(root, history, new Ledger(), objects.close);
  objects.close();
  return undefined;
}

/** The history that a clone with `--depth 1` would have. */
async function readHeadAlone(objects: GitObjects, head: string): Promise<History | undefined> {
  const withoutParents: HistorySource = {
    likelyAncestors: () => Promise.resolve([head]),
    readEach: (...request) => objects.readEach(...request),
    read: () => Promise.resolve('missing'),
    sizeOf: (id) => objects.sizeOf(id),
  };
  const faults = new Faults();
  const timeline = await readTimeline(withoutParents, head, faults);
  return timeline && { timeline, objectsFor: () => objects, faults, shallow: true };
}
