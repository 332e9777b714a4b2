/** What the old server did is no error. This is the one test of whether it wrote something. */
import { Covers, type Anchor } from '../../git/anchors.js';
import type { Timeline } from '../../git/timeline.js';
import { journalAt } from '../../legacy/layout.js';
import type { CheckedProposal } from './check-proposal.js';
import { anchoredLines } from './coverage.js';

/**
 * History vouches for an entry if all of its proposal's past was seen to be lawful, and a confirmed
 * anchor covers the entry. A commit alone would not do: anybody can add one. Anybody can make up an
 * anchor too, so where the evidence speaks of anchors, only those that it bears out count.
 */
export function settleDoubts(
  checked: readonly CheckedProposal[],
  timeline: Timeline | undefined,
  anchors: readonly Anchor[],
  evidenceHasAnchors: boolean,
): void {
  const trusted = anchors.filter(
    (anchor) => !evidenceHasAnchors || anchor.transactionVerdict === 'verified',
  );
  const covers = new Covers(timeline?.commits ?? [], trusted);
  for (const { ledger, history } of checked) {
    const files = new Map(history.files.map((file) => [file.path, file]));
    const { comments, ballot } = history.journals;
    const anchored = {
      comments: anchoredLines(comments, timeline, covers),
      ballot: anchoredLines(ballot, timeline, covers),
    };
    ledger.settle(({ path = '', line = Infinity }) => {
      if (!history.isLawful) return false;
      const [journal, file] = [journalAt(path), files.get(path)];
      if (journal) return journal !== 'cmsBallot' && line <= anchored[journal];
      return file !== undefined && covers.ofBlob(file.states, file.blobId) !== undefined;
    });
  }
}
