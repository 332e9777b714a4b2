/** What an archive gained after one of its commits. The history checks show that it lost nothing. */
import { MARK } from '../../checks/vote/ballot.js';
import type { Growth } from '../../findings/report.js';
import { Timeline, type State } from '../../git/timeline.js';
import { roleOf } from '../../legacy/layout.js';
import type { JournalHistory } from './check-history.js';
import type { CheckedProposal } from './check-proposal.js';

/** Undefined unless a first-parent commit's id starts with `prefix`, and every later tree was read. */
export function growthSince(
  prefix: string,
  timeline: Timeline | undefined,
  proposals: readonly CheckedProposal[],
): Growth | undefined {
  const base =
    timeline?.commits.findLastIndex(({ id }) => id.startsWith(prefix.toLowerCase())) ?? -1;
  if (!timeline || base < timeline.firstTree) return undefined;
  const isNew = ([first]: readonly State[]): boolean => first !== undefined && first.commit > base;
  const sum = (of: (proposal: CheckedProposal) => number): number =>
    proposals.reduce((total, each) => total + of(each), 0);
  return {
    commit: timeline.commitAt(base).id,
    commits: timeline.commits.length - 1 - base,
    proposals: sum(({ token }) => Number(isNew(timeline.statesOf(token)))),
    versions: sum(
      ({ history }) =>
        history.files.filter(({ path, states }) => roleOf(path).kind === 'record' && isNew(states))
          .length,
    ),
    comments: sum(
      ({ history, entryKinds }) =>
        entryKinds
          .slice(...linesAfter(base, history.journals.comments))
          .filter((kind) => kind === 'comment').length,
    ),
    votes: sum(
      ({ history, ballot }) =>
        ballot?.marks
          .subarray(...linesAfter(base, history.journals.ballot))
          .filter((mark) => mark & MARK.first).length ?? 0,
    ),
  };
}

/** The range of a journal's lines that later commits added. No commit added a live line. */
function linesAfter(base: number, { states, linesBySize }: JournalHistory): [number, number] {
  const linesBy = (last: number): number =>
    states.reduce(
      (most, { commit, size }) => Math.max(most, commit <= last ? (linesBySize.get(size) ?? 0) : 0),
      0,
    );
  return [linesBy(base), linesBy(Infinity)];
}
