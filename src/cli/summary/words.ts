/** What the summary, JUnit and GitHub all say of a run's results. */
import { recordOf, type FindingCode } from '../../findings/catalogue.js';
import type { CheckCounts, CheckName, Reason } from '../../findings/checks.js';
import type { Severity } from '../../findings/codes/shape.js';
import { totalOf, type Finding } from '../../findings/finding.js';
import { countOf, formatCount } from '../../findings/text.js';
import { asSentence, checkLabel, reasonWords } from '../../findings/words/words.js';
import type { ExitDecision, Results } from '../ci/exit-decision.js';

export function isRoutineNote({ code }: Finding): boolean {
  const rules = recordOf(code)?.rules;
  return rules?.severity === 'note' && rules.routine;
}

export function checksOf({ checks }: Results): [CheckName, CheckCounts][] {
  return Object.entries<CheckCounts>(checks) as [CheckName, CheckCounts][];
}

/** A check's label, with the name that `--require`, `--skip` and `explain` take. */
export function checkTitle(check: CheckName): string {
  return `${checkLabel(check)} (${check})`;
}

/** For each reason why the check left items unchecked: how many, why, and the cure. */
export function describeUnchecked(
  check: CheckName,
  counts: CheckCounts,
  { kind }: Results,
): string[] {
  const { reasons = {}, corroborated } = counts;
  const byReason = (Object.entries(reasons) as [Reason, number][]).map(([reason, count]) => {
    const { why, cure } = reasonWords(reason, check, kind);
    return [`${formatCount(count)} not checked.`, why, cure].filter(Boolean).join(' ');
  });
  if (!corroborated) return byReason;
  const agreement = `${countOf(corroborated, 'unchecked vote is', 'unchecked votes are')} corroborated: the same key signed for that ticket on another proposal.`;
  return byReason.map((text, i) => (i === byReason.length - 1 ? `${text} ${agreement}` : text));
}

export function describeAllUnchecked(results: Results): string[] {
  return checksOf(results).flatMap(([check, counts]) =>
    describeUnchecked(check, counts, results).map((text) => `${checkTitle(check)}: ${text}`),
  );
}

export function groupByCode(findings: readonly Finding[]): [FindingCode, Finding[]][] {
  const codes = [...new Set(findings.map(({ code }) => code))].sort();
  return codes.map((code) => [code, findings.filter((finding) => finding.code === code)]);
}

export function findingTitle(code: FindingCode): string {
  return recordOf(code)?.title ?? code;
}

/** Which network or key to pass, if the whole archive speaks against the pinned one. */
export function trustAdvice(findings: readonly Finding[]): string | undefined {
  const advice = findings.find(({ code }) => code === 'check.wrongTrust');
  return advice && asSentence(advice.message);
}

/** Under a wrong network or key a sound archive has errors too, and then the cure is the right pin. */
export function nextStepFor(code: FindingCode, results: Results): string | undefined {
  return trustAdvice(results.findings) ?? recordOf(code)?.nextStep;
}

export function placeOf({ path, line }: Finding): string {
  return path === undefined ? '' : line === undefined ? path : `${path}:${line}`;
}

export function describeFinding(finding: Finding): string {
  return [placeOf(finding), finding.message].filter(Boolean).join(': ');
}

/** The summary's last line. It never hides that something was not checked, or only accepted. */
export function verdictText({ results, accepted, failing }: ExitDecision): string {
  const { findings, checks } = results;
  const count = (severity: Severity, known: boolean): number =>
    totalOf(findings.filter((f) => f.severity === severity && accepted.has(f) === known));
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
