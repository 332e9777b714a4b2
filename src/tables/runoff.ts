/**
 * An RFP's submissions and the result of their runoff, in words, for `show` and the site. The
 * outcomes were decided when the archive was verified. This file only says why each is as it is.
 */
import type { Report } from '../findings/report.js';
import type { Row } from './tables.js';
import { isUnfinished, mayBeUnfinished } from './unfinished.js';

type Listed = Row<'proposals'>;

export interface Runoff {
  /** The winner first, and then by net votes. */
  submissions: Listed[];
  winner?: Listed;
  /** Sentences. If there is a winner, the first lacks its subject, which is the winner's name. */
  result: string;
}

/** The RFP whose submissions are listed with this proposal. */
export function rfpOf(row: Pick<Listed, 'token' | 'is_rfp' | 'rfp_token'>): string | null {
  return row.is_rfp ? row.token : row.rfp_token;
}

export function netVotesOf({ yes, no }: Listed): number | null {
  return yes === null || no === null ? null : yes - no;
}

/** `isWhole` says that no submission can be missing from `proposals`. */
export function runoffOf(
  rfp: string,
  proposals: readonly Listed[],
  { findings }: Pick<Report, 'findings'>,
  isWhole: boolean,
): Runoff {
  const isWinner = (row: Listed): boolean => hasRun(row) && row.outcome === 'approved';
  const net = (row: Listed): number => netVotesOf(row) ?? Number.MIN_SAFE_INTEGER;
  const submissions = proposals
    .filter(({ rfp_token }) => rfp_token === rfp)
    .sort((a, b) => Number(isWinner(b)) - Number(isWinner(a)) || net(b) - net(a));
  const runners = submissions.filter(hasRun);
  const has = (outcome: Listed['outcome']): boolean => runners.some((r) => r.outcome === outcome);
  const saying = (result: string): Runoff => ({ submissions, result });

  if (submissions.length === 0)
    return saying(`No submission was ${isWhole ? 'published' : 'found'}.`);
  if (runners.length === 0)
    return saying(isWhole ? 'No runoff was started.' : 'None of these was in a runoff.');
  if (has('undetermined'))
    return saying('The runoff cannot be decided: a submission is damaged or may be missing.');
  if (runners.some(isUnfinished))
    return saying("The runoff is unfinished: it was still running at this copy's last commit.");
  const caveat = runners.some(mayBeUnfinished)
    ? ' That is by the votes present: it may be unfinished.'
    : '';
  const winner = runners.find(isWinner);
  const won = 'won the runoff, with the most net yes votes of those that passed.';
  if (winner) return { ...saying(won + caveat), winner };
  if (has('tied')) return saying(`The runoff is a tie, so none is approved.${caveat}`);
  // Losers alone do not show that nobody won, since the winner may be left out.
  const hasNoWinner = findings.some(
    ({ code, token }) => code === 'runoff.noWinner' && runners.some((row) => row.token === token),
  );
  return saying(
    (hasNoWinner ? 'The runoff has no winner.' : 'None of these won the runoff.') + caveat,
  );
}

/** Why a submission did not win. Undefined unless that is settled. */
export function reasonForLosing(row: Listed, { submissions }: Runoff): string | undefined {
  if (!hasRun(row)) return submissions.some(hasRun) ? 'not in the runoff' : undefined;
  if (isUnfinished(row)) return undefined;
  if (row.outcome === 'tied') return 'shares the most net votes';
  if (row.outcome !== 'rejected') return undefined;
  if (row.status === 'archived') return 'abandoned';
  if (!row.quorum_met) return 'below quorum';
  if (!row.pass_met) return 'below the pass mark';
  return (netVotesOf(row) ?? 0) > 0 ? 'another had more net votes' : 'no more yes than no';
}

function hasRun({ vote_type: type }: Listed): boolean {
  return type === 'runoff';
}
