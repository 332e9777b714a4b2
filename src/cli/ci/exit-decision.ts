/** What decides a run's exit code. The summary, JUnit and GitHub's reports are all made from it. */
import type { Finding } from '../../findings/finding.js';
import type { Report } from '../../findings/report.js';
import type { CheckResult } from '../../verdict/verdict.js';

/** The tag is `kind`: a result of `check` names the kind of its input, and a report has none. */
export type Results = (Report & { kind?: undefined }) | CheckResult;

export interface ExitDecision {
  results: Results;
  /** The findings that the baseline knows. They change no count and no verdict of a check. */
  accepted: ReadonlySet<Finding>;
  /** The findings that make the exit code 1. */
  failing: ReadonlySet<Finding>;
  /** A sentence for each reason why proposals were not written. Any makes the exit code 1. */
  leftOut: readonly string[];
}

export function decideExit(
  results: Results,
  accepted: ReadonlySet<Finding>,
  leftOut: readonly string[],
  strict: boolean,
): ExitDecision {
  const fails = (finding: Finding): boolean =>
    !accepted.has(finding) &&
    (finding.severity === 'error' || (strict && finding.severity === 'warning'));
  return { results, accepted, failing: new Set(results.findings.filter(fails)), leftOut };
}

export function passes({ failing, leftOut }: ExitDecision): boolean {
  return failing.size === 0 && leftOut.length === 0;
}
