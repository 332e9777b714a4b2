/** From the path that a user gave to the folder that is the archive. */
import { existsSync, readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { causeOf, RunError } from '../../findings/errors.js';
import { isBareRepository } from '../../git/repository.js';
import { isLitter } from '../../io/litter.js';
import { AUDIT_TRAIL, TOKEN } from '../../legacy/layout.js';
import { cloneCommand, isUrl, packingOf } from './wrong-input.js';

interface Location {
  /** The folder that holds the proposals' folders. */
  root: string;
  /** All that is the archive, and must never be written to. */
  extent: string;
  /** The path named this one proposal's folder. */
  onlyToken?: string;
  /** The root is a file that `git bundle` wrote. */
  isBundle?: boolean;
}

/** politeiad keeps its archive in data/<network>/vetted, and a ZIP adds a wrapping folder. */
const MAX_WRAPPERS = 4;

export function locateArchive(path: string): Location {
  let folder: string;
  try {
    if (isUrl(path)) {
      throw new Error(
        `it is a URL, and nothing is fetched; run ${cloneCommand(path)} and name the clone`,
      );
    }
    folder = realpathSync(path);
    if (!statSync(folder).isDirectory()) {
      const packing = packingOf(folder);
      if (packing === 'git bundle') return { root: folder, extent: folder, isBundle: true };
      throw new Error(
        packing
          ? `it is a ${packing}; unpack it and name the folder, or use a git clone, which has the history and its timestamps too`
          : 'it is a file, not a folder; for a proof, a bundle or a journal, use check',
      );
    }
    if (isProposalFolder(folder)) {
      const root = dirname(folder);
      // A proposal's folder that was copied out alone lies among strangers.
      const alone = !existsSync(join(root, AUDIT_TRAIL));
      return { root, extent: alone ? folder : root, onlyToken: basename(folder) };
    }
    if (basename(folder) === '.git' && holdsProposals(dirname(folder))) folder = dirname(folder);
    const root = descend(folder, MAX_WRAPPERS);
    if (root) return { root, extent: root };
  } catch (error) {
    throw new RunError('input', `cannot read the archive ${path}: ${causeOf(error)}`, {
      cause: error,
    });
  }
  const isOutput = existsSync(join(folder, 'manifest.json'));
  const hint = isOutput ? '; it looks like a migrated folder, which check can examine' : '';
  throw new RunError('input', `${noProposals(path)}${hint}`);
}

export function noProposals(path: string): string {
  return `${path} holds no proposals: an archive has a folder for each, named by 64 hex digits`;
}

/** Links are not followed: they are no folders to `readdir`. */
function subfolders(folder: string): string[] {
  const entries: Dirent[] = readdirSync(folder, { withFileTypes: true });
  return entries
    .filter((entry) => entry.isDirectory() && !isLitter(entry.name) && !entry.name.startsWith('.'))
    .map(({ name }) => name)
    .sort();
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

function descend(folder: string, depth: number): string | undefined {
  if (holdsProposals(folder) || isBareRepository(folder)) return folder;
  const names = subfolders(folder);
  const inside = names.includes('vetted') ? ['vetted'] : names;
  const found =
    depth === 0 || inside.length > MAX_SEARCHED
      ? []
      : inside.flatMap((name) => descend(join(folder, name), depth - 1) ?? []);
  if (found.length > 1) throw new Error(`it holds several archives; name one: ${found.join(', ')}`);
  // A sparse or emptied checkout shows its proposals only to git.
  return (
    found[0] ?? (depth === MAX_WRAPPERS && existsSync(join(folder, '.git')) ? folder : undefined)
  );
}

/** A wrapping folder holds little else. This keeps a wrong path from becoming a search of the disk. */
const MAX_SEARCHED = 8;
