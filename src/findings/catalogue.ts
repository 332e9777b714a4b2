/** Every finding code and its severity. A code never changes. words/ explains each. */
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

/**
 * The codes for the old server's own mistakes. Each maps to the error that is reported in its place
 * where history does not show that the server wrote the entry.
 */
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

/** Separates a finding's message from the details that are added to it. */
const BEFORE_DETAIL = '; ';

export function withDetail(message: string, detail: string): string {
  return message + BEFORE_DETAIL + detail;
}

/** The line of these findings is known only to a copy that still holds the file's earlier content. */
const LINE_IS_DETAIL = new Set([
  'history.modified',
  'history.fileChanged',
  'history.journalRewritten',
]);
const HAS_DETAIL = new Set([...LINE_IS_DETAIL, 'journal.diverged', 'author.signature']);

/**
 * A finding as baselines and stored reports know it: without the details, which depend on the copy
 * and on the release, and under the code that it has without history.
 */
export function identityOf<F extends Place & { code: string; message: string }>(
  finding: F,
): Omit<F, 'code'> & { code: string } {
  const code = unvouched(finding.code);
  if (!HAS_DETAIL.has(code)) return { ...finding, code };
  const [message = ''] = finding.message.split(BEFORE_DETAIL, 1);
  return { ...finding, code, message, line: LINE_IS_DETAIL.has(code) ? undefined : finding.line };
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

/** The number of findings. Past the listing limit, one entry carries the count of the rest. */
export function totalOf(findings: readonly Finding[]): number {
  return findings.reduce((sum, { count = 1 }) => sum + count, 0);
}
