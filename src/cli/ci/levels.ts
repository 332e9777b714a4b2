/** How GitHub is told to weigh a finding. */
import type { Finding } from '../../findings/finding.js';
import type { ExitDecision } from './exit-decision.js';

/** `error` fails the run, `notice` is accepted by the baseline, and `warning` is any other. */
export type Level = 'error' | 'warning' | 'notice';

/** The errors and warnings: those that fail the run first, and the accepted ones last. */
export function findingsByLevel({
  results,
  failing,
  accepted,
}: ExitDecision): [Level, Finding[]][] {
  const levelOf = (finding: Finding): Level =>
    failing.has(finding) ? 'error' : accepted.has(finding) ? 'notice' : 'warning';
  const shown = results.findings.filter(({ severity }) => severity !== 'note');
  return (['error', 'warning', 'notice'] as const).map((level) => [
    level,
    shown.filter((finding) => levelOf(finding) === level),
  ]);
}
