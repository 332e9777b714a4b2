/** Comments, likes and censors: their signatures, their receipts, and what they refer to. */
import { startsWithBytes } from '../crypto/bytes.js';
import type { Verdicts } from '../findings/checks.js';
import type { Place } from '../findings/finding.js';
import { linesOf } from '../legacy/journal.js';
import type { CommentEntry, DiscussionEntry, Proposal, Signed } from '../legacy/model.js';
import { resolveParent } from '../legacy/proposal.js';
import { discussionTexts, type DiscussionClaim } from '../legacy/signed-texts.js';
import { checkReceipt, checkSignature, type Context } from './context.js';

/** Gives a verdict for each entry of `proposal.discussion`, in the same order. */
export function checkDiscussion(context: Context, proposal: Proposal): Verdicts[] {
  const references = new ReferenceChecker(context, proposal.discussion);
  return proposal.discussion.map((entry) => {
    const place = { path: proposal.comments?.path, line: entry.line };
    references.check(entry, place);
    return checkDiscussionEntry(context, entry, place);
  });
}

/** A comment, a like or a censor, from whichever kind of file. */
export type SignedDiscussionEntry = DiscussionClaim &
  Signed & { commentId: number; receipt: string };

/** `messages` is for tstore's entries, whose signed text is not the old server's. */
export function checkDiscussionEntry(
  context: Context,
  entry: SignedDiscussionEntry,
  place: Place,
  messages = discussionTexts(entry),
): Verdicts {
  const { kind, commentId } = entry;
  const subject = kind === 'comment' ? `comment ${commentId}` : `a ${kind} of comment ${commentId}`;
  const claim = { check: kind, code: `${kind}.signature`, subject, entry } as const;
  return {
    signature: checkSignature(context, { ...claim, messages, ...place }),
    receipt: checkReceipt(context, entry, place, subject),
  };
}

/**
 * A comment's parent id and text are signed with no separator. A parent id that names no comment
 * may therefore be the first words of the text, cut off by a forger.
 */
export function checkParent(
  { ledger }: Context,
  { commentId, parentId }: Pick<CommentEntry, 'commentId' | 'parentId'>,
  earlierIds: { has(id: number): boolean },
  place: Place,
): void {
  if (resolveParent(parentId, earlierIds) !== undefined) return;
  // The id is not quoted, because a later line may censor the comment.
  const message = `the parent id of comment ${commentId} is no earlier comment, and may be the start of its text; it counts as top-level`;
  ledger.report('comment.parent', place, message);
}

/** Restoring a server with politeiaimport kept its journals, but started its comment ids again. */
export function doubtReusedId({ ledger }: Context, id: number, place: Place): void {
  const message = `an earlier comment has the id ${id} too; the likes and replies of that id count for the earlier one, and a censor for both`;
  ledger.doubt({ code: 'comment.reusedId', ...place, message });
}

/** Follows a journal in order, and reports ids that do not fit the comments before them. */
class ReferenceChecker {
  /** For each comment id in the journal, the next lower id that it has, or 0. */
  private readonly idBefore: Map<number, number>;
  /** The ids of the comments that were seen so far. */
  private readonly ids = new Set<number>();
  private readonly censored = new Set<number>();
  private readonly idBySignature = new Map<string, number>();

  constructor(
    private readonly context: Context,
    entries: readonly DiscussionEntry[],
  ) {
    const ids = entries.flatMap((entry) => (entry.kind === 'comment' ? entry.commentId : []));
    const sorted = [...new Set(ids)].sort((a, b) => a - b);
    this.idBefore = new Map(sorted.map((id, i) => [id, sorted[i - 1] ?? 0]));
  }

  check(entry: DiscussionEntry, place: Place): void {
    const { ledger } = this.context;
    const id = entry.commentId;
    if (entry.kind === 'comment') return this.checkComment(entry, place);
    if (!this.ids.has(id)) {
      ledger.report(
        `${entry.kind}.noComment`,
        place,
        `no readable comment ${id} precedes this ${entry.kind}`,
      );
    }
    if (entry.kind !== 'censor') return;
    if (this.censored.has(id)) {
      ledger.report('censor.repeated', place, `comment ${id} is censored again; the first counts`);
    }
    this.censored.add(id);
  }

  private checkComment({ commentId: id, parentId, signature }: CommentEntry, place: Place): void {
    const { ledger } = this.context;
    this.checkId(id, place);
    checkParent(this.context, { commentId: id, parentId }, this.ids, place);
    const repeatedId = this.idBySignature.get(signature);
    if (repeatedId === undefined) this.idBySignature.set(signature, id);
    else ledger.report('comment.duplicate', place, `comment ${id} repeats comment ${repeatedId}`);
    this.ids.add(id);
  }

  /** The server gave out an id before writing its line, so ids can be missing or swapped. */
  private checkId(id: number, place: Place): void {
    const { ledger } = this.context;
    const firstSkipped = (this.idBefore.get(id) ?? 0) + 1;
    if (this.ids.has(id)) {
      doubtReusedId(this.context, id, place);
    } else if (id === 0) {
      ledger.report(
        'comment.sequence',
        place,
        'the comment has the id 0, which the server never gave out',
      );
    } else if (firstSkipped < id) {
      const skipped = firstSkipped < id - 1 ? `${firstSkipped} to ${id - 1}` : id - 1;
      const message = `comment ${id} follows no comment ${skipped}`;
      // The gap's start is a value, so that a baseline which accepts this gap accepts no wider one.
      ledger.doubt({ code: 'comment.skippedId', ...place, message, values: { firstSkipped } });
    } else if (id !== 1 && !this.ids.has(id - 1)) {
      ledger.report('comment.order', place, `comment ${id} stands before comment ${id - 1}`);
    }
  }
}

/**
 * Each version folder can hold a copy of a journal. Only the newest is read, so each older one must
 * be a prefix of it.
 */
export function checkJournalCopies({ ledger }: Context, proposal: Proposal): void {
  for (const journal of ['comments', 'ballot'] as const) {
    const copies = proposal.versions.flatMap((version) => version[journal] ?? []);
    const newest = copies.pop();
    for (const { path, bytes } of copies) {
      if (!newest || startsWithBytes(newest.bytes, bytes)) continue;
      let line = 1;
      for (const { number, start, end } of linesOf(bytes)) {
        line = number;
        if (!startsWithBytes(newest.bytes.subarray(start), bytes.subarray(start, end + 1))) break;
      }
      const message = `from this line on, it is not a prefix of the newest copy, ${newest.path}`;
      const values = { newestVersion: Number(newest.path.split('/')[1]) };
      ledger.report('journal.diverged', { path, line, values }, message);
    }
  }
}
