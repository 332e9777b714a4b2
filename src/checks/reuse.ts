/**
 * A signature is for one thing. Politeia's signed texts have no separators and no kind, and a
 * receipt signs only a signature, so a like's signature and receipt also fit a comment or a censor.
 */
import type { Place } from '../findings/finding.js';
import type { Doubt, Ledger } from '../findings/ledger.js';
import { countOf } from '../findings/text.js';
import type { DiscussionClaim } from '../legacy/signed-texts.js';

/** One entry with a good Ed25519 signature. Votes are too many for this; see `vote/reuse.ts`. */
export interface SignatureUse extends Pick<Doubt, 'overturn' | 'isImpossible'> {
  ledger: Ledger;
  place: Place;
  signature: string;
  /** What the entry takes the signed text to mean. Repeating one meaning is allowed. */
  meaning: string;
}

export function doubtReusedSignatures(uses: readonly SignatureUse[]): void {
  const firstUses = new Map<string, SignatureUse>();
  const firstConflicts = new Map<string, SignatureUse>();
  for (const use of uses) {
    const key = use.signature.toLowerCase();
    const first = firstUses.get(key);
    if (!first) firstUses.set(key, use);
    else if (first.meaning !== use.meaning && !firstConflicts.has(key))
      firstConflicts.set(key, use);
  }
  for (const { ledger, place, signature, meaning, ...consequences } of uses) {
    const key = signature.toLowerCase();
    const conflict = firstConflicts.get(key);
    if (!conflict) continue;
    const other = conflict.meaning === meaning ? firstUses.get(key) : conflict;
    const message = `one signature stands on ${meaning} here, and on ${other?.meaning}`;
    ledger.doubt({ code: 'signature.shared', ...place, message, ...consequences });
  }
}

/**
 * Tells apart entries that share a signature, and so a signed text. Their kind and their first
 * field are enough, because the remaining field is the rest of that text.
 */
export function meaningOf(entry: DiscussionClaim): string {
  if (entry.kind !== 'comment') return `a ${entry.kind} of comment ${entry.commentId}`;
  if (entry.parentId === '0') return 'a top-level comment';
  // The parent id may be the start of a censored text, so only its length is told.
  return `a comment with a parent id of ${countOf(entry.parentId.length, 'character')}`;
}
