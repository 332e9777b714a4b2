/** Every finding code and its severity. docs/findings.md explains them; a code never changes. */
import { COPY_CODES } from './codes/copies.js';
import { ENTRY_CODES } from './codes/entries.js';
import { HISTORY_CODES } from './codes/history.js';
import { PROOF_CODES } from './codes/proofs.js';
import { RECORD_CODES } from './codes/records.js';
import { VOTING_CODES } from './codes/voting.js';

/** `error`: altered, corrupt or missing. `warning`: misbehaved or repaired. `note`: worth knowing. */
export type Severity = 'error' | 'warning' | 'note';

export const SEVERITIES = {
  ...RECORD_CODES,
  ...ENTRY_CODES,
  ...VOTING_CODES,
  ...HISTORY_CODES,
  ...COPY_CODES,
  ...PROOF_CODES,
} as const satisfies Record<string, Severity>;

export type FindingCode = keyof typeof SEVERITIES;

/** The milder codes for what the old server did, each with the error that it is without history's word. */
export const UNLESS_VOUCHED = {
  'author.unsignedFile': 'author.signature',
  'comment.reusedId': 'comment.sequence',
  'comment.skippedId': 'comment.sequence',
  'merkle.coincidence': 'merkle.ambiguous',
  'signature.shared': 'signature.reused',
  'vote.outsideSnapshot': 'vote.ineligible',
} as const satisfies Partial<Record<FindingCode, FindingCode>>;

const UNVOUCHED = new Map<string, string>(Object.entries(UNLESS_VOUCHED));

/** The code that a finding has where history is not asked, as in older reports and baselines. */
export function unvouched(code: string): string {
  return UNVOUCHED.get(code) ?? code;
}

export interface Place {
  /** Relative to the archive, with forward slashes. */
  path?: string | undefined;
  line?: number | undefined;
}

export interface Finding extends Place {
  code: FindingCode;
  severity: Severity;
  token?: string | undefined;
  message: string;
  /** Set on the one finding that stands for all those of its code past the listing limit. */
  count?: number | undefined;
}

/** The same in every locale, unlike `localeCompare`. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function compareFindings(a: Finding, b: Finding): number {
  return (
    compareText(a.token ?? '', b.token ?? '') ||
    Number(a.count !== undefined) - Number(b.count !== undefined) ||
    compareText(a.path ?? '', b.path ?? '') ||
    (a.line ?? 0) - (b.line ?? 0) ||
    compareText(a.code, b.code) ||
    compareText(a.message, b.message)
  );
}
