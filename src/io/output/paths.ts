/** Keeps every write out of the archive, and lists what an output folder holds. */
import { existsSync, realpathSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { RunError, systemCode } from '../../findings/errors.js';
import { LIMITS } from '../../findings/limits.js';
import { isLitter } from '../litter.js';

/** The absolute path with links resolved. The part that does not exist yet is kept as it is. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  try {
    if (existsSync(absolute)) return realpathSync.native(absolute);
  } catch (error) {
    // A path such as /dev/fd/3 leads to a pipe, which has no path.
    if (systemCode(error) !== 'ENOENT') throw error;
  }
  return dirname(absolute) === absolute
    ? absolute
    : join(realPath(dirname(absolute)), basename(absolute));
}

export function isInside(path: string, folder: string): boolean {
  const way = relative(realPath(folder), realPath(path));
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The path and every folder above it. */
export function ancestry(path: string): string[] {
  const absolute = resolve(path);
  return dirname(absolute) === absolute ? [absolute] : [absolute, ...ancestry(dirname(absolute))];
}

/** Also refuses a path through one of the archive's links, since a stranger chose where that leads. */
export function refuseInside(archiveRoot: string, path: string | undefined): void {
  if (path === undefined || !ancestry(path).some((step) => isInside(step, archiveRoot))) return;
  throw new RunError('output', `${path} lies inside ${archiveRoot}, which is never written to`);
}

/** Files such as .gitkeep. A folder that holds only these still counts as empty. */
export function isPlaceholder(path: string): boolean {
  return isLitter(path) || ['.gitkeep', '.keep', '.gitignore', 'lost+found'].includes(path);
}

/** Every path under the folder `name` that is not a folder, in order. Links are listed, not followed. */
export async function listFiles(root: string, name: string, depth = 0): Promise<string[]> {
  const entries = await readdir(join(root, name), { withFileTypes: true });
  const paths: string[] = [];
  for (const entry of entries) {
    const path = `${name}/${entry.name}`;
    if (isPlaceholder(path)) continue;
    const descends = entry.isDirectory() && depth < LIMITS.folderDepth;
    for (const found of descends ? await listFiles(root, path, depth + 1) : [path])
      paths.push(found);
  }
  return paths.sort();
}
