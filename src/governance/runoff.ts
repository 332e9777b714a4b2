/**
 * A runoff: of an RFP's submissions that pass, the one with the most net yes votes wins. See
 * `voteResultsInsertRunoff` in
 * https://github.com/decred/politeia/blob/51a60c45/politeiad/cache/cockroachdb/decred.go
 */
import type { Outcome, Tally } from './outcome.js';

interface Candidate {
  token: string;
  archived: boolean;
  tally: Tally;
}

export interface RunoffResult {
  outcomes: Map<string, Outcome>;
  /** The tokens in first place. More than one is a tie, which is reported and never settled. */
  leaders: string[];
  /** The tokens that the old server's code would have put first, if they are not `leaders`. */
  oldLeaders?: string[];
}

export function decideRunoff(candidates: readonly Candidate[]): RunoffResult {
  const passing = candidates.filter(({ archived, tally }) => !archived && tally.passes);
  const leaders = leadersBy(passing, ({ yes, no }) => yes - no);
  const oldLeaders = leadersBy(passing, oldMeasure);
  const leading: Outcome = leaders.length > 1 ? 'tied' : 'approved';
  return {
    outcomes: new Map(
      candidates.map(({ token }) => [token, leaders.includes(token) ? leading : 'rejected']),
    ),
    leaders,
    ...(oldLeaders.join() !== leaders.join() && { oldLeaders }),
  };
}

/** The server compared after each option, so with `yes` listed first it never subtracted `no`. */
function oldMeasure({ results, yes, no }: Tally): number {
  return results.find(({ id }) => id === 'yes' || id === 'no')?.id === 'yes' ? yes : yes - no;
}

function leadersBy(candidates: readonly Candidate[], measure: (tally: Tally) => number): string[] {
  // A winner needs a measure above zero.
  const best = candidates.reduce((most, { tally }) => Math.max(most, measure(tally)), 1);
  return candidates
    .filter(({ tally }) => measure(tally) === best)
    .map(({ token }) => token)
    .sort();
}
