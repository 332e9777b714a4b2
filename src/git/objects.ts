/**
 * Git's commit and tree objects (https://git-scm.com/book/en/v2/Git-Internals-Git-Objects). Text is
 * held in Latin-1, a character for each byte, so that it can be hashed again exactly.
 */
import { asBuffer } from '../crypto/bytes.js';
import { gitObjectId } from '../crypto/hash.js';
import { FormatError } from '../findings/errors.js';
import { LIMITS } from '../findings/limits.js';

export interface Commit {
  id: string;
  raw: string;
  tree: string;
  /** The first parent. */
  parent: string | undefined;
  isMerge: boolean;
  /** The author date. */
  time: number;
}

export interface TreeEntry {
  mode: string;
  name: string;
  id: string;
}

export const TREE_MODE = '40000';
export const ID_BYTES = 20;

const COMMIT_HEADER =
  /^tree ([0-9a-f]{40})\n((?:parent [0-9a-f]{40}\n){0,64})author [^\n>]*> (\d{1,12}) [+-]\d{4}\n/;
const PARENT_LINE = 'parent \n'.length + 40;

export function parseCommit(bytes: Uint8Array, id = gitObjectId('commit', bytes)): Commit {
  const raw = asBuffer(bytes).toString('latin1');
  const [, tree, parents = '', time] = COMMIT_HEADER.exec(raw) ?? [];
  if (!tree || Number(time) > LIMITS.time) throw new FormatError('the commit header is malformed');
  return {
    id,
    raw,
    tree,
    parent: parents.slice('parent '.length, PARENT_LINE - 1) || undefined,
    isMerge: parents.length > PARENT_LINE,
    time: Number(time),
  };
}

/** The lines of the message that are not blank, the subject first. */
export function messageLines({ raw }: Commit): string[] {
  const start = raw.indexOf('\n\n');
  const lines = start < 0 ? [] : raw.slice(start + 2).split('\n');
  return lines.map((line) => line.trimEnd()).filter((line) => line !== '');
}

export function isRegularFile({ mode }: Pick<TreeEntry, 'mode'>): boolean {
  return mode.startsWith('100');
}

/** Git sorts a folder as though its name ended in a slash. */
export function sortKey({ mode, name }: Omit<TreeEntry, 'id'>): string {
  return mode === TREE_MODE ? `${name}/` : name;
}

/** Refuses a tree in which a path could mean two things. */
export function parseTree(bytes: Uint8Array): TreeEntry[] {
  const buffer = asBuffer(bytes);
  const entries: TreeEntry[] = [];
  const names = new Set<string>();
  let previous = '';
  for (let at = 0; at < buffer.length;) {
    const nul = buffer.indexOf(0, at);
    const [, mode, name] =
      /^([1-7][0-7]{4,5}) ([^/]+)$/.exec(buffer.toString('latin1', at, Math.max(nul, at))) ?? [];
    at = nul + 1 + ID_BYTES;
    if (!mode || !name || name === '.' || name === '..' || at > buffer.length) {
      throw new FormatError('a tree entry is malformed');
    }
    const key = sortKey({ mode, name });
    if (key <= previous || names.has(name)) {
      throw new FormatError("the tree's entries are repeated or out of order");
    }
    previous = key;
    names.add(name);
    entries.push({ mode, name, id: buffer.toString('hex', nul + 1, at) });
  }
  return entries;
}

export function encodeTreeEntry({ mode, name, id }: TreeEntry): Buffer {
  return Buffer.concat([Buffer.from(`${mode} ${name}\0`, 'latin1'), Buffer.from(id, 'hex')]);
}

/** Decodes a tree entry's name, which is held in Latin-1, as the UTF-8 that it is. */
export function nameToText(name: string): string {
  return /[\x80-\xff]/.test(name) ? Buffer.from(name, 'latin1').toString() : name;
}

export function textToName(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** dcrtime takes 32 bytes, so the server put twelve zero bytes behind each commit id. */
export function padCommitId(id: string): string {
  return id.padEnd(64, '0');
}
