/** Where an archive's bytes come from, and the usual such place: a folder on disk. */
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { causeOf, FormatError, RunError } from '../findings/errors.js';
import { formatMib, LIMITS } from '../findings/limits.js';
import { countOf } from '../findings/text.js';
import { walk } from './glob.js';

export interface SourceEntry {
  path: string;
  /** `special` is a symbolic link, a pipe, a socket or a device. */
  kind: 'file' | 'folder' | 'special';
}

export interface FileSource {
  topLevel(): Promise<SourceEntry[]>;
  /** Everything under a top-level folder. Throws a LimitError past `maxEntries`. */
  list(folder: string, maxEntries: number): Promise<SourceEntry[]>;
  /** The caller may keep or change the bytes. Throws a LimitError past `maxBytes`. */
  read(path: string, maxBytes: number): Uint8Array;
}

export class LimitError extends FormatError {}

function kindOf(entry: { isFile(): boolean; isDirectory(): boolean }): SourceEntry['kind'] {
  return entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : 'special';
}

export function tooLarge(size: number, maxBytes: number): LimitError {
  return new LimitError(`its ${formatMib(size)} pass the limit of ${formatMib(maxBytes)}`);
}

/** Never follows a link in the last part of the path, and never waits on a pipe. */
export function withRegularFile<T>(path: string, use: (descriptor: number, size: number) => T): T {
  const descriptor = openSync(
    path,
    constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK,
  );
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) throw new FormatError('it is not a regular file');
    return use(descriptor, stats.size);
  } finally {
    closeSync(descriptor);
  }
}

export function readRegularFile(path: string, maxBytes: number): Buffer {
  return withRegularFile(path, (descriptor, size) => {
    if (size > maxBytes) throw tooLarge(size, maxBytes);
    const bytes = Buffer.allocUnsafe(size);
    let length = 0;
    for (let got = 1; got > 0 && length < bytes.length; length += got) {
      got = readSync(descriptor, bytes, length, bytes.length - length, length);
    }
    return bytes.subarray(0, length);
  });
}

export class DirectorySource implements FileSource {
  constructor(private readonly root: string) {}

  async topLevel(): Promise<SourceEntry[]> {
    const entries = await readdir(this.root, { withFileTypes: true }).catch((cause: unknown) => {
      throw new RunError('input', `cannot read ${this.root}: ${causeOf(cause)}`, { cause });
    });
    return entries.map((entry) => ({ path: entry.name, kind: kindOf(entry) }));
  }

  async list(folder: string, maxEntries: number): Promise<SourceEntry[]> {
    const entries: SourceEntry[] = [];
    for await (const { path, dirent } of walk(join(this.root, folder), LIMITS.folderDepth)) {
      if (entries.push({ path: `${folder}/${path}`, kind: kindOf(dirent) }) > maxEntries) {
        throw new LimitError(`it passes the limit of ${countOf(maxEntries, 'file')}`);
      }
      if (path.split('/').length >= LIMITS.folderDepth) {
        throw new LimitError(`its folders reach the nesting limit of ${LIMITS.folderDepth}`);
      }
    }
    return entries;
  }

  read(path: string, maxBytes: number): Uint8Array {
    return readRegularFile(join(this.root, path), maxBytes);
  }
}
