/** What `check` finds, whatever it was given. */
import type { Finding } from '../../findings/catalogue.js';
import { CHECKS, OUTPUT_CHECKS, type CheckCounts, type CheckName } from '../../findings/checks.js';
import type { Ledger } from '../../findings/ledger.js';
import { REPORT_VERSION, type Report } from '../../findings/report.js';
import type { Trust } from '../../verify/context.js';
import { blameKey, totalsOf, unmetDemands, withFindings } from '../verification/build-report.js';
import type { VerifyOptions } from '../verification/options.js';

export interface CheckOptions extends Omit<VerifyOptions, 'tokens'> {
  /** The key, in hex or as a file, that signed a migration's censorship records anew. */
  identity?: string | undefined;
}

/** For a migrated folder it also has every other field of a report. */
export interface CheckResult extends Partial<Omit<Report, 'checks'>> {
  formatVersion: typeof REPORT_VERSION;
  ok: boolean;
  /** What the input was recognised as, such as "migration" or "proof". */
  kind: string;
  /** In words: what was checked, whose key was trusted, and what a proof shows. */
  statements: string[];
  checks: Partial<Record<CheckName, CheckCounts>>;
  findings: Finding[];
}

/** The result for an input that is not an archive: it has only the checks that it made. */
export function resultOf(
  kind: string,
  statements: string[],
  ledger: Ledger,
  trust: Trust,
  options: CheckOptions,
): CheckResult {
  const totals = totalsOf([ledger], [...CHECKS, ...OUTPUT_CHECKS]);
  const made = Object.entries(totals).filter(([, n]) => n.verified + n.failed + n.unverifiable > 0);
  const checks = Object.fromEntries(made);
  const findings = blameKey(ledger.findings(), totals.receipt, trust);
  const result: CheckResult = {
    formatVersion: REPORT_VERSION,
    ok: true,
    kind,
    statements,
    checks,
    findings,
  };
  return withFindings(result, unmetDemands(checks, null, options));
}
