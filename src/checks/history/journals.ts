/** A journal only ever grew: each state that git recorded is a prefix of the next. */
import { startsWithBytes } from '../../crypto/bytes.js';
import type { Ledger } from '../../findings/ledger.js';
import type { JournalState } from '../../git/journal-growth.js';
import type { State, Timeline } from '../../git/timeline.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { diffOfCommits, type Change } from './changes.js';
import { shortCommit } from './published-files.js';

/**
 * A journal's states with the sizes that git gives for them, which nothing has confirmed yet. A state
 * whose size is not known is left out.
 */
export function claimedStates(
  { path, blobId, bytes }: ArchiveFile,
  states: readonly State[],
  sizes: ReadonlyMap<string, number>,
): JournalState[] {
  let afterGap = false;
  return states.flatMap(({ commit, entry, dated }, i) => {
    const size = entry?.id === blobId ? bytes.length : sizes.get(entry?.id ?? '');
    const known = dated && !afterGap;
    afterGap = size === undefined;
    if (!entry || size === undefined) return [];
    return { path, blobId: entry.id, size, commit, until: states[i + 1]?.commit, dated: known };
  });
}

/** `isPrefix` says, for each state, whether the journal's prefix of that size hashes to its id. */
export function checkGrowth(
  ledger: Ledger,
  timeline: Timeline,
  states: readonly JournalState[],
  isPrefix: readonly boolean[],
  changes: Change[],
): boolean {
  const lost = states.findLastIndex(
    (state, i) => !isPrefix[i] || state.size > (states[i + 1]?.size ?? Infinity),
  );
  const state = states[lost];
  if (!state) return true;
  const { path, blobId, commit, until = commit } = state;
  const next = states[lost + 1];
  const values = { commit: shortCommit(timeline, until) };
  // If the next state could not be read, it may still have held the lines.
  const who = `commit ${values.commit}${next?.commit === until ? '' : ' or a later one'}`;
  ledger.report(
    'history.journalRewritten',
    { path, values },
    `${who} removed or changed earlier lines`,
  );
  const command = diffOfCommits(timeline, commit, next?.commit ?? until, path);
  changes.push({
    code: 'history.journalRewritten',
    path,
    before: blobId,
    after: next?.blobId,
    command,
  });
  return false;
}

/** The changes behind `journal.diverged`: each older copy that the last of `copies` does not repeat. */
export function divergedCopies(copies: readonly ArchiveFile[]): Change[] {
  const newest = copies.at(-1) as ArchiveFile;
  return copies
    .filter((copy) => copy !== newest && !startsWithBytes(newest.bytes, copy.bytes))
    .map(({ path, blobId }) => ({
      code: 'journal.diverged',
      path,
      before: blobId,
      after: newest.blobId,
      // Only a token, a number and fixed names make up a journal's path, so it needs no quoting.
      command: `git diff --no-index ${path} ${newest.path}`,
    }));
}
