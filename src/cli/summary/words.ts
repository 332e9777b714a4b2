/** What the summary, JUnit and GitHub all say of a run's results. */
import type { Finding, Severity } from '../../findings/catalogue.js';
import { REASONS, type CheckCounts, type Reason } from '../../findings/checks.js';
import type { Report } from '../../findings/report.js';
import { countOf, formatCount } from '../../findings/text.js';
import type { CheckResult } from '../../verdict/verdict.js';
import type { Judgement } from '../ci/judgement.js';

export type Results = Report | CheckResult;

/** Each reason once, with the checks that it held back. */
export function uncheckedByReason({
  checks,
}: Results): { reason: Reason; checks: string; why: string }[] {
  return (Object.keys(REASONS) as Reason[]).flatMap((reason) => {
    const held = Object.entries<CheckCounts>(checks).flatMap(([name, { reasons }]) =>
      reasons?.[reason] ? `${name} (${formatCount(reasons[reason])})` : [],
    );
    return held.length > 0 ? { reason, checks: held.join(', '), why: REASONS[reason] } : [];
  });
}

/** A finding can stand for many that are not listed. */
export function weightOf(findings: readonly Finding[]): number {
  return findings.reduce((sum, { count = 1 }) => sum + count, 0);
}

export function placeOf({ path, line }: Finding): string {
  return path === undefined ? '' : line === undefined ? path : `${path}:${line}`;
}

export function describeFinding(finding: Finding): string {
  return [placeOf(finding), finding.message].filter(Boolean).join(': ');
}

/** It never says that all is verified when something was not checked, or only accepted. */
export function verdictText({ results, accepted, failing }: Judgement): string {
  const { findings, checks } = results;
  const count = (severity: Severity, known: boolean): number =>
    weightOf(findings.filter((f) => f.severity === severity && accepted.has(f) === known));
  const some = (number: number, what: string, rest = ''): string[] =>
    number > 0 ? [countOf(number, what) + rest] : [];
  const unchecked = Object.values<CheckCounts>(checks).reduce((sum, n) => sum + n.unverifiable, 0);
  const [errors, knownErrors] = [count('error', false), count('error', true)];
  const known = [...some(knownErrors, 'error'), ...some(count('warning', true), 'warning')];
  const noun = knownErrors > 0 ? 'new error' : 'error';
  const strict = [...failing].some(({ severity }) => severity === 'warning');
  const parts = [
    errors > 0 ? `${countOf(errors, noun)} found` : `No ${noun}s found`,
    ...(errors === 0 && Object.values<CheckCounts>(checks).every((n) => n.verified === 0)
      ? ['nothing was verified']
      : []),
    ...some(count('warning', false), 'warning', strict ? ', which --strict refuses' : ''),
    ...(known.length > 0 ? [`${known.join(' and ')} accepted by the baseline`] : []),
    ...some(unchecked, 'item', ' not checked'),
  ];
  return `${parts.join('; ')}.`;
}
