/** What reading and checking an input gives, before it is held against the user's demands. */
import { CHECK_NAMES, type CheckCounts, type CheckName } from '../findings/checks.js';
import { isError, type Finding } from '../findings/finding.js';
import { Ledger } from '../findings/ledger.js';
import type { Counts, Coverage, Growth, ProposalSummary, Report } from '../findings/report.js';
import type { Statement } from '../findings/statement.js';
import type { PinName } from './pins.js';

export interface Examination {
  ledgers: readonly Ledger[];
  /** The pins that the input was held against. */
  usedPins: readonly PinName[];
  statements?: readonly Statement[];
  /** Checks that the result lists even if they had no item. */
  listedChecks?: readonly CheckName[];
  /** Checks that this run has yet to make. A demand for one waits for the run's last verdict. */
  postponedChecks?: readonly CheckName[];
  /** Ledgers of uncounted proposals that the result rests on. Their errors fail this run too. */
  supportingLedgers?: readonly Ledger[];
  /** Ledgers of unpublished records. They are not counted or named, but their errors fail a run. */
  withheldLedgers?: readonly Ledger[];
}

/** The examination of an archive in any of its forms, as opposed to a proof or a foreign file. */
export interface ArchiveExamination extends Examination {
  archive: ArchiveFacts;
}

export interface ArchiveFacts {
  commit: string | null;
  hasWholeHistory: boolean;
  /** Undefined if the history that was checked does not contain the commit. */
  growthSince(commit: string): Growth | undefined;
  evidence: Report['basis']['evidence'];
  counts: Counts;
  coverage: Coverage;
  proposals: ProposalSummary[];
  /** For each vote, the ticket maturity that its heights imply. It differs between networks. */
  impliedMaturities: (number | undefined)[];
}

/** Adds what a later step found to an examination. */
export function extendExamination<T extends Examination>(first: T, later: Partial<Examination>): T {
  const lists = Object.entries(later).map(([key, list]) => [
    key,
    [...(first[key as keyof Examination] ?? []), ...list],
  ]);
  return { ...first, ...(Object.fromEntries(lists) as Partial<Examination>) };
}

export type Totals = Partial<Record<CheckName, CheckCounts>>;

/** The counts of each check that is listed or had an item. */
export function totalsOf({
  ledgers,
  listedChecks = [],
}: Pick<Examination, 'ledgers' | 'listedChecks'>): Totals {
  const totals: Totals = {};
  for (const check of CHECK_NAMES) {
    const counts = Ledger.total(ledgers, check);
    const items = counts.verified + counts.failed + counts.unverifiable;
    if (items > 0 || listedChecks.includes(check)) totals[check] = counts;
  }
  return totals;
}

export function findingsOf(examination: Examination): Finding[] {
  const { ledgers, supportingLedgers = [], withheldLedgers = [] } = examination;
  const own = [...ledgers, ...withheldLedgers].flatMap((ledger) => ledger.findings());
  const borrowed = supportingLedgers.flatMap((ledger) => ledger.findings()).filter(isError);
  return [...own, ...borrowed];
}
