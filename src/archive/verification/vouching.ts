/** Decides whether the old server wrote an odd entry, which makes it a warning and not an error. */
import { Covers, type Anchor } from '../../git/anchors.js';
import type { Timeline } from '../../git/timeline.js';
import { journalAt, roleOf } from '../../legacy/layout.js';
import type { CheckedHistory } from './check-history.js';
import type { CheckedProposal } from './check-proposal.js';
import { anchoredLines } from './coverage.js';

/**
 * History vouches for an entry if all of its proposal's past was seen to be lawful, and a confirmed
 * anchor covers the entry. A commit alone would not do: anybody can add one. Anybody can make up an
 * anchor too, so where the evidence speaks of anchors, only those that it verifies count.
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
  for (const { ledger, history, signers } of checked) {
    const files = new Map(history.files.map((file) => [file.path, file]));
    const { comments, ballot } = history.journals;
    const anchored = {
      comments: anchoredLines(comments, timeline, covers),
      ballot: anchoredLines(ballot, timeline, covers),
    };
    for (const { use } of signers.censors) {
      const { path = '', line = 0 } = use.place;
      // A copy without its whole history cannot tell which of git's lines are anchored.
      const isUnanchored = timeline?.complete
        ? line > anchored.comments
        : line > history.committedComments;
      if (!use.isImpossible || !isUnanchored) continue;
      const message = "no anchor covers it, and nothing shows that its key was an admin's";
      ledger.report('censor.unanchored', { path, line }, message);
    }
    const isAnchored = (path: string): boolean => {
      const file = files.get(path);
      return file !== undefined && covers.ofBlob(file.states, file.blobId) !== undefined;
    };
    ledger.settle(({ path = '', line = Infinity, leftovers = [] }) => {
      if (!history.isLawful) return false;
      const journal = journalAt(path);
      if (journal) return journal !== 'cmsBallot' && line <= anchored[journal];
      return (
        [path, ...leftovers].every(isAnchored) &&
        leftovers.every((leftover) => wasThereBeforeEdit(files, leftover, path))
      );
    });
  }
}

/** Whether a payload file was already in the proposal when the edit wrote the file at `editedPath`. */
function wasThereBeforeEdit(
  files: ReadonlyMap<string, CheckedHistory['files'][number]>,
  path: string,
  editedPath: string,
): boolean {
  const role = roleOf(path);
  if (role.kind !== 'payload') return false;
  if (role.version > 1) {
    const [token] = path.split('/');
    const earlier = files.get(`${token}/${role.version - 1}/payload/${role.name}`);
    return earlier?.blobId === files.get(path)?.blobId;
  }
  // Until publication, an edit overwrote version 1.
  const lastWritten = (of: string): number => files.get(of)?.states.at(-1)?.commit ?? NaN;
  return lastWritten(path) < lastWritten(editedPath);
}
