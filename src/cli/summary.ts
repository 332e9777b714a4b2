/** A run's results, for a person. Every piece of text goes through `paint`. */
import type { CheckResult } from '../archive/verification/check-result.js';
import type { Finding, Severity } from '../findings/catalogue.js';
import { REASONS, type CheckCounts, type Reason } from '../findings/checks.js';
import type { Covered, Report } from '../findings/report.js';
import { countOf, formatCount } from '../findings/text.js';
import { passes, type Judgement } from './ci/judgement.js';
import { paint } from './terminal.js';

export type Results = Report | CheckResult;

const LISTED: Record<Severity, number> = { error: 10, warning: 3, note: 1 };
const COLOURS = { error: 'red', warning: 'yellow', note: 'dim' } as const;

export function summaryLines({ results, accepted }: Judgement, quiet: boolean): string[] {
  const statements = 'statements' in results ? results.statements.map((line) => paint(line)) : [];
  const findings = results.findings.filter(({ severity }) => !quiet || severity !== 'note');
  const sections = [
    [...headerLines(results), ...statements],
    checkLines(results),
    uncheckedLines(results),
    findingLines(findings.filter((finding) => !accepted.has(finding))),
    findingLines([...accepted], 'accepted '),
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? [...lines, ''] : []));
}

function headerLines({ source, counts, coverage }: Results): string[] {
  if (!source || !counts || !coverage) return [];
  const history = source.history === 'partial' ? ', with part of its history' : '';
  const share = ({ anchored, unanchored }: Covered, what: string): string =>
    `${formatCount(anchored)} of ${countOf(anchored + unanchored, what)}`;
  const anchored = [
    share(coverage.files, 'file'),
    share(coverage.commentLines, 'comment line'),
    share(coverage.ballotLines, 'ballot line'),
  ];
  const content = [
    countOf(counts.proposals, 'proposal'),
    countOf(counts.versions, 'version'),
    countOf(counts.comments, 'comment'),
    countOf(counts.likes, 'like'),
    countOf(counts.censors, 'censor'),
    countOf(counts.votes, 'vote'),
  ];
  return [
    `Archive      ${source.network}, ${source.commit ? `commit ${source.commit}${history}` : 'no git history'}`,
    `Server key   ${source.serverKey ?? 'none'}`,
    `Content      ${content.join(', ')}`,
    `Anchored     ${source.commit ? anchored.join(', ') : 'nothing can be tied to an anchor without history'}`,
  ].map((line) => paint(line));
}

function checkLines({ checks }: Results): string[] {
  const entries = Object.entries<CheckCounts>(checks);
  if (entries.length === 0) return [];
  const cell = (count: number, style: 'green' | 'red' | 'yellow'): string =>
    paint((count === 0 ? '-' : formatCount(count)).padStart(13), count === 0 ? 'dim' : style);
  const heading = ['Verified', 'Failed', 'Not checked'].map((title) => title.padStart(13)).join('');
  return [
    paint('Check'.padEnd(18) + heading, 'bold'),
    ...entries.map(([name, { verified, failed, unverifiable, corroborated }]) => {
      const cells = cell(verified, 'green') + cell(failed, 'red') + cell(unverifiable, 'yellow');
      return (
        name.padEnd(18) +
        cells +
        (corroborated ? `  (${formatCount(corroborated)} corroborated)` : '')
      );
    }),
  ];
}

/** Each reason once, with the checks that it held back. */
export function uncheckedByReason({ checks }: Results): { checks: string; why: string }[] {
  return (Object.keys(REASONS) as Reason[]).flatMap((reason) => {
    const held = Object.entries<CheckCounts>(checks).flatMap(([name, { reasons }]) =>
      reasons?.[reason] ? `${name} (${formatCount(reasons[reason])})` : [],
    );
    return held.length > 0 ? { checks: held.join(', '), why: REASONS[reason] } : [];
  });
}

function uncheckedLines(results: Results): string[] {
  const lines = uncheckedByReason(results).map(({ checks, why }) => `  ${checks}: ${why}`);
  return lines.length > 0 ? [paint('Not checked', 'bold'), ...lines] : [];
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

function findingLines(findings: readonly Finding[], prefix = ''): string[] {
  return (['error', 'warning', 'note'] as const).flatMap((severity) => {
    const ofSeverity = findings.filter((finding) => finding.severity === severity);
    return [...new Set(ofSeverity.map(({ code }) => code))].sort().flatMap((code) => {
      const group = ofSeverity.filter((finding) => finding.code === code);
      const listed = group.filter(({ count }) => count === undefined).slice(0, LISTED[severity]);
      const rest = weightOf(group) - listed.length;
      return [
        paint(`${prefix}${severity} ${code} (${formatCount(weightOf(group))})`, COLOURS[severity]),
        ...listed.map((finding) => paint(`  ${describeFinding(finding)}`)),
        ...(rest > 0 ? [paint(`  and ${formatCount(rest)} more; see --report`, 'dim')] : []),
      ];
    });
  });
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

export function verdictLine(judgement: Judgement): string {
  const style = !passes(judgement) ? 'red' : judgement.accepted.size > 0 ? 'yellow' : 'green';
  return paint(verdictText(judgement), style);
}
