/**
 * The catalogue of plain words for checks, findings and reasons. The terminal, the site, CI reports
 * and docs/reference/findings.md all take their words from here. It needs nothing of Node.
 *
 * A stored report can name a code or check that this release lacks, so every lookup takes any string.
 */
import { REASONS, type CheckName, type Reason } from '../checks.js';
import { CHECK_WORDS } from './checks.js';
import type { CheckWords, FindingTopic, FindingWords, ReasonWords } from './explanation.js';
import { REASON_WORDS, REASON_WORDS_BY_CHECK } from './reasons.js';
import { ANCHOR_TOPIC } from './topics/anchors.js';
import { BALLOT_TOPIC } from './topics/ballots.js';
import { COMMENT_TOPIC } from './topics/comments.js';
import { COPY_TOPIC } from './topics/copies.js';
import { DATA_FOLDER_TOPIC } from './topics/data-folders.js';
import { EVIDENCE_TOPIC } from './topics/evidence.js';
import { HISTORY_TOPIC } from './topics/history.js';
import { OUTPUT_TOPIC } from './topics/outputs.js';
import { RECEIPT_TOPIC } from './topics/receipts.js';
import { RECORD_TOPIC } from './topics/records.js';
import { SINGLE_FILE_TOPIC } from './topics/single-files.js';
import { VOTING_TOPIC } from './topics/voting.js';

export const FINDING_TOPICS: readonly FindingTopic[] = [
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
  SINGLE_FILE_TOPIC,
];

const WORDS_BY_CHECK = new Map(Object.entries(CHECK_WORDS));
const WORDS_BY_CODE = new Map(FINDING_TOPICS.flatMap(({ findings }) => Object.entries(findings)));

export function checkWords(check: string): CheckWords | undefined {
  return WORDS_BY_CHECK.get(check);
}

export function checkLabel(check: string): string {
  return checkWords(check)?.label ?? check;
}

export function findingWords(code: string): FindingWords | undefined {
  return WORDS_BY_CODE.get(code);
}

export function reasonWords(reason: Reason, check?: CheckName): ReasonWords {
  const ofCheck = check && REASON_WORDS_BY_CHECK[check]?.[reason];
  return ofCheck ?? REASON_WORDS[reason] ?? { why: asSentence(REASONS[reason]) };
}

/** A finding's message, which has no capital and no full stop, made to stand alone. */
export function asSentence(message: string): string {
  return `${message.charAt(0).toUpperCase()}${message.slice(1)}.`;
}
