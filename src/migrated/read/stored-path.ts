/** The one way to a path inside a migrated folder. A link there could lead anywhere, so none is followed. */
import { lstatSync } from 'node:fs';
import { join, posix } from 'node:path';
import { FormatError } from '../../findings/errors.js';

/** False if it is absent or a file. Throws a FormatError if it, or a folder above it, is a link. */
export function hasStoredFolder(folder: string, path: string): boolean {
  if (path === '.') return true;
  if (!hasStoredFolder(folder, posix.dirname(path))) return false;
  const stats = lstatSync(join(folder, path), { throwIfNoEntry: false });
  if (stats?.isSymbolicLink()) throw new FormatError('a part of its path is a symbolic link');
  return stats?.isDirectory() === true;
}

/** For `withRegularFile` or `readRegularFile`, which refuse a link in the path's last part. */
export function storedFilePath(folder: string, path: string): string {
  hasStoredFolder(folder, posix.dirname(path));
  return join(folder, path);
}
