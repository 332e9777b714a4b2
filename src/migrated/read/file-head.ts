/** Reads the start of a long stored file, and hashes the rest in passing. */
import { createHash } from 'node:crypto';
import { readSync } from 'node:fs';
import { FormatError } from '../../findings/errors.js';
import { LIMITS } from '../../findings/limits.js';
import { withRegularFile } from '../../io/source.js';

const FIRST_READ_BYTES = 32 * 1024;
const chunk = Buffer.allocUnsafeSlow(256 * 1024);

export interface FileHead {
  /** From the first byte to the end of `mark`. */
  bytes: Buffer;
  mark: string;
  /** The SHA-256 of the whole file, computed from `bytes` and not from a second reading of them. */
  digestOfWhole: () => string;
}

export function withFileHead<T>(path: string, marks: string[], use: (head: FileHead) => T): T {
  return withRegularFile(path, (file) => {
    for (let size = FIRST_READ_BYTES; size <= 2 * LIMITS.fileBytes; size *= 4) {
      const buffer = Buffer.allocUnsafe(size);
      const read = buffer.subarray(0, readSync(file, buffer, 0, size, 0));
      const [first] = marks
        .map((mark) => ({ mark, at: read.indexOf(mark) }))
        .filter(({ at }) => at >= 0)
        .sort((a, b) => a.at - b.at);
      if (first) {
        const bytes = read.subarray(0, first.at + Buffer.byteLength(first.mark));
        return use({ bytes, mark: first.mark, digestOfWhole: () => digestFrom(bytes, file) });
      }
      if (read.length < size) break;
    }
    throw new FormatError('it is not laid out as migrate writes it');
  });
}

/** The file's SHA-256, computed without holding the file in memory. */
export function digestOfFile(path: string): string {
  return withRegularFile(path, (file) => digestFrom(Buffer.alloc(0), file));
}

function digestFrom(head: Buffer, file: number): string {
  const hash = createHash('sha256').update(head);
  for (let at = head.length, got = 1; got > 0; at += got) {
    got = readSync(file, chunk, 0, chunk.length, at);
    hash.update(chunk.subarray(0, got));
  }
  return hash.digest('hex');
}
