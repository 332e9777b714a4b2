/**
 * The file of `--junit`. A check passes only if it verified all of its items. The file has a
 * failure exactly when the exit code is 1. The format is Jenkins':
 * https://github.com/jenkinsci/xunit-plugin/blob/0c375225/src/main/resources/org/jenkinsci/plugins/xunit/types/model/xsd/junit-10.xsd
 */
import XMLBuilder from 'fast-xml-builder';
import { recordOf } from '../../findings/catalogue.js';
import type { CheckCounts, CheckName } from '../../findings/checks.js';
import type { Finding } from '../../findings/finding.js';
import { formatCount, printable } from '../../findings/text.js';
import { checkLabel } from '../../findings/words/words.js';
import {
  checksOf,
  describeFinding,
  describeUnchecked,
  nextStepFor,
  placeOf,
} from '../summary/words.js';
import type { ExitDecision, Results } from './exit-decision.js';

interface Case {
  name: string;
  outcome: 'passed' | 'failure' | 'skipped';
  message: string;
  /** The longer text that a reader of JUnit files shows when the case is opened. */
  explanation?: string | undefined;
}

export function junitXml(decision: ExitDecision): string {
  const { results, failing, leftOut } = decision;
  const hasNewErrors = [...failing].some(({ severity }) => severity === 'error');
  const suites = Object.entries<Case[]>({
    checks: checksOf(results).map(([name, counts]) =>
      checkCase(name, counts, results, hasNewErrors),
    ),
    findings: results.findings
      .filter(({ severity }) => severity !== 'note')
      .map((finding) => findingCase(finding, decision)),
    output: leftOut.map((message) => ({ name: 'left out', outcome: 'failure', message })),
  }).filter(([, cases]) => cases.length > 0);

  const builder = new XMLBuilder({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    format: true,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
  });
  return builder.build({
    '?xml': { '@version': '1.0', '@encoding': 'UTF-8' },
    testsuites: {
      '@name': 'politeia-archive',
      ...totalsOf(suites.flatMap(([, cases]) => cases)),
      testsuite: suites.map(([name, cases]) => suiteOf(name, cases)),
    },
  });
}

function checkCase(
  name: CheckName,
  counts: CheckCounts,
  results: Results,
  hasNewErrors: boolean,
): Case {
  const { verified, failed, unverifiable } = counts;
  const message = [
    `${checkLabel(name)}: ${formatCount(verified)} verified, ${formatCount(failed)} failed.`,
    ...describeUnchecked(name, counts, results),
  ].join(' ');
  if (failed > 0 && hasNewErrors) return { name, outcome: 'failure', message };
  const complete = verified > 0 && failed + unverifiable === 0;
  return { name, outcome: complete ? 'passed' : 'skipped', message };
}

function findingCase(finding: Finding, { results, failing, accepted }: ExitDecision): Case {
  const words = recordOf(finding.code);
  const standing = accepted.has(finding) ? `accepted ${finding.severity}` : finding.severity;
  return {
    name: `${finding.code} ${placeOf(finding) || (finding.token ?? '')}`.trimEnd(),
    outcome: failing.has(finding) ? 'failure' : 'skipped',
    message: `${standing}: ${describeFinding(finding)}`,
    explanation:
      words && `${words.title}. ${words.meaning} Next step: ${nextStepFor(finding.code, results)}`,
  };
}

function countWith(wanted: Case['outcome'], cases: readonly Case[]): number {
  return cases.filter(({ outcome }) => outcome === wanted).length;
}

/** Jenkins' schema allows `skipped` on a suite, but not on the root. */
function totalsOf(cases: readonly Case[]): Record<string, number> {
  return { '@tests': cases.length, '@failures': countWith('failure', cases), '@errors': 0 };
}

function suiteOf(suite: string, cases: readonly Case[]): object {
  // Many readers show only one of the cases that share a name.
  const seen = new Map<string, number>();
  const testcase = cases.map(({ name, outcome, message, explanation }) => {
    const nth = (seen.get(name) ?? 0) + 1;
    seen.set(name, nth);
    const text = printable(message);
    return {
      '@classname': `politeia-archive.${suite}`,
      '@name': printable(nth === 1 ? name : `${name} (${nth})`),
      ...(outcome === 'passed'
        ? { 'system-out': text }
        : { [outcome]: { '@message': text, ...(explanation && { '#text': explanation }) } }),
    };
  });
  return { '@name': suite, ...totalsOf(cases), '@skipped': countWith('skipped', cases), testcase };
}
