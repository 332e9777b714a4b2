/** What `check` finds, whatever it was given. */
import type { Trust } from '../../checks/context.js';
import type { Finding } from '../../findings/catalogue.js';
import { CHECKS, OUTPUT_CHECKS, type CheckCounts, type CheckName } from '../../findings/checks.js';
import { RunError } from '../../findings/errors.js';
import type { Ledger } from '../../findings/ledger.js';
import { REPORT_VERSION, type Report } from '../../findings/report.js';
import { blameKey, totalsOf, unmetDemands, withFindings } from './build-report.js';
import type { VerifyOptions } from './options.js';

export interface CheckOptions extends Omit<VerifyOptions, 'tokens' | 'skip'> {
  /** The key, in hex or as a file, that signed a migration's censorship records anew. */
  identity?: string | undefined;
  /** Paths of the files that belong to a censorship record which does not hold them. */
  files?: readonly string[] | undefined;
  /** A VSP's public key, in base64 or hex. */
  vspKey?: string | undefined;
  /** The address that must have signed a message or a vspd request. */
  address?: string | undefined;
}

const FLAGS = { files: '--file', vspKey: '--vsp-key', address: '--address' } as const;

export type InputOption = keyof typeof FLAGS;

/** A demand that is passed over would look as if it had been met. */
export function refuseUnusedOptions(
  kind: string,
  options: CheckOptions,
  used: readonly InputOption[],
): void {
  for (const name of Object.keys(FLAGS) as InputOption[]) {
    if (options[name] === undefined || used.includes(name)) continue;
    throw new RunError('usage', `${FLAGS[name]} does not apply to this input (${kind})`);
  }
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
