/** A proposal's files against git: they are HEAD's, and their past is one the server could have made. */
import { locateChanges, type Change } from '../../checks/history/changes.js';
import { checkGrowth, claimedStates, divergedCopies } from '../../checks/history/journals.js';
import { checkPublishedFiles } from '../../checks/history/published-files.js';
import { checkWorkTree, countHistory } from '../../checks/history/work-tree.js';
import { startsWithBytes } from '../../crypto/bytes.js';
import type { Ledger } from '../../findings/ledger.js';
import type { JournalState } from '../../git/journal-growth.js';
import type { State } from '../../git/timeline.js';
import { linesOf } from '../../legacy/journal.js';
import type { AnyJournal, JournalName } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { blobReader } from '../input/read-folder.js';
import type { ReadProposal } from '../input/read-proposal.js';
import { matchJournalStates } from '../workers/journal-work.js';
import { historyGap, type Run } from './run.js';

export interface JournalHistory {
  states: JournalState[];
  lines: number;
  /** How many lines the journal had in each state, by that state's size in bytes. */
  linesBySize: Map<number, number>;
}

export interface CheckedHistory {
  files: { path: string; blobId: string; states: readonly State[] }[];
  journals: Record<JournalName, JournalHistory>;
  /** How many lines of the comments journal are in a commit. */
  committedComments: number;
  /** The proposal's whole history was read, and no history check failed. */
  isLawful: boolean;
}

export async function checkHistory(
  run: Run,
  ledger: Ledger,
  read: ReadProposal,
): Promise<CheckedHistory> {
  const { folder, past } = read;
  const head = folder.history?.head;
  const changes: Change[] = [];
  const failed = head ? checkWorkTree(ledger, folder, head, changes) : new Set(folder.unread);
  if (past) for (const path of checkPublishedFiles(ledger, past, changes)) failed.add(path);

  const journals = {
    comments: await checkJournal(run, ledger, read, 'comments', failed, changes),
    ballot: await checkJournal(run, ledger, read, 'ballot', failed, changes),
  };
  await checkJournal(run, ledger, read, 'cmsBallot', failed, changes);
  await locateChanges(ledger, changes, blobReader(run.copy, folder));
  const gap = historyGap(run, folder);
  countHistory(ledger, folder.files, failed, gap);
  const files = folder.files.map(({ path, blobId }) => ({
    path,
    blobId,
    states: past?.files.get(path) ?? [],
  }));
  const { live, comments } = read.proposal;
  const committedComments =
    journals.comments.lines - (live.find((file) => file === comments)?.liveLines ?? 0);
  return { files, journals, committedComments, isLawful: !gap && failed.size === 0 };
}

async function checkJournal(
  { pool }: Run,
  ledger: Ledger,
  { proposal, past, journalSizes }: ReadProposal,
  name: AnyJournal,
  failed: Set<string>,
  changes: Change[],
): Promise<JournalHistory> {
  const newest = proposal[name];
  const states: JournalState[] = [];
  const copies = proposal.versions.flatMap((version) => version[name] ?? []);
  changes.push(...divergedCopies(copies));
  for (const file of copies) {
    if (!past || failed.has(file.path)) continue;
    const claimed = claimedStates(file, past.files.get(file.path) ?? [], journalSizes);
    const isPrefix = await matchJournalStates(pool, file, claimed);
    if (!checkGrowth(ledger, past.timeline, claimed, isPrefix, changes)) failed.add(file.path);
    // An older copy's states date the newest copy's lines only if it really begins with them.
    else if (isStartOf(newest, file)) states.push(...claimed);
  }
  return { states, ...countLines(newest, states) };
}

function isStartOf(newest: ArchiveFile | undefined, copy: ArchiveFile): boolean {
  return newest === copy || (newest !== undefined && startsWithBytes(newest.bytes, copy.bytes));
}

function countLines(
  journal: ArchiveFile | undefined,
  states: readonly JournalState[],
): Omit<JournalHistory, 'states'> {
  const sizes = states.map(({ size }) => size).sort((a, b) => b - a);
  const linesBySize = new Map<number, number>();
  let lines = 0;
  for (const { end } of journal ? linesOf(journal.bytes) : []) {
    while ((sizes.at(-1) ?? Infinity) < end) linesBySize.set(sizes.pop() as number, lines);
    lines++;
  }
  for (const size of sizes) linesBySize.set(size, lines);
  return { lines, linesBySize };
}
