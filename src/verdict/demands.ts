/** Holds a run's totals against `--expect-commit`, `--expect-ancestor` and `--require`. */
import type { CheckCounts, CheckName, Reason } from '../findings/checks.js';
import type { Finding } from '../findings/finding.js';
import type { Ledger } from '../findings/ledger.js';
import { describeGrowth } from '../findings/report.js';
import { formatCount } from '../findings/text.js';
import { reasonWords } from '../findings/words/words.js';
import type { ArchiveFacts, Totals } from './examination.js';
import type { Pins } from './pins.js';

/** The checks that tie content to another check. Requiring that check requires these too. */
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

export function checkCommitPins(
  ledger: Ledger,
  { expectCommit, expectAncestor }: Pick<Pins, 'expectCommit' | 'expectAncestor'>,
  archive: ArchiveFacts | undefined,
  findings: readonly Finding[],
): void {
  if (expectCommit !== undefined && !archive?.commit?.startsWith(expectCommit.toLowerCase())) {
    const growth = archive?.growthSince(expectCommit);
    const cause = growth
      ? `the archive grew from it to ${archive?.commit}; ${describeGrowth(growth)}`
      : whyAbsent(archive, findings);
    ledger.report('history.unexpectedCommit', {}, `expected commit ${expectCommit}, but ${cause}`);
  }
  if (expectAncestor !== undefined && !archive?.growthSince(expectAncestor)) {
    const message = `expected the ancestor ${expectAncestor}, but ${whyAbsent(archive, findings)}`;
    ledger.report('history.missingAncestor', {}, message);
  }
}

/** Why the pinned commit is absent. Anchors list earlier commits, which tells a rewrite from a cut. */
function whyAbsent(archive: ArchiveFacts | undefined, findings: readonly Finding[]): string {
  if (!archive?.commit) return 'there is no git history';
  const history = `the history that ends at ${archive.commit}`;
  if (!archive.hasWholeHistory)
    return `${history} is too shallow to tell whether it contains that; use a full clone`;
  const cause = findings.some(({ code }) => code === 'anchor.commitMissing')
    ? 'it was rewritten, for its anchors list commits that are gone'
    : 'its anchors fit, so its newest commits were dropped or replaced, or it is another archive';
  return `${history} does not contain it: ${cause}`;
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
