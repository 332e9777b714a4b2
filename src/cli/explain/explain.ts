/** `explain`: the catalogue's words for one finding code or check, or the list of them all. */
import { distance } from 'fastest-levenshtein';
import {
  FINDING_CODES,
  FINDING_TOPICS,
  recordOf,
  severityOf,
  type FindingCode,
} from '../../findings/catalogue.js';
import { CHECK_NAMES } from '../../findings/checks.js';
import { RunError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import { checkLabel } from '../../findings/words/words.js';
import { wrap } from '../summary/layout.js';
import { paint, printResults, screenSize } from '../terminal.js';
import { checkPage, findingPage } from './pages.js';

/** Prose is hard to read in longer lines, and a pipe has no width of its own. */
const MAX_WIDTH = 80;

export function explain(name: string | undefined): void {
  printResults(explanationLines(name, Math.min(screenSize()?.columns ?? MAX_WIDTH, MAX_WIDTH)));
}

/** `name` is a code, a check, or the part before a code's dot, in any letter case. */
export function explanationLines(name: string | undefined, width: number): string[] {
  if (name === undefined) return fullList(width);
  const wanted = name.trim().toLowerCase();
  const code = FINDING_CODES.find((known) => known.toLowerCase() === wanted);
  if (code) return findingPage(code, width);

  const check = CHECK_NAMES.find((known) => known.toLowerCase() === wanted);
  const family = FINDING_CODES.filter((known) => known.toLowerCase().startsWith(`${wanted}.`));
  if (!check && family.length === 0) throw new RunError('usage', describeUnknown(name, wanted));
  return [
    ...(check ? checkPage(check, width) : []),
    ...(check && family.length > 0 ? [''] : []),
    ...(family.length > 0 ? listOfCodes('Findings of that name', family, width) : []),
  ];
}

function describeUnknown(typed: string, wanted: string): string {
  const names = [...FINDING_CODES, ...CHECK_NAMES];
  const distanceTo = (name: string): number => distance(wanted, name.toLowerCase());
  const near = names
    .filter(
      (name) =>
        distanceTo(name) <= (wanted.length > 4 ? 2 : 1) ||
        (wanted.length > 3 && name.toLowerCase().includes(wanted)),
    )
    .sort((a, b) => distanceTo(a) - distanceTo(b))
    .slice(0, 3);
  const cure =
    near.length > 0 ? `did you mean ${near.join(' or ')}?` : 'explain with no name lists them all';
  return `there is no finding code or check ${quote(typed)}; ${cure}`;
}

function fullList(width: number): string[] {
  const checks = CHECK_NAMES.map((check) => [check, checkLabel(check)] as const);
  return [
    ...list('Checks', checks, width),
    ...FINDING_TOPICS.flatMap(({ heading, findings }) => [
      '',
      ...listOfCodes(`Findings: ${heading}`, Object.keys(findings) as FindingCode[], width),
    ]),
    '',
    ...wrap('`politeia-archive explain NAME` says more about any of these.', width),
  ];
}

function listOfCodes(heading: string, codes: FindingCode[], width: number): string[] {
  const longest = Math.max(...codes.map(({ length }) => length));
  const rows = codes.map(
    (code) => [`${code.padEnd(longest)} ${severityOf(code)}`, recordOf(code)?.title ?? ''] as const,
  );
  return list(heading, rows, width);
}

function list(heading: string, rows: (readonly [string, string])[], width: number): string[] {
  const longest = Math.max(...rows.map(([name]) => name.length));
  return [
    paint(heading, 'bold'),
    ...rows.flatMap(([name, text]) => wrap(text, width, `  ${name.padEnd(longest)}  `)),
  ];
}
