/** A run's results, for a person: the table and the verdict last. All text goes through `paint`. */
import type { Covered } from '../../findings/report.js';
import { countOf, formatCount } from '../../findings/text.js';
import { passes, type Judgement } from '../ci/judgement.js';
import { paint, type Screen } from '../terminal.js';
import { compactTable, fullTable, uncheckedLines } from './checks.js';
import { findingLines } from './findings.js';
import { flow, rowsOf } from './layout.js';
import { verdictText, type Results } from './words.js';

interface Setting {
  /** What the command did besides verifying. */
  done: readonly string[];
  /** What the user must do before anything else matters. */
  lastWord?: string | undefined;
  quiet?: boolean | undefined;
  verbose?: boolean | undefined;
  screen?: Screen | undefined;
}

/** Compact where the full form would push its own top, or leave the prompt, off the screen. */
export function summaryLines(judgement: Judgement, setting: Setting): string[] {
  const { screen, verbose } = setting;
  const full = compose(judgement, setting, false);
  if (verbose || !screen || rowsOf(full, screen.columns) < screen.rows) return full;
  const compact = compose(judgement, setting, true);
  return rowsOf(compact, screen.columns) < screen.rows
    ? compact
    : compact.filter((line) => line !== '');
}

function compose(judgement: Judgement, setting: Setting, compact: boolean): string[] {
  const { results, accepted } = judgement;
  const { done, lastWord, quiet, verbose = false, screen } = setting;
  const width = screen?.columns ?? Infinity;
  const statements = 'statements' in results ? results.statements : [];
  const findings = results.findings.filter(
    // The advice on a wrong network or key is the summary's last word.
    (finding) =>
      finding.code !== 'check.wrongTrust' &&
      !accepted.has(finding) &&
      (!quiet || finding.severity !== 'note'),
  );
  const sections = [
    [...headerLines(results, width), ...statements].map((line) => paint(line)),
    findingLines([...accepted], { verbose, width, prefix: 'accepted ' }),
    findingLines(findings, { verbose, width }),
    uncheckedLines(results, compact),
    done.map((line) => paint(line)),
    compact ? compactTable(results, width) : fullTable(results),
  ];
  const style = !passes(judgement) ? 'red' : accepted.size > 0 ? 'yellow' : 'green';
  return [
    ...sections.flatMap((lines) => (lines.length > 0 ? [...lines, ''] : [])),
    paint(verdictText(judgement), style),
    ...(lastWord === undefined ? [] : [paint(lastWord, 'bold')]),
  ];
}

function headerLines({ source, counts, coverage }: Results, width: number): string[] {
  if (!source || !counts || !coverage) return [];
  const history = source.history === 'partial' ? ', with part of its history' : '';
  const share = ({ anchored, unanchored }: Covered, what: string): string =>
    unanchored === 0 && anchored > 1
      ? `all ${countOf(anchored, what)}`
      : `${formatCount(anchored)} of ${countOf(anchored + unanchored, what)}`;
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
    ...flow('Content      ', content, width),
    ...(counts.liveLines
      ? [
          `Live         ${countOf(counts.liveLines, 'journal line')} in no commit and under no anchor`,
        ]
      : []),
    ...(counts.unpublished ? [`Unpublished  ${countOf(counts.unpublished, 'record')}`] : []),
    ...flow(
      'Anchored     ',
      source.commit ? anchored : ['nothing can be tied to an anchor without history'],
      width,
    ),
  ];
}
