/** Data that a page loads on demand. Each file is a script, since a page on disk cannot fetch. */
import type { Verdict } from '../../../findings/checks.js';
import type { ComparedVersion } from '../../../tables/version-changes.js';

export const RECEIVER = 'receiveSiteData';

export function dataScript(
  value: SearchEntry[] | ComparedVersion[] | TicketIndex | TicketShard,
): string {
  return `${RECEIVER}(${JSON.stringify(value)});\n`;
}

/** One searchable item: a version's text, or a comment. */
export interface SearchEntry {
  /** Relative to the site's folder. */
  href: string;
  /** The proposal's name. */
  name: string;
  kind: 'text' | 'earlier' | 'comment';
  /** The version's number, or the comment's id. */
  number: number;
  by: string;
  time: string | null;
  hasErrors: boolean;
  text: string;
}

/** A choice with its verdicts. Many votes share one, so a shard stores only its index. */
export interface VoteKind {
  choice: string | null;
  signer: Verdict;
  receipt: Verdict;
  eligibility: Verdict;
  isAnchored: boolean;
}

export interface TicketIndex {
  /** A ticket's shard is named by this many of its first digits. */
  digits: number;
  proposals: { token: string; name: string; state: string; hasErrors: boolean }[];
  kinds: VoteKind[];
}

/** Each ticket's votes: indexes into the lists of `TicketIndex`, and a time (0 if unknown). */
export type TicketShard = Record<string, [proposal: number, kind: number, time: number][]>;
