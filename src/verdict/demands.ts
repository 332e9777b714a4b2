/** Holds a run's totals against `--expect-commit` and `--require`. */
import type { CheckCounts, CheckName, Reason } from '../findings/checks.js';
import type { Ledger } from '../findings/ledger.js';
import { formatCount } from '../findings/text.js';
import { reasonWords } from '../findings/words/words.js';
import type { Totals } from './examination.js';

/** For a check, the others that tie content to it. Requiring the check requires those too. */
const RESTS_ON: Partial<Record<CheckName, CheckName[]>> = {
  anchorBlock: ['history', 'anchor'],
  renewalTransaction: ['renewal'],
  renewalBlock: ['renewal'],
};

/**
 * A proof or a foreign file is checked for the date of each thing in it, so one thing without a
 * timestamp leaves the demand unmet. An archive's last commits often have none, and its result
 * gives their number in `coverage`.
 */
const DATES_ONE_FILE: CheckName[] = ['anchorProof', 'timestamp'];

/**
 * The checks of a timestamp against the chain. They count only confirmed timestamps, so a demand
 * for one needs an item: otherwise, removing every confirmation would meet it.
 */
const ON_CHAIN: CheckName[] = [
  'anchorTransaction',
  'anchorBlock',
  'renewalTransaction',
  'renewalBlock',
];

export function checkExpectedCommit(ledger: Ledger, expected: string, head: string | null): void {
  if (head?.startsWith(expected.toLowerCase())) return;
  const found = head ? `HEAD is ${head}` : 'there is no git history';
  ledger.report('history.unexpectedCommit', {}, `expected commit ${expected}, but ${found}`);
}

export function checkRequired(ledger: Ledger, check: CheckName, totals: Totals): void {
  for (const shortfall of shortfallsOf(check, totals)) {
    ledger.report('check.required', {}, `${check} is required, but ${shortfall}`);
  }
}

function shortfallsOf(check: CheckName, totals: Totals): string[] {
  const counts = totals[check];
  if (!counts) return ['does not apply here'];
  if (counts.reasons) return uncheckedIn(counts);
  if (!ON_CHAIN.includes(check)) return [];
  if (counts.verified + counts.failed === 0) return ['found no confirmed timestamp to check'];
  const isArchive = totals.history !== undefined;
  return [...(RESTS_ON[check] ?? []), ...(isArchive ? [] : DATES_ONE_FILE)].flatMap((basis) =>
    uncheckedIn(totals[basis]).map((text) => `rests on ${basis}, which ${text}`),
  );
}

function uncheckedIn(counts: CheckCounts | undefined): string[] {
  return Object.entries(counts?.reasons ?? {}).map(([reason, count]) => {
    const { why, cure = '' } = reasonWords(reason as Reason);
    return `left ${formatCount(count)} unchecked. ${why} ${cure}`.replace(/\. ?$/, '');
  });
}
