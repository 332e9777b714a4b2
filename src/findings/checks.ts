/** The checks, the ways in which one can end, and the reasons why one could not be made. */
import type { Reason } from './words/reasons.js';

export const CHECKS = [
  'merkle',
  'author',
  'statusChange',
  'authorization',
  'voteStart',
  'comment',
  'like',
  'censor',
  'receipt',
  'voteSigner',
  'eligibility',
  'snapshot',
  'history',
  'anchor',
  'anchorProof',
  'anchorTransaction',
  'anchorBlock',
] as const;

export const MIGRATION_CHECKS = ['output', 'censorshipRecord', 'timestamp'] as const;
export const RENEWAL_CHECKS = ['renewal', 'renewalTransaction', 'renewalBlock'] as const;

/** The checks of things that no archive holds, such as a migration's own files. */
const OUTPUT_CHECKS = [
  ...MIGRATION_CHECKS,
  ...RENEWAL_CHECKS,
  'treeRoot',
  'liveServer',
  'signedMessage',
  'vspRequest',
  'vspResponse',
  'vspEcho',
] as const;

/** Every check, in the order of a report. `cmsStream` is listed only where there are CMS records. */
export const CHECK_NAMES = [...CHECKS, 'cmsStream', ...OUTPUT_CHECKS] as const;

/** The two checks that take nearly all of a run's time. */
export const SKIPPABLE = ['receipt', 'voteSigner'] as const;

export type Skippable = (typeof SKIPPABLE)[number];
export type ArchiveCheck = (typeof CHECKS)[number];
export type CheckName = (typeof CHECK_NAMES)[number];
export type Verdict = 'verified' | 'failed' | 'unverifiable';

export type { Reason };

export interface CheckCounts {
  verified: number;
  failed: number;
  unverifiable: number;
  /** The unverifiable ones, by reason. */
  reasons?: Partial<Record<Reason, number>>;
  /** For `voteSigner`: unverifiable votes whose ticket recovers the same key on another proposal. */
  corroborated?: number;
}

/** How a signed entry came out. An entry of a kind that has no receipt has no such verdict. */
export interface Verdicts {
  signature: Verdict;
  receipt?: Verdict;
}
