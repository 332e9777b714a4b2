/** The table of checks, and why something was not checked. */
import type { CheckCounts, Reason } from '../../findings/checks.js';
import { formatCount } from '../../findings/text.js';
import { paint, type Style } from '../terminal.js';
import { clip, flow } from './layout.js';
import { uncheckedByReason, type Results } from './words.js';

type Row = [name: string, counts: CheckCounts];

const NAME_WIDTH = 18;
const TITLES = ['Verified', 'Failed', 'Not checked'];
const WIDE = [13, 13, 13];
const NARROW = [9, 10, 12];

/** What fits beside a row. A reason that is not here gets its whole sentence, above the table. */
const BRIEF: Partial<Record<Reason, string>> = {
  skipped: 'skipped',
  noServerKey: 'needs --server-key',
  unsigned: 'no signature was stored',
  noEvidence: 'run lookup',
  notInEvidence: 'not in the evidence',
  noBlocks: 'run lookup --rpc',
  noHistory: 'needs a git clone',
  incompleteHistory: 'needs a full git clone',
  noAnchors: 'needs a full git clone',
  unconfirmed: 'unconfirmed, which is normal',
  notSigned: 'needs migrate --identity',
  notAnchored: 'no anchor covers them',
};

function heading(widths: number[]): string {
  return (
    'Check'.padEnd(NAME_WIDTH) + TITLES.map((title, i) => title.padStart(widths[i] ?? 0)).join('')
  );
}

function rowLine([name, { verified, failed, unverifiable }]: Row, widths: number[]): string {
  const cell = (count: number, i: number, style: Style): string =>
    paint(
      (count === 0 ? '-' : formatCount(count)).padStart(widths[i] ?? 0),
      count === 0 ? 'dim' : style,
    );
  return (
    name.padEnd(NAME_WIDTH) +
    cell(verified, 0, 'green') +
    cell(failed, 1, 'red') +
    cell(unverifiable, 2, 'yellow')
  );
}

function corroboration({ corroborated }: CheckCounts): string[] {
  return corroborated ? [`${formatCount(corroborated)} corroborated`] : [];
}

export function uncheckedLines(results: Results, compact: boolean): string[] {
  const lines = uncheckedByReason(results)
    .filter(({ reason }) => !compact || !BRIEF[reason])
    .map(({ checks, why }) => `  ${checks}: ${why}`);
  return lines.length > 0 ? [paint('Not checked', 'bold'), ...lines] : [];
}

/** A row for every check. */
export function fullTable({ checks }: Results): string[] {
  const lines = Object.entries<CheckCounts>(checks).map(
    (row) =>
      rowLine(row, WIDE) +
      corroboration(row[1])
        .map((text) => `  (${text})`)
        .join(''),
  );
  return lines.length > 0 ? [paint(heading(WIDE), 'bold'), ...lines] : [];
}

/** The checks that verified all their items share a few lines, and the others have their reasons. */
export function compactTable({ checks }: Results, width: number): string[] {
  const rows = Object.entries<CheckCounts>(checks);
  const open = rows.filter(([, { failed, unverifiable }]) => failed + unverifiable > 0);
  const clean = rows
    .filter((row) => !open.includes(row) && row[1].verified > 0)
    .map(([name, { verified }]) => `${name} ${formatCount(verified)}`);
  const room = width - heading(NARROW).length - 2;
  const lines = open.map((row) => {
    const reasons = (Object.keys(row[1].reasons ?? {}) as Reason[]).map(
      (reason) => BRIEF[reason] ?? 'see above',
    );
    const why = reasons.join('; ');
    const whole = [why, ...corroboration(row[1])].join('; ');
    return `${rowLine(row, NARROW)}  ${whole.length <= room ? whole : why}`.trimEnd();
  });
  return [
    ...flow('All verified ', clean, width).map((line) => paint(line, 'green')),
    ...(open.length > 0
      ? [paint(clip(`${heading(NARROW)}  Why (more with --verbose)`, width), 'bold')]
      : []),
    ...lines,
  ];
}
