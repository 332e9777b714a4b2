/** Findings by code. The gravest come last, where they stay on the screen. */
import { recordOf, type FindingCode } from '../../findings/catalogue.js';
import type { Severity } from '../../findings/codes/shape.js';
import { totalOf, type Finding } from '../../findings/finding.js';
import { countOf, formatCount, shortToken } from '../../findings/text.js';
import { paintAll, wrap } from './layout.js';
import { describeFinding, findingTitle, groupByCode, isRoutineNote, trustAdvice } from './words.js';

const MILDEST_FIRST = ['note', 'warning', 'error'] as const;
const LISTED_PER_CODE = { error: 10, warning: 3, note: 3 };
const COLOURS = { error: 'red', warning: 'yellow', note: 'bold' } as const;

interface Listing {
  width: number;
  /** List every finding, with its whole path. */
  verbose: boolean;
  /** Say nothing of notes. */
  quiet?: boolean;
  /** The findings that the baseline knows. */
  accepted?: ReadonlySet<Finding>;
}

interface Group {
  code: FindingCode;
  severity: Severity;
  findings: Finding[];
  isAccepted: boolean;
}

export function findingLines(findings: readonly Finding[], listing: Listing): string[] {
  const { width, verbose, quiet, accepted = new Set() } = listing;
  const current = findings.filter(
    (finding) =>
      // The advice on a wrong network or key is printed after the verdict instead.
      finding.code !== 'check.wrongTrust' &&
      !accepted.has(finding) &&
      !(quiet && finding.severity === 'note'),
  );
  const isFolded = (finding: Finding): boolean => !verbose && isRoutineNote(finding);
  const shown = current.filter((finding) => !isFolded(finding));
  const groups = [...groupsOf([...accepted], true), ...groupsOf(shown, false)];
  // Under a wrong network or key, a code's usual next step would blame a sound archive.
  const givesNextSteps = trustAdvice(findings) === undefined;
  const gravest = groups.at(-1);
  const pointer =
    gravest && givesNextSteps
      ? wrap(`For more on a finding, run \`politeia-archive explain ${gravest.code}\`.`, width)
      : [];
  return [
    ...foldedNotesLines(totalOf(current.filter(isFolded)), width),
    ...groups.flatMap((group) => [
      ...groupLines(group, listing),
      ...(givesNextSteps && !group.isAccepted ? nextStepLines(group.code, width) : []),
    ]),
    ...paintAll(pointer, 'dim'),
  ];
}

function groupsOf(findings: readonly Finding[], isAccepted: boolean): Group[] {
  return MILDEST_FIRST.flatMap((severity) =>
    groupByCode(findings.filter((finding) => finding.severity === severity)).map(
      ([code, ofCode]) => ({ code, severity, findings: ofCode, isAccepted }),
    ),
  );
}

function foldedNotesLines(count: number, width: number): string[] {
  if (count === 0) return [];
  const text = `${countOf(count, 'routine note is', 'routine notes are')} not shown; \`--verbose\` lists ${count === 1 ? 'it' : 'them'}.`;
  return paintAll(wrap(text, width), 'dim');
}

function groupLines(
  { code, severity, findings, isAccepted }: Group,
  { width, verbose }: Listing,
): string[] {
  const total = totalOf(findings);
  const heading = `${isAccepted ? 'accepted ' : ''}${severity} ${code} (${formatCount(total)}): ${findingTitle(code)}`;
  const listable = findings.filter(({ count }) => count === undefined);
  const listed = verbose ? listable : listable.slice(0, LISTED_PER_CODE[severity]);
  const rest = total - listed.length;
  // Past the listing limit, findings are only counted, so no flag can show them.
  const where = listed.length < listable.length ? '; see --verbose' : ', too many to list';
  const describe = verbose ? describeFinding : describeWithShortToken;
  return [
    ...paintAll(wrap(heading, width, '', '    '), COLOURS[severity]),
    ...paintAll(listed.flatMap((finding) => wrap(describe(finding), width, '  ', '    '))),
    ...paintAll(rest > 0 ? [`  and ${formatCount(rest)} more${where}`] : [], 'dim'),
  ];
}

function nextStepLines(code: FindingCode, width: number): string[] {
  const nextStep = recordOf(code)?.nextStep;
  return nextStep ? paintAll(wrap(`Next step: ${nextStep}`, width, '  ', '    ')) : [];
}

function describeWithShortToken(finding: Finding): string {
  const path = finding.path?.replace(
    /(?<=^|^journals\/)[0-9a-f]{64}\b/,
    (token) => `${shortToken(token)}…`,
  );
  return describeFinding({ ...finding, path });
}
