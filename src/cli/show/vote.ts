/** A vote's tally, as bars against the quorum and the pass mark, and its outcome. */
import { statement, statementLine } from '../../findings/statement.js';
import { countOf, formatCount, quote } from '../../findings/text.js';
import type { Proposal } from '../../tables/documents.js';
import { isUnfinished, mayBeUnfinished } from '../../tables/unfinished.js';
import { paint, type Style } from '../terminal.js';
import { labelled } from './lines.js';

type Vote = NonNullable<Proposal['vote']>;

const BAR_CELLS = 40;
const OUTCOME_STYLES: Record<Vote['outcome'], Style> = {
  approved: 'green',
  rejected: 'red',
  tied: 'yellow',
  undetermined: 'yellow',
};

export function voteLines({ vote }: Proposal, width: number): string[] {
  if (!vote) return labelled(statement('Vote', 'This copy has no vote on it.'), width);
  const isFinal = !isUnfinished(vote) && !mayBeUnfinished(vote);
  return [
    ...turnoutLines(vote, width),
    ...approvalLines(vote, width),
    ...labelled(
      statement('Outcome', outcomeOf(vote)),
      width,
      isFinal ? OUTCOME_STYLES[vote.outcome] : 'yellow',
    ),
    ...caveatsOf(vote).flatMap((text) => labelled(statement('', text), width)),
  ];
}

function turnoutLines(vote: Vote, width: number): string[] {
  const { total_votes: total, eligible, quorum, quorum_met: isMet } = vote;
  if (eligible === null || quorum === null) {
    const text = `${countOf(total, 'vote')}. The list of eligible tickets is missing, so the quorum is unknown.`;
    return labelled(statement('Turnout', text), width);
  }
  const text = `${formatCount(total)} of ${countOf(eligible, 'ticket')} voted; the quorum is ${formatCount(quorum)} (${vote.quorum_percentage}%)`;
  return [
    barLine('Turnout', vote.turnout ?? 0, vote.quorum_percentage, isMet === true, 'quorum'),
    ...labelled(statement('', text), width),
  ];
}

function approvalLines(vote: Vote, width: number): string[] {
  if (vote.approval === null) return labelled(statement('Approval', 'No vote was counted.'), width);
  const others = vote.options.filter(({ id }) => id !== 'yes' && id !== 'no');
  const counts = [
    `${formatCount(vote.yes)} yes`,
    `${formatCount(vote.no)} no`,
    ...others.map(({ id, votes }) => `${formatCount(votes)} ${quote(id)}`),
  ];
  const text = `${counts.join(', ')}; the pass mark is ${formatCount(vote.pass)} yes (${vote.pass_percentage}%)`;
  return [
    barLine('Approval', vote.approval, vote.pass_percentage, vote.pass_met, 'pass mark'),
    ...labelled(statement('', text), width),
  ];
}

function barLine(
  label: string,
  share: number,
  percent: number,
  isMet: boolean,
  mark: string,
): string {
  // Rounding up could show 60.0% beside a pass mark of 60% that was missed.
  const shown = (Math.floor(share * 1000 + 1e-9) / 10).toFixed(1);
  return [
    statementLine(statement(label, '')),
    paint(bar(share, percent / 100, isMet), isMet ? 'green' : 'red'),
    ` ${shown}%, ${mark} ${isMet ? 'met' : 'missed'}`,
  ].join('');
}

/** `|` is the threshold. The filled part reaches it only if it was met, however the shares round. */
export function bar(share: number, threshold: number, isMet: boolean): string {
  const cellsOf = (part: number): number => Math.min(BAR_CELLS, Math.round(part * BAR_CELLS));
  const mark = cellsOf(threshold);
  const filled = isMet ? Math.max(cellsOf(share), mark) : Math.min(cellsOf(share), mark - 1);
  const cells = '█'.repeat(Math.max(0, filled)).padEnd(BAR_CELLS, '░');
  return `${cells.slice(0, mark)}|${cells.slice(mark)}`;
}

function outcomeOf(vote: Vote): string {
  const { outcome } = vote;
  if (outcome === 'undetermined')
    return 'undetermined: something that it rests on is damaged or unknown';
  if (isUnfinished(vote))
    return `none yet: the vote is unfinished in this copy, and so far it is ${outcome}`;
  if (mayBeUnfinished(vote)) return `${outcome} so far: the vote may be unfinished in this copy`;
  const lostRunoff =
    outcome === 'rejected' && vote.quorum_met && vote.pass_met && vote.vote_type === 'runoff';
  if (lostRunoff) return 'rejected: it met both marks, but did not win the runoff';
  return outcome === 'tied' ? 'tied with another submission in the runoff' : outcome;
}

function caveatsOf(vote: Vote): string[] {
  return [
    vote.vote_ended === null &&
      !mayBeUnfinished(vote) &&
      'This copy does not show whether the vote had ended.',
    vote.repeated_votes > 0 &&
      `Not counted: ${countOf(vote.repeated_votes, 'later vote')} by tickets that had voted.`,
    !vote.vote_terms_signed && "No signature covers this vote's options, quorum or pass mark.",
  ].filter((text) => text !== false);
}
