/** Timelines and files for the unit tests of history's checks, with no git behind them. */
import type { TreeEntry } from '../../../src/git/objects.js';
import { Timeline, type State } from '../../../src/git/timeline.js';
import type { Ledger } from '../../../src/findings/ledger.js';
import { archiveFile } from '../../../src/legacy/repair.js';

/** The id of commit 1 is all ones, and so on. */
export const commitId = (index: number) => index.toString(16).repeat(40);

export function timelineOf({ shallow = false } = {}): Timeline {
  const commits = Array.from({ length: 10 }, (_, i) => ({
    id: commitId(i),
    raw: '',
    tree: '',
    parent: i > 0 || shallow ? 'a parent' : undefined,
    isMerge: false,
    time: 100 + i,
  }));
  return new Timeline(commits, 0);
}

export const fileOf = (path: string, text: string) => archiveFile(path, Buffer.from(text));
export const blobIdOf = (text: string) => fileOf('', text).blobId;

export function entryOf(text: string, name = 'file'): TreeEntry {
  return { mode: '100644', name, id: blobIdOf(text) };
}

/** Takes a file's text by commit; null deletes it. */
export function statesOf(texts: Record<number, string | null>, dated = true): State[] {
  return Object.entries(texts).map(([commit, text]) => ({
    commit: Number(commit),
    entry: text === null ? undefined : entryOf(text),
    dated,
  }));
}

export function messagesIn(ledger: Ledger): string[] {
  return ledger.findings().map(({ code, path, message }) => `${code} ${path}: ${message}`);
}
