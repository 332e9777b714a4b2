/** Checks and finding codes, each with a few words. */
import {
  FINDING_TOPICS,
  recordOf,
  severityOf,
  type FindingCode,
} from '../../findings/catalogue.js';
import { CHECK_NAMES } from '../../findings/checks.js';
import { checkLabel } from '../../findings/words/words.js';
import { wrap } from '../summary/layout.js';
import { paint } from '../terminal.js';

export function fullList(width: number): string[] {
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

export function listOfCodes(heading: string, codes: FindingCode[], width: number): string[] {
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
