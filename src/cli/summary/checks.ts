/** The counts of the checks, as a table or as a short list. */
import type { CheckCounts } from '../../findings/checks.js';
import { formatCount } from '../../findings/text.js';
import { checkLabel } from '../../findings/words/words.js';
import type { Results } from '../ci/exit-decision.js';
import { paint } from '../terminal.js';
import { inColumns, paintAll } from './layout.js';
import { checksOf, checkTitle } from './words.js';

const COLUMNS = [
  { verdict: 'verified', title: 'Verified', style: 'green' },
  { verdict: 'failed', title: 'Failed', style: 'red' },
  { verdict: 'unverifiable', title: 'Not checked', style: 'yellow' },
] as const;
const GAP = 2;

export function checkTable(results: Results): string[] {
  const rows = checksOf(results);
  if (rows.length === 0) return [];
  const titleWidth = Math.max(...rows.map(([check]) => checkTitle(check).length));
  const columns = COLUMNS.map((column) => {
    const cells = [column.title, ...rows.map(([, counts]) => formatCount(counts[column.verdict]))];
    return { ...column, width: GAP + Math.max(...cells.map(({ length }) => length)) };
  });
  const cellsOf = (counts: CheckCounts): string[] =>
    columns.map(({ verdict, width, style }) =>
      counts[verdict] === 0
        ? paint('-'.padStart(width), 'dim')
        : paint(formatCount(counts[verdict]).padStart(width), style),
    );
  const headings = columns.map(({ title, width }) => title.padStart(width));
  return [
    paint(['Check'.padEnd(titleWidth), ...headings].join(''), 'bold'),
    ...rows.map(([check, counts]) =>
      [checkTitle(check).padEnd(titleWidth), ...cellsOf(counts)].join(''),
    ),
  ];
}

/** What was verified and what failed, for a screen that has no room for the table. */
export function checkList(results: Results, width: number): string[] {
  const listOf = ({ verdict, title, style }: (typeof COLUMNS)[number]): string[] => {
    const items = checksOf(results)
      .filter(([, counts]) => counts[verdict] > 0)
      .map(([check, counts]): [string, string] => {
        const total = counts.verified + counts.failed + counts.unverifiable;
        const share = counts[verdict] < total ? ` of ${formatCount(total)}` : '';
        return [checkLabel(check), formatCount(counts[verdict]) + share];
      });
    if (items.length === 0) return [];
    return [paint(title, 'bold'), ...paintAll(inColumns(items, width), style)];
  };
  const [verified, failed] = COLUMNS;
  return [...listOf(verified), ...listOf(failed)];
}
