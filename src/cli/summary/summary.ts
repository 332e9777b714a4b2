/**
 * A run's results, for a person. What matters most comes last: the errors, and then the verdict.
 * On a terminal, lines break between words. In a pipe each fact is one line, for `grep`.
 */
import { paddedLabel } from '../../findings/statement.js';
import { passes, type ExitDecision } from '../ci/exit-decision.js';
import { paint, type Screen } from '../terminal.js';
import { checkList, checkTable } from './checks.js';
import { findingLines } from './findings.js';
import { headerStatements } from './header.js';
import { paintAll, rowsOf, wrap } from './layout.js';
import { describeAllUnchecked, verdictText } from './words.js';

interface Setting {
  /** What the command did besides verifying. */
  done: readonly string[];
  /** What the user must do before anything else matters. It is printed after the verdict. */
  advice?: string | undefined;
  lacksCommitPin?: boolean | undefined;
  quiet?: boolean | undefined;
  verbose?: boolean | undefined;
  screen?: Screen | undefined;
}

/** The checks are a table, unless that would overflow the screen. They are then a short list. */
export function summaryLines(decision: ExitDecision, setting: Setting): string[] {
  const { screen, verbose } = setting;
  const table = checkTable(decision.results);
  const withTable = compose(decision, setting, table);
  if (verbose || !screen) return withTable;
  const isNarrowEnough = rowsOf(table, screen.columns) === table.length;
  const leavesRowForPrompt = rowsOf(withTable, screen.columns) < screen.rows;
  return isNarrowEnough && leavesRowForPrompt
    ? withTable
    : compose(decision, setting, checkList(decision.results, screen.columns));
}

function compose(decision: ExitDecision, setting: Setting, checks: string[]): string[] {
  const { results, accepted } = decision;
  const { done, advice, lacksCommitPin = false, quiet = false, verbose = false } = setting;
  const width = setting.screen?.columns ?? Infinity;
  const header = headerStatements(results, lacksCommitPin);
  const sections = [
    paintAll(header.flatMap(({ label, text }) => wrap(text, width, paddedLabel(label)))),
    checks,
    paintAll(describeAllUnchecked(results).flatMap((text) => wrap(text, width, '', '  '))),
    findingLines(results.findings, { width, verbose, quiet, accepted }),
    paintAll(done.flatMap((text) => wrap(text, width, '', '  '))),
  ];
  const style = !passes(decision) ? 'red' : accepted.size > 0 ? 'yellow' : 'green';
  return [
    ...sections.flatMap((lines) => (lines.length > 0 ? [...lines, ''] : [])),
    paint(verdictText(decision), style),
    ...paintAll(advice === undefined ? [] : wrap(advice, width), 'bold'),
  ];
}
