/** A vote that was still running when the copy was made has an outcome so far, which is no result. */
import { countOf, shortToken } from '../findings/text.js';
import type { Row } from './tables.js';

const MAX_NAMED_TOKENS = 8;

export function isUnfinished({ vote_ended: ended }: Pick<Row<'proposals'>, 'vote_ended'>): boolean {
  return ended === false;
}

/** The vote's end is too near the copy's last commit to tell, or the copy has newer, live lines. */
export function mayBeUnfinished(
  vote: Pick<Row<'proposals'>, 'vote_ended' | 'vote_ended_at'>,
): boolean {
  return vote.vote_ended === null && vote.vote_ended_at !== null;
}

/** A word for how a proposal stands: its outcome once it has one, and else its status. */
export function stateOf(row: Pick<Row<'proposals'>, 'outcome' | 'status' | 'vote_ended'>): string {
  const { outcome, status } = row;
  if (outcome !== 'undetermined' && isUnfinished(row)) return 'unfinished';
  return outcome ?? { archived: 'abandoned', public: 'no vote' }[status as string] ?? status;
}

/** Sentences for a command's summary that name the unfinished votes. */
export function unfinishedNotes(proposals: readonly Row<'proposals'>[]): string[] {
  const note = (rows: Row<'proposals'>[], one: string, many: string): string[] => {
    if (rows.length === 0) return [];
    const tokens = rows.slice(0, MAX_NAMED_TOKENS).map(({ token }) => shortToken(token));
    const named = tokens.join(', ') + (rows.length > MAX_NAMED_TOKENS ? ', …' : '');
    const subject = countOf(rows.length, one, many);
    return [`${subject} unfinished in this copy, which has only the votes so far: ${named}.`];
  };
  return [
    ...note(proposals.filter(isUnfinished), 'vote is', 'votes are'),
    ...note(proposals.filter(mayBeUnfinished), 'vote may be', 'votes may be'),
  ];
}
