/** Every finding code, with its rules and its words. A code never changes. */
import { ANCHOR_TOPIC } from './codes/anchors.js';
import { BALLOT_TOPIC } from './codes/ballots.js';
import { COMMENT_TOPIC } from './codes/comments.js';
import { COPY_TOPIC } from './codes/copies.js';
import { DATA_FOLDER_TOPIC } from './codes/data-folders.js';
import { EVIDENCE_TOPIC } from './codes/evidence.js';
import { HISTORY_TOPIC } from './codes/history.js';
import { LIVE_SERVER_TOPIC } from './codes/live-server.js';
import { OUTPUT_TOPIC } from './codes/outputs.js';
import { RECEIPT_TOPIC } from './codes/receipts.js';
import { RECORD_TOPIC } from './codes/records.js';
import type { CodeRecord, Severity } from './codes/shape.js';
import { SINGLE_FILE_TOPIC } from './codes/single-files.js';
import { VOTING_TOPIC } from './codes/voting.js';

export const FINDING_TOPICS = [
  RECORD_TOPIC,
  RECEIPT_TOPIC,
  COMMENT_TOPIC,
  VOTING_TOPIC,
  BALLOT_TOPIC,
  HISTORY_TOPIC,
  ANCHOR_TOPIC,
  COPY_TOPIC,
  DATA_FOLDER_TOPIC,
  EVIDENCE_TOPIC,
  OUTPUT_TOPIC,
  LIVE_SERVER_TOPIC,
  SINGLE_FILE_TOPIC,
] as const;

type KeysOf<Union> = Union extends unknown ? keyof Union : never;
export type FindingCode = KeysOf<(typeof FINDING_TOPICS)[number]['findings']>;

const RECORDS = new Map(
  FINDING_TOPICS.flatMap(({ findings }) => Object.entries<CodeRecord>(findings)),
);

export const FINDING_CODES = [...RECORDS.keys()] as FindingCode[];

/** Undefined for a code that this release lacks, which a stored report or baseline can name. */
export function recordOf(code: string): CodeRecord | undefined {
  return RECORDS.get(code);
}

export function severityOf(code: FindingCode): Severity {
  return (recordOf(code) as CodeRecord).rules.severity;
}

/** The code that a finding has where history does not vouch for the entry. */
export function unvouched(code: string): FindingCode {
  return (recordOf(code)?.rules.unlessVouched ?? code) as FindingCode;
}
