/**
 * A signature is for one thing. Politeia's signed texts have no separators and no kind, and a receipt
 * signs only a signature, so a like's signature and receipt also fit a comment or a censor.
 */
import type { Place } from '../findings/catalogue.js';
import type { Ledger } from '../findings/ledger.js';
import { quote } from '../findings/text.js';
import type { DiscussionClaim } from '../legacy/signed-texts.js';

/** One entry with a good Ed25519 signature. Votes are too many for this; see `vote/reuse.ts`. */
export interface SignatureUse {
  ledger: Ledger;
  place: Place;
  signature: string;
  /** What the entry takes the signed text for. Equal meanings are a repeat, which is legal. */
  meaning: string;
  overturn?: () => void;
  isImpossible?: boolean;
}

export function doubtReusedSignatures(uses: readonly SignatureUse[]): void {
  const firsts = new Map<string, SignatureUse>();
  const seconds = new Map<string, SignatureUse>();
  for (const use of uses) {
    const key = use.signature.toLowerCase();
    const first = firsts.get(key);
    if (!first) firsts.set(key, use);
    else if (first.meaning !== use.meaning && !seconds.has(key)) seconds.set(key, use);
  }
  for (const { ledger, place, signature, meaning, ...consequences } of uses) {
    const key = signature.toLowerCase();
    const second = seconds.get(key);
    if (!second) continue;
    const other = second.meaning === meaning ? firsts.get(key) : second;
    const message = `one signature stands on ${meaning} here, and on ${other?.meaning}`;
    ledger.doubt({ code: 'signature.shared', ...place, message, ...consequences });
  }
}

/** The signed text is the same, so the kind and the first field settle all the rest. */
export function meaningOf(entry: DiscussionClaim): string {
  if (entry.kind !== 'comment') return `a ${entry.kind} of comment ${entry.commentId}`;
  const { parentId } = entry;
  // `quote` shortens, and two long parents could then read the same.
  const length = quote(parentId).includes('…') ? ` (${parentId.length} characters)` : '';
  return `a comment with the parent ${quote(parentId)}${length}`;
}
