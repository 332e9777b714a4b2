/**
 * The file that `git bundle` writes: a line for each reference, an empty line, and a pack.
 * https://git-scm.com/docs/gitformat-bundle
 */
import { closeSync, openSync, readSync } from 'node:fs';

export interface Bundle {
  head: string;
  /** Where the pack begins. */
  packOffset: number;
}

export const BUNDLE_SIGNATURE = /^# v[23] git bundle\n/;

/** Room for some ten thousand references. */
const MAX_HEADER_BYTES = 1024 * 1024;

/** The start of a file in Latin-1, so that each character is one byte. */
export function firstBytesOf(path: string, length: number): string {
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(length);
    return bytes.toString('latin1', 0, readSync(file, bytes));
  } finally {
    closeSync(file);
  }
}

/** Throws, with the cause and the cure, unless the bundle holds one whole history. */
export function readBundle(path: string): Bundle {
  const start = firstBytesOf(path, MAX_HEADER_BYTES);
  const end = start.indexOf('\n\n');
  if (end < 0) throw new Error('the git bundle is cut short; copy it again');
  const header = start.slice(0, end);
  const cure = 'make it with: git bundle create FILE HEAD';
  if (/^(?:-|@filter)/m.test(header)) {
    throw new Error(`the git bundle holds only a part of the history; ${cure}`);
  }
  const references = [...header.matchAll(/^([0-9a-f]{40}) (HEAD|refs\/heads\/.+)$/gm)];
  const named = references.filter(([, , name]) => name === 'HEAD');
  const [head, other] = new Set((named.length > 0 ? named : references).map(([, id]) => id));
  if (head === undefined || other !== undefined) {
    throw new Error(`the git bundle names neither HEAD nor a single branch; ${cure}`);
  }
  return { head, packOffset: end + 2 };
}
