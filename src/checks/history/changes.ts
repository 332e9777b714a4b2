/**
 * Locates the damage in a changed file: the first line that differs, the vote or comment there, and
 * the git command that shows the change. This only adds details to findings; it decides nothing.
 */
import { asBuffer } from '../../crypto/bytes.js';
import type { FindingCode } from '../../findings/catalogue.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { LISTED_PER_CODE, type Detail, type Ledger } from '../../findings/ledger.js';
import type { Timeline } from '../../git/timeline.js';
import {
  firstDifferingLine,
  linesOf,
  parseBallotLine,
  parseDiscussionLine,
} from '../../legacy/journal.js';
import { journalAt } from '../../legacy/layout.js';

/** A change to a file. `code` and `path` identify the finding that reports it. */
export interface Change {
  code: FindingCode;
  path: string;
  /** Blob ids. Undefined where the file did not exist. */
  before: string | undefined;
  after: string | undefined;
  command: string;
}

/** Undefined if the copy lacks the blob. */
export type ReadBlob = (id: string) => Promise<Uint8Array | undefined>;

/** `from` and `to` are indexes into the timeline's commits. */
export function diffOfCommits(timeline: Timeline, from: number, to: number, path: string): string {
  const [older, newer] = [from, to].map((index) => timeline.commitAt(index).id.slice(0, 12));
  return `git diff ${older} ${newer}${pathArgument(path)}`;
}

export function diffOfWorkTree(path: string): string {
  return `git diff HEAD${pathArgument(path)}`;
}

/**
 * Shells disagree on how to quote most punctuation, and git reads some as a pattern. So a path goes
 * into a command only up to its first name that has any, and the command shows that whole folder.
 */
function pathArgument(path: string): string {
  const names = path.split('/');
  const unsafe = names.findIndex((name) => !/^[\w .+-]+$/.test(name));
  const safe = names.slice(0, unsafe < 0 ? undefined : unsafe).join('/');
  if (safe === '') return '';
  return safe.includes(' ') ? ` -- "${safe}"` : ` -- ${safe}`;
}

export async function locateChanges(
  ledger: Ledger,
  changes: readonly Change[],
  readBlob: ReadBlob,
): Promise<void> {
  const located = new Map<FindingCode, number>();
  for (const change of changes) {
    const count = located.get(change.code) ?? 0;
    // No more than this many findings are listed, so no more content is read.
    if (count === LISTED_PER_CODE) continue;
    located.set(change.code, count + 1);
    const { line, text } = await findDifference(change, readBlob);
    const parts = [text, `to see the change, run ${change.command}`].filter(Boolean);
    ledger.addDetail(change.code, change.path, { line, text: parts.join('; ') });
  }
}

async function findDifference(change: Change, readBlob: ReadBlob): Promise<Partial<Detail>> {
  if (change.before === undefined || change.after === undefined) return {};
  const [before, after] = [await readBlob(change.before), await readBlob(change.after)];
  if (!before || !after) return { text: 'this copy lacks the content that would show the line' };
  // Like git, take a file with a NUL for binary. Such a file has no lines.
  if ([before, after].some((bytes) => asBuffer(bytes).includes(0))) return {};

  const line = firstDifferingLine(before, after) ?? firstDifferingLine(after, before);
  const [held, holds] = [before, after].map((bytes) => entryAt(change.path, bytes, line));
  if (held) return { line, text: `the first line that differs held ${held}` };
  return { line, text: holds && `the first line that differs now holds ${holds}` };
}

/** Names a journal's entry by its ticket or comment id alone, since its text may be censored. */
function entryAt(path: string, bytes: Uint8Array, number: number | undefined): string | undefined {
  const journal = journalAt(path);
  if (journal !== 'ballot' && journal !== 'comments') return undefined;
  for (const line of linesOf(bytes)) {
    if (line.number !== number) continue;
    const name = attempt(() => {
      if (journal === 'ballot') return `the vote of ticket ${parseBallotLine(bytes, line).ticket}`;
      const { kind, commentId } = parseDiscussionLine(bytes, line);
      return `${ENTRY_NAMES[kind]} ${commentId}`;
    });
    return name instanceof FormatError ? undefined : name;
  }
  return undefined;
}

const ENTRY_NAMES = {
  comment: 'comment',
  like: 'a like of comment',
  censor: 'the censoring of comment',
};
