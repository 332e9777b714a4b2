/** Finds the file on disk that a finding is about. Each kind of input has its own base folder. */
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { locateArchive, PARTS } from '../../archive/input/locate.js';
import type { Finding } from '../../findings/finding.js';
import { realPath } from '../../io/output/paths.js';
import { ARCHIVE_FOLDER } from '../../migrated/format/names.js';
import { isMigratedFolder } from '../../migrated/read/read-manifest.js';
import type { Input } from './baseline-file.js';

export type FileLocator = (finding: Finding) => string | undefined;

export function fileLocator({ archive, path: checked }: Input): FileLocator {
  const input = archive ?? checked;
  if (input === undefined) return () => undefined;
  const resolvePath = isMigratedFolder(input)
    ? inMigration(realPath(input))
    : archive === undefined
      ? (path: string) => (path === basename(input) ? realPath(input) : undefined)
      : inArchive(archive);
  return ({ path }) => (path === undefined ? undefined : resolvePath(path));
}

type PathResolver = (path: string) => string | undefined;

/** A finding is about one of the migration's own files, or about an original that it keeps. */
function inMigration(folder: string): PathResolver {
  return (path) => [join(folder, path), join(folder, ARCHIVE_FOLDER, path)].find(existsSync);
}

/** In a data folder, a path that starts with one of `PARTS` is relative to `vetted/`'s parent. */
function inArchive(archive: string): PathResolver {
  const { kind, root } = locateArchive(archive);
  const parts: string[] = kind === 'dataFolder' ? Object.values(PARTS) : [];
  return (path) => {
    if (kind === 'bundle') return undefined;
    const [first = ''] = path.split('/');
    return join(parts.includes(first) ? dirname(root) : root, path);
  };
}
