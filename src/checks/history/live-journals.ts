/** What can be said of journal lines that the server wrote but never committed. */
import type { Ledger } from '../../findings/ledger.js';
import { countOf } from '../../findings/text.js';
import { livePath } from '../../legacy/layout.js';
import type { Proposal } from '../../legacy/model.js';
import { isCms } from '../../legacy/record-kinds.js';

/** With `isCommitPinned`, uncommitted lines are an error, since the pinned commit lacks them. */
export function checkLiveJournals(
  ledger: Ledger,
  { kind, live, ballot, versions }: Proposal,
  isCommitPinned: boolean,
): void {
  for (const { path, liveLines } of live) {
    if (liveLines === 0) continue;
    const lines = countOf(liveLines, 'line');
    ledger.unverifiable('history', 'live');
    ledger.report('journal.live', { path }, `no commit and no anchor holds its last ${lines}`);
    if (isCommitPinned) {
      const message = `the expected commit cannot vouch for its last ${lines}; to verify that commit alone, give vetted/ instead of the data folder`;
      ledger.report('history.unpinned', { path }, message);
    }
  }
  // A ballot in a version's folder gets this error with the other checks of that version.
  if (ballot && !isCms(kind) && !versions.some((version) => version.voteStart ?? version.ballot)) {
    ledger.report('voteStart.missing', ballot, 'it holds votes, but no vote was started');
  }
}

/** The server counted the comment ids that it gave out, which shows a journal that lost its end. */
export function checkLastCommentId(
  ledger: Ledger,
  { token, discussion }: Proposal,
  last: number,
): void {
  const highest = discussion.reduce(
    (found, { kind, commentId }) => (kind === 'comment' ? Math.max(found, commentId) : found),
    0,
  );
  if (last <= highest) return;
  const message = `the server gave out the comment id ${last}, but the journal's highest is ${highest}; either a write failed, or the journal has lost its end`;
  const spot = { path: livePath(token, 'comments'), values: { last, highest } };
  ledger.report('copy.lastCommentId', spot, message);
}
