/** How much content a confirmed anchor covers, and what none does. */
import type { Coverage, Covered } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import type { Covers } from '../../git/anchors.js';
import { JournalGrowth } from '../../git/journal-growth.js';
import type { Timeline } from '../../git/timeline.js';
import type { JournalHistory } from './check-history.js';
import type { CheckedProposal } from './check-proposal.js';

const NAMED_FILES = 6;

export function measureCoverage(
  { token, ledger, history }: CheckedProposal,
  timeline: Timeline | undefined,
  covers: Covers,
): Coverage {
  const share = (anchored: number, all: number): Covered => ({
    anchored,
    unanchored: all - anchored,
  });
  const shareOfLines = (journal: JournalHistory): Covered =>
    share(anchoredLines(journal, timeline, covers), journal.lines);

  const uncovered = history.files.filter(({ states, blobId }) => !covers.ofBlob(states, blobId));
  // Without the whole history every proposal would get this note, so the summary says it once.
  if (uncovered.length > 0 && timeline?.complete) {
    const names = uncovered.slice(0, NAMED_FILES).map(({ path }) => path.slice(token.length + 1));
    const more = uncovered.length > NAMED_FILES ? ', …' : '';
    const message = `no confirmed anchor covers ${countOf(uncovered.length, 'file')}: ${names.join(', ')}${more}`;
    ledger.report('anchor.uncovered', { path: token }, message);
  }
  return {
    files: share(history.files.length - uncovered.length, history.files.length),
    commentLines: shareOfLines(history.journals.comments),
    ballotLines: shareOfLines(history.journals.ballot),
  };
}

/** How many of a journal's first lines a confirmed anchor covers. */
export function anchoredLines(
  { states, linesBySize }: JournalHistory,
  timeline: Timeline | undefined,
  covers: Covers,
): number {
  return linesBySize.get(new JournalGrowth(states, timeline, covers).provenBytes) ?? 0;
}
