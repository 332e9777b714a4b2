/** From the path that a user gave to the folder that is the archive. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { causeOf, RunError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import { isBareRepository } from '../../git/repository.js';
import { globIn } from '../../io/glob.js';
import { isLitter } from '../../io/litter.js';
import { AUDIT_TRAIL, JOURNALS_FOLDER, TOKEN } from '../../legacy/layout.js';
import { cloneCommand, isUrl, packingOf } from './wrong-input.js';

export interface ArchiveLocation {
  /** `vetted` is the published part of a data folder, named by itself. A `bundle` is from `git bundle`. */
  kind: 'archive' | 'bundle' | 'dataFolder' | 'vetted';
  /** The folder that holds the proposals' folders. A data folder may lack it. */
  root: string;
  /** The whole input, which must never be written to. It can reach above `root`. */
  extent: string;
  /** The path named this one proposal's folder. */
  onlyToken?: string | undefined;
  /** Names the folders that could not be searched for another archive, if there were any. */
  unsearched?: string | undefined;
}

/** The parts of a server's data folder. */
export const PARTS = {
  published: 'vetted',
  unpublished: 'unvetted',
  live: JOURNALS_FOLDER,
} as const;

/** politeiad keeps its archive in data/<network>/vetted, and a ZIP adds a wrapping folder. */
const MAX_WRAPPERS = 4;

export function locateArchive(path: string): ArchiveLocation {
  let folder: string;
  let unsearched: string | undefined;
  try {
    if (isUrl(path)) {
      throw new Error(
        `it is a URL, and nothing is fetched; run ${cloneCommand(path)} and name the clone`,
      );
    }
    folder = realpathSync(path);
    if (!statSync(folder).isDirectory()) {
      const packing = packingOf(folder);
      if (packing === 'git bundle') return { kind: 'bundle', root: folder, extent: folder };
      throw new Error(
        packing
          ? `it is a ${packing}; unpack it and name the folder, or use a git clone, which has the history and its timestamps too`
          : 'it is a file, not a folder; for a proof, a bundle or a journal, use check',
      );
    }
    const unreadable: string[] = [];
    const location =
      dataFolderAbove(folder) ?? proposalAt(folder) ?? archiveAtOrBelow(folder, unreadable);
    // A folder that is named by a token may be an unpublished record's.
    const names = unreadable.map((each) =>
      quote(relative(folder, each).replace(/[0-9a-f]{64}/g, '<id>')),
    );
    unsearched = names.join(', ') || undefined;
    if (location) return { ...location, unsearched };
  } catch (error) {
    throw new RunError('input', `cannot read the archive ${path}: ${causeOf(error)}`, {
      cause: error,
    });
  }
  const isOutput = existsSync(join(folder, 'manifest.json'));
  const hint = isOutput ? '; it looks like a migrated folder, which check can examine' : '';
  const gap = unsearched ? `; ${unsearched} in it cannot be read` : '';
  throw new RunError('input', `${noProposals(path)}${gap}${hint}`);
}

export function noProposals(path: string): string {
  return `${path} holds no proposals: an archive has a folder for each, named by 64 hex digits`;
}

/** The data folder around a folder in `unvetted/` or `journals/`, which would mislead if read alone. */
function dataFolderAbove(folder: string): ArchiveLocation | undefined {
  const isBelow = TOKEN.test(basename(folder)) || basename(folder) === '.git';
  const part = isBelow ? dirname(folder) : folder;
  const isPart = [PARTS.unpublished, PARTS.live].some((name) => name === basename(part));
  const found = isPart ? dataFolderAt(dirname(part)) : undefined;
  const onlyToken = TOKEN.test(basename(folder)) ? basename(folder) : undefined;
  return found && { ...found, onlyToken };
}

function dataFolderAt(folder: string): ArchiveLocation | undefined {
  const parts = partsIn(folder);
  const holdsRecords = (name: string): boolean =>
    name !== PARTS.live &&
    subfolders(folder).includes(name) &&
    (existsSync(join(folder, name, '.git')) ||
      holdsProposals(join(folder, name)) ||
      isBareRepository(join(folder, name)));
  if (!parts.some(holdsRecords)) return undefined;
  // A part that was copied out alone lies among the user's other files.
  const extent = parts.length === 1 ? join(folder, ...parts) : folder;
  return { kind: 'dataFolder', root: join(folder, PARTS.published), extent };
}

/** The names of `PARTS` that exist in the folder, even as files or links. */
function partsIn(folder: string): string[] {
  return globIn(folder, Object.values(PARTS)).map(({ path }) => path);
}

function archiveAt(root: string, onlyToken?: string): ArchiveLocation {
  const isVetted = basename(root) === PARTS.published && partsIn(dirname(root)).length > 1;
  return { kind: isVetted ? 'vetted' : 'archive', root, extent: root, onlyToken };
}

function proposalAt(folder: string): ArchiveLocation | undefined {
  if (!isProposalFolder(folder)) return undefined;
  const [root, onlyToken] = [dirname(folder), basename(folder)];
  if (existsSync(join(root, AUDIT_TRAIL))) return archiveAt(root, onlyToken);
  // A proposal's folder that was copied out alone lies among the user's other files.
  return { kind: 'archive', root, extent: folder, onlyToken };
}

function archiveAtOrBelow(given: string, unreadable: string[]): ArchiveLocation | undefined {
  const isGitFolder = basename(given) === '.git' && holdsProposals(dirname(given));
  const folder = isGitFolder ? dirname(given) : given;
  // A sparse or emptied checkout shows its proposals only to git.
  const isClone = existsSync(join(folder, '.git'));
  return descend(folder, MAX_WRAPPERS, unreadable) ?? (isClone ? archiveAt(folder) : undefined);
}

/** An unreadable folder has no subfolders here. `descend`, or the archive's reader, reports it. */
function subfolders(folder: string): string[] {
  const found = globIn(folder, ['*'], { onlyDirectories: true, suppressErrors: true });
  return found.map(({ name }) => name).filter((name) => !isLitter(name));
}

/** A 64-hex name is not enough: a download may be unpacked under its hash. */
function isProposalFolder(folder: string): boolean {
  return TOKEN.test(basename(folder)) && subfolders(folder).some((name) => /^\d{1,9}$/.test(name));
}

function holdsProposals(folder: string): boolean {
  return subfolders(folder).some(
    (name) => TOKEN.test(name) && isProposalFolder(join(folder, name)),
  );
}

/** Whether proposals' folders lie anywhere that `locateArchive` may look. */
export function hasProposalsWithin(folder: string, depth = MAX_WRAPPERS): boolean {
  const isBelow = (name: string): boolean => hasProposalsWithin(join(folder, name), depth - 1);
  return holdsProposals(folder) || (depth > 0 && subfolders(folder).some(isBelow));
}

/** Searches below `folder` for an archive. Folders that it cannot read are added to `unreadable`. */
function descend(folder: string, depth: number, unreadable: string[]): ArchiveLocation | undefined {
  try {
    // The `.` needs the right to enter the folder, and not only to list it.
    readdirSync(`${folder}/.`);
  } catch (error) {
    if (depth === MAX_WRAPPERS) throw error;
    return void unreadable.push(folder);
  }
  if (holdsProposals(folder) || isBareRepository(folder)) return archiveAt(folder);
  const dataFolder = dataFolderAt(folder);
  if (dataFolder) return dataFolder;
  const names = subfolders(folder);
  const found =
    depth === 0 || names.length > MAX_SEARCHED
      ? []
      : names.flatMap((name) => descend(join(folder, name), depth - 1, unreadable) ?? []);
  if (found.length < 2) return found[0];
  const extents = found.map(({ extent }) => extent);
  throw new Error(`it holds several archives; name one: ${extents.join(', ')}`);
}

/** A wrapping folder holds little else. This keeps a wrong path from becoming a search of the disk. */
const MAX_SEARCHED = 8;
