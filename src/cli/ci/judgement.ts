/** What decides a run's exit code. The summary, JUnit and GitHub's reports are all made from it. */
import type { Finding } from '../../findings/catalogue.js';
import type { Results } from '../summary/words.js';

export interface Judgement {
  results: Results;
  /** The findings that the baseline knows. They change no count and no verdict of a check. */
  accepted: ReadonlySet<Finding>;
  /** The findings that make the exit code 1. */
  failing: ReadonlySet<Finding>;
  /** A sentence for each reason why proposals were not written. Any makes the exit code 1. */
  leftOut: readonly string[];
}

export function judge(
  results: Results,
  accepted: ReadonlySet<Finding>,
  leftOut: readonly string[],
  strict: boolean,
): Judgement {
  const fails = (finding: Finding): boolean =>
    !accepted.has(finding) &&
    (finding.severity === 'error' || (strict && finding.severity === 'warning'));
  return { results, accepted, failing: new Set(results.findings.filter(fails)), leftOut };
}

export function passes({ failing, leftOut }: Judgement): boolean {
  return failing.size === 0 && leftOut.length === 0;
}
