/** Opens a migrated folder for those who read its v2 objects without verifying them. */
import { closeSync, constants, lstatSync, openSync, readdirSync, readSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt, causeOf, FormatError, RunError } from '../../findings/errors.js';
import { LIMITS } from '../../findings/limits.js';
import { decodeUtf8 } from '../../io/json.js';
import type { Manifest } from '../format/manifest.js';
import { readManifest, readStored, StoredFileError } from './read-manifest.js';
import type { StoredFolder } from './stored-folder.js';

const FIRST_READ_BYTES = 32 * 1024;

export function openStoredFolder(folder: string, manifest: Manifest): StoredFolder {
  const isFolder = (path: string): boolean =>
    path === '.' ||
    (isFolder(dirname(path)) &&
      lstatSync(join(folder, path), { throwIfNoEntry: false })?.isDirectory() === true);
  return {
    manifest,
    read: (path, parse) => readStored(folder, path, parse),
    readUntil: (path, marks, parse) =>
      naming(path, () => {
        const whole = join(folder, path);
        if (!isFolder(dirname(path)) || !lstatSync(whole).isFile()) {
          throw new FormatError('it is not a regular file');
        }
        return parse(...textBefore(whole, marks));
      }),
    list: (path) =>
      naming(path, () => (isFolder(path) ? readdirSync(join(folder, path)).sort() : [])),
  };
}

/** For a command that cannot go on without the manifest and whatever `use` reads. */
export function withStoredFolder<T>(folder: string, use: (store: StoredFolder) => T): T {
  const result = attempt(() => use(openStoredFolder(folder, readManifest(folder))));
  if (result instanceof FormatError) throw new RunError('input', describeFault(result));
  return result;
}

export function describeFault(error: unknown): string {
  if (!(error instanceof StoredFileError)) return causeOf(error);
  const line = error.line === undefined ? '' : `:${error.line}`;
  return `${error.path}${line} is damaged: ${error.message}; run check on the folder`;
}

function naming<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new StoredFileError(path, causeOf(error));
  }
}

function textBefore(path: string, marks: string[]): [text: string, mark: string] {
  const file = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW);
  try {
    for (let size = FIRST_READ_BYTES; size <= 2 * LIMITS.fileBytes; size *= 4) {
      const buffer = Buffer.allocUnsafe(size);
      const head = buffer.subarray(0, readSync(file, buffer, 0, size, 0));
      const [first] = marks
        .map((mark) => ({ mark, at: head.indexOf(mark) }))
        .filter(({ at }) => at >= 0)
        .sort((a, b) => a.at - b.at);
      if (first) return [decodeUtf8(head.subarray(0, first.at)), first.mark];
      if (head.length < size) break;
    }
    throw new FormatError('it is not laid out as migrate writes it');
  } finally {
    closeSync(file);
  }
}
