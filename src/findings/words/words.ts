/**
 * Plain words for checks and reasons. The terminal, the site, CI reports and the manual all take
 * them from here. A stored report can name a check that this release lacks, so lookups take any string.
 */
import type { CheckName, Reason } from '../checks.js';
import { CHECK_WORDS, type CheckWords } from './checks.js';
import {
  LACKING_IN_PROOF,
  REASON_WORDS,
  REASON_WORDS_BY_CHECK,
  type ReasonWords,
} from './reasons.js';

const WORDS_BY_CHECK = new Map(Object.entries(CHECK_WORDS));

export function checkWords(check: string): CheckWords | undefined {
  return WORDS_BY_CHECK.get(check);
}

export function checkLabel(check: string): string {
  return checkWords(check)?.label ?? check;
}

/** `kind` is that of a result of `check`. */
export function reasonWords(reason: Reason, check?: CheckName, kind?: string): ReasonWords {
  if (kind === 'proof' && (reason === 'noEvidence' || reason === 'noBlocks'))
    return LACKING_IN_PROOF[check === 'voteSigner' ? 'ticket' : 'other'];
  const ofCheck = check && REASON_WORDS_BY_CHECK[check]?.[reason];
  return ofCheck ?? REASON_WORDS[reason];
}

/** A finding's message, which has no capital and no full stop, made to stand alone. */
export function asSentence(message: string): string {
  return `${message.charAt(0).toUpperCase()}${message.slice(1)}.`;
}
