/** The facts at the top of a summary: what was read, and what was trusted. */
import {
  describeGrowth,
  type Counts,
  type Coverage,
  type Covered,
  type Report,
} from '../../findings/report.js';
import { statement, type Statement } from '../../findings/statement.js';
import { countOf, formatCount } from '../../findings/text.js';
import type { Results } from '../ci/exit-decision.js';
import { checkTitle } from './words.js';

const EVIDENCE_ORIGINS = {
  none: 'none',
  given: 'the folder given with --evidence',
  carried: 'supplied by the input itself',
};

/** `lacksCommitPin` is true when the run named no commit to expect. */
export function headerStatements(results: Results, lacksCommitPin: boolean): Statement[] {
  const { source, basis, counts, coverage, since } = results;
  const details = results.kind === undefined ? [] : results.details;
  if (!source || !basis || !counts || !coverage) return details;
  const ofArchive = [
    ...sourceStatements(source, lacksCommitPin ? howToPin(source, counts) : undefined),
    ...basisStatements(basis),
    ...(since
      ? [statement('Grown', `from ${since.commit.slice(0, 12)}; ${describeGrowth(since)}`)]
      : []),
    ...contentStatements(counts),
    statement(
      'Anchored',
      source.commit
        ? describeCoverage(coverage)
        : 'nothing can be tied to an anchor without history',
    ),
  ];
  // Where `check` has a statement of the same label, that one is the more exact.
  const isRestated = ({ label }: Statement): boolean => details.some((d) => d.label === label);
  return [...ofArchive.filter((fact) => !isRestated(fact)), ...details];
}

function howToPin({ commit }: Report['source'], { liveLines }: Report['counts']): string {
  if (!commit) return 'pass --expect-commit with a git clone';
  // No commit holds a live line, so the pin would fail on this input.
  return liveLines ? 'verify vetted/ or a clone with --expect-commit' : 'pass --expect-commit';
}

function sourceStatements(
  { network, commit, history, serverKey }: Report['source'],
  pinAdvice: string | undefined,
): Statement[] {
  const extent = history === 'partial' ? ', with part of its history' : '';
  return [
    statement('Archive', `${network}, ${commit ? `commit ${commit}${extent}` : 'no git history'}`),
    ...(pinAdvice
      ? [statement('Not pinned', `newer commits could have been dropped; ${pinAdvice}`)]
      : []),
    statement('Server key', serverKey ?? 'none'),
  ];
}

function basisStatements({ evidence, skipped }: Report['basis']): Statement[] {
  return [
    statement('Evidence', EVIDENCE_ORIGINS[evidence]),
    ...(skipped.length > 0 ? [statement('Skipped', skipped.map(checkTitle).join(', '))] : []),
  ];
}

function contentStatements(counts: Counts): Statement[] {
  const { liveLines = 0, unpublished = 0 } = counts;
  const content = [
    countOf(counts.proposals, 'proposal'),
    countOf(counts.versions, 'version'),
    countOf(counts.comments, 'comment'),
    countOf(counts.likes, 'like'),
    countOf(counts.censors, 'censor'),
    countOf(counts.votes, 'vote'),
  ];
  const live = countOf(liveLines, 'journal line');
  const records = countOf(unpublished, 'record');
  return [
    statement('Content', content.join(', ')),
    liveLines > 0 && statement('Live', `${live} in no commit and under no anchor`),
    unpublished > 0 && statement('Unpublished', `${records} that the server never made public`),
  ].filter((each) => each !== false);
}

function describeCoverage({ files, commentLines, ballotLines }: Coverage): string {
  const share = ({ anchored, unanchored }: Covered, what: string): string =>
    unanchored === 0 && anchored > 1
      ? `all ${countOf(anchored, what)}`
      : `${formatCount(anchored)} of ${countOf(anchored + unanchored, what)}`;
  return [
    share(files, 'file'),
    share(commentLines, 'comment line'),
    share(ballotLines, 'ballot line'),
  ].join(', ');
}
