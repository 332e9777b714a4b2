/** Data that a page loads on demand. Each file is a script, since a page on disk can fetch nothing. */
import type { Verdict } from '../../../findings/checks.js';
import type { ComparedVersion } from './changes.js';

export const RECEIVER = 'receiveSiteData';

export function dataScript(
  value: SearchEntry[] | ComparedVersion[] | TicketIndex | TicketShard,
): string {
  return `${RECEIVER}(${JSON.stringify(value)});\n`;
}

/** A version's text, or a comment. */
export interface SearchEntry {
  /** From the site's folder. */
  href: string;
  /** The proposal's name. */
  name: string;
  kind: 'text' | 'earlier' | 'comment';
  /** The version's or the comment's. */
  number: number;
  by: string;
  time: string | null;
  hasErrors: boolean;
  text: string;
}

/** What many votes have in common. */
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

/** By ticket: places in the index's lists, and a time that is 0 where it is not known. */
export type TicketShard = Record<string, [proposal: number, kind: number, time: number][]>;
