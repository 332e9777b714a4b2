/**
 * The catalogue of plain words for checks, findings and reasons. The terminal, the site, CI reports
 * and docs/findings.md all take their words from here. It needs nothing of Node.
 *
 * A stored report can name a code or check that this release lacks, so every lookup takes any string.
 */
import { REASONS, type CheckName, type Reason } from '../checks.js';
import { CHECK_WORDS } from './checks.js';
import type { CheckWords, FindingTopic, FindingWords, ReasonWords } from './explanation.js';
import { REASON_WORDS, REASON_WORDS_BY_CHECK } from './reasons.js';

export const FINDING_TOPICS: readonly FindingTopic[] = [];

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
