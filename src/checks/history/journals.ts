/** A journal only ever grew: each state that git recorded is a prefix of the next. */
import type { Ledger } from '../../findings/ledger.js';
import type { JournalState } from '../../git/journal-growth.js';
import type { State, Timeline } from '../../git/timeline.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { commitName } from './published-files.js';

/** What git claims; each must still be hashed. A state whose size is not known is left out. */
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

/** Takes, for each state, whether the journal's prefix of that size hashes to its id. */
export function checkGrowth(
  ledger: Ledger,
  timeline: Timeline,
  states: readonly JournalState[],
  isPrefix: readonly boolean[],
): boolean {
  const lost = states.findLastIndex(
    (state, i) => !isPrefix[i] || state.size > (states[i + 1]?.size ?? Infinity),
  );
  const state = states[lost];
  if (!state) return true;
  const culprit = commitName(timeline, state.until ?? state.commit);
  ledger.report('history.journalRewritten', state, `${culprit} removed or changed earlier lines`);
  return false;
}
