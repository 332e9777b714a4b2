/** Writing, comparing and hashing output files, a piece at a time. */
import { createHash } from 'node:crypto';
import { constants } from 'node:fs';
import { mkdir, open, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { equalBytes } from '../../crypto/bytes.js';
import { causeOf, RunError, systemCode } from '../../findings/errors.js';
import type { OutputFile } from '../output-file.js';
import { discard, discardNow, move } from './busy-files.js';
import { realPath } from './paths.js';

/** Text is gathered to about this size before it is written or hashed. */
const CHUNK_LENGTH = 256 * 1024;

async function* chunksOf(file: OutputFile): AsyncGenerator<Uint8Array> {
  const content = file.content();
  if (Symbol.asyncIterator in content) {
    for await (const piece of content) yield typeof piece === 'string' ? Buffer.from(piece) : piece;
    return;
  }
  let text = '';
  for (const piece of content) {
    if (typeof piece === 'string' && (text += piece).length < CHUNK_LENGTH) continue;
    if (text !== '') yield Buffer.from(text);
    text = '';
    if (typeof piece !== 'string') yield piece;
  }
  if (text !== '') yield Buffer.from(text);
}

/** Turns a failure of the disk into a message that names the path. */
export async function withDiskErrors<T>(path: string, act: () => Promise<T>): Promise<T> {
  try {
    return await act();
  } catch (error) {
    if (error instanceof RunError || systemCode(error) === undefined) throw error;
    throw new RunError('output', `cannot write ${path}: ${causeOf(error)}`, { cause: error });
  }
}

/** Writes a new file and flushes it to the disk. Gives its SHA-256. */
export function writeNewFile(path: string, file: OutputFile): Promise<string> {
  return withDiskErrors(path, async () => {
    await mkdir(dirname(path), { recursive: true });
    const handle = await open(path, 'wx');
    try {
      const hash = await writeChunks(handle, file);
      await handle.sync();
      return hash;
    } finally {
      await handle.close();
    }
  });
}

async function writeChunks(handle: FileHandle, file: OutputFile): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunksOf(file)) {
    const written = handle.writeFile(chunk);
    hash.update(chunk);
    await written;
  }
  return hash.digest('hex');
}

/** Writes one file so that it appears whole or not at all. A device or a pipe is simply written to. */
export function replaceFile(path: string, file: OutputFile): Promise<void> {
  return withDiskErrors(path, async () => {
    const existing = await stat(resolve(path)).catch(() => undefined);
    if (existing && !existing.isFile()) {
      const handle = await open(resolve(path), 'w');
      return void (await writeChunks(handle, file).finally(() => handle.close()));
    }
    // The link's target is replaced, because renaming over the link itself could replace /dev/stdout.
    const target = realPath(path);
    const staged = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
    removeOnExit(staged);
    try {
      await rm(staged, { force: true });
      await writeNewFile(staged, file).catch((error: unknown) => {
        // The error should name the user's path, and not the temporary one.
        throw error instanceof RunError && error.cause ? error.cause : error;
      });
      await move(staged, target);
    } finally {
      await discard(staged);
      unfinished.delete(staged);
    }
  });
}

const unfinished = new Set<string>();

/** Removes a temporary file on exit, since Ctrl-C ends the process without running `finally`. */
function removeOnExit(path: string): void {
  if (!process.listeners('exit').includes(removeUnfinished)) process.on('exit', removeUnfinished);
  unfinished.add(path);
}

function removeUnfinished(): void {
  for (const path of unfinished) discardNow(path);
}

interface Comparison {
  /** The SHA-256 of what the file should hold. */
  hash: string;
  state: 'same' | 'missing' | 'different';
}

export async function compareFile(path: string, file: OutputFile): Promise<Comparison> {
  const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
  let state: Comparison['state'] = 'same';
  const handle = await open(path, flags).catch((error: unknown) => {
    state = systemCode(error) === 'ENOENT' ? 'missing' : 'different';
    return undefined;
  });
  try {
    const stats = await handle?.stat();
    if (stats && !stats.isFile()) state = 'different';
    const hash = createHash('sha256');
    let length = 0;
    for await (const chunk of chunksOf(file)) {
      const found = handle && state === 'same' && hasBytesAt(handle, chunk, length);
      hash.update(chunk);
      if (found && !(await found)) state = 'different';
      length += chunk.length;
    }
    if (state === 'same' && stats?.size !== length) state = 'different';
    return { hash: hash.digest('hex'), state };
  } finally {
    await handle?.close();
  }
}

const COMPARED_BYTES = 1024 * 1024;

async function hasBytesAt(
  handle: FileHandle,
  expected: Uint8Array,
  position: number,
): Promise<boolean> {
  const buffer = Buffer.allocUnsafe(Math.min(expected.length, COMPARED_BYTES));
  for (let at = 0; at < expected.length;) {
    const wanted = Math.min(buffer.length, expected.length - at);
    const { bytesRead } = await handle.read(buffer, 0, wanted, position + at);
    const found = buffer.subarray(0, bytesRead);
    if (bytesRead === 0 || !equalBytes(found, expected.subarray(at, (at += bytesRead))))
      return false;
  }
  return true;
}
