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
  checked: readonly CheckedProposal[],
  timeline: Timeline | undefined,
  covers: Covers,
): Coverage {
  const none = (): Covered => ({ anchored: 0, unanchored: 0 });
  const coverage = { files: none(), commentLines: none(), ballotLines: none() };
  const add = (covered: Covered, anchored: number, all: number): void => {
    covered.anchored += anchored;
    covered.unanchored += all - anchored;
  };
  const addLines = (covered: Covered, journal: JournalHistory): void =>
    add(covered, anchoredLines(journal, timeline, covers), journal.lines);

  for (const { token, ledger, history } of checked) {
    const uncovered = history.files.filter(({ states, blobId }) => !covers.ofBlob(states, blobId));
    add(coverage.files, history.files.length - uncovered.length, history.files.length);
    addLines(coverage.commentLines, history.journals.comments);
    addLines(coverage.ballotLines, history.journals.ballot);
    // Without all of history this would be said of everything, and the summary says it once.
    if (uncovered.length === 0 || !timeline?.complete) continue;
    const names = uncovered.slice(0, NAMED_FILES).map(({ path }) => path.slice(token.length + 1));
    const more = uncovered.length > NAMED_FILES ? ', …' : '';
    const message = `no confirmed anchor covers ${countOf(uncovered.length, 'file')}: ${names.join(', ')}${more}`;
    ledger.report('anchor.uncovered', { path: token }, message);
  }
  return coverage;
}

/** How many of a journal's first lines a confirmed anchor covers. */
export function anchoredLines(
  { states, linesBySize }: JournalHistory,
  timeline: Timeline | undefined,
  covers: Covers,
): number {
  return linesBySize.get(new JournalGrowth(states, timeline, covers).provenBytes) ?? 0;
}
