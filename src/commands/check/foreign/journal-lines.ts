/** Lines of a ballot or comments journal, away from their archive. */
import { attempt, FormatError } from '../../../findings/errors.js';
import { LIMITS } from '../../../findings/limits.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { countOf } from '../../../findings/text.js';
import { decode, hex64, struct } from '../../../io/shape.js';
import { linesOf, parseBallotLine, parseDiscussionLine } from '../../../legacy/journal.js';
import type { CastVote, DiscussionEntry } from '../../../legacy/model.js';
import { checkEntry } from '../entries.js';
import { findTickets, keyStatement, type FileContext } from '../file-context.js';
import { checkFileVotes, type FileBallot, type FileVote } from '../votes.js';

/** What an indent, a diff's plus, or grep's file name and line number put before a line. */
const LEAD = /^(?:[ \t]*\+?|[^\n{"]{1,400}:)(?=\{"version":"1","action":)/;
const BALLOT_ENTRY = /^[^}]*\}\s*\{\s*"castvote"/;
const MOST_LISTED = 5;

const tokenShape = struct({ token: hex64 });

type Vote = CastVote & { line: number };

export function isJournal(text: string): boolean {
  return LEAD.test(text.trimStart());
}

export function checkJournalLines(context: FileContext, text: string): Statement[] {
  const { votes, discussion } = parseLines(text);
  for (const entry of discussion) {
    const place = { ...context.place, line: entry.line };
    checkEntry({ ...context, token: entry.token, place }, entry);
  }
  const shown = checkLooseVotes(context, votes, discussion);
  const uncovered = [
    ...(discussion.length > 0
      ? ["new comments' ids, times, where an id's digits end and a text begins, who holds each key"]
      : []),
    ...(votes.length > 0
      ? ["a vote's proposal, ticket and choice until voteSigner is verified, whether it counted"]
      : []),
  ];
  return [
    ...shown,
    statement(
      'Not covered',
      `${uncovered.join(', ')}, and whether these lines are in the archive or any is missing`,
    ),
    keyStatement(context),
  ];
}

/** Checks votes that stand without their vote's start. Names the proposals of `others` too. */
export function checkLooseVotes(
  context: FileContext,
  votes: readonly FileVote[],
  others: readonly { token: string }[] = [],
): Statement[] {
  const tickets = findTickets(
    context,
    votes.map(({ ticket }) => ticket),
  );
  const shown = checkFileVotes(context, ballotsOf(votes), tickets);
  const tokens = [...new Set([...others, ...votes].map(({ token }) => token))];
  return [
    ...(tokens.length > MOST_LISTED
      ? [statement('Proposals', `${tokens.length}`)]
      : tokens.map((token) => statement('Proposal', token))),
    ...(votes.length > MOST_LISTED
      ? [statement('Votes', `${countOf(votes.length, 'line')}`)]
      : shown),
  ];
}

function parseLines(text: string): { votes: Vote[]; discussion: DiscussionEntry[] } {
  const votes: Vote[] = [];
  const discussion: DiscussionEntry[] = [];
  const bytes = Buffer.from(text);
  for (const { number, start, end } of linesOf(bytes)) {
    const fault = attempt(() => {
      if (number > LIMITS.journalLines)
        throw new FormatError(`it passes the limit of ${countOf(LIMITS.journalLines, 'line')}`);
      const head = bytes.toString('latin1', start, Math.min(end, start + 512));
      const lead = LEAD.exec(head)?.[0].length ?? 0;
      const line = { number, start: start + lead, end };
      const entry = BALLOT_ENTRY.test(head.slice(lead))
        ? { ...parseBallotLine(bytes, line), line: number }
        : parseDiscussionLine(bytes, line);
      // The token's length must be checked: nothing else says where it ends in the signed text.
      decode(tokenShape, entry);
      if ('ticket' in entry) votes.push(entry);
      else discussion.push(entry);
    });
    if (fault instanceof FormatError) throw new FormatError(fault.message, number);
  }
  return { votes, discussion };
}

function ballotsOf(votes: readonly FileVote[]): FileBallot[] {
  const byToken = new Map<string, FileVote[]>(votes.map(({ token }) => [token, []]));
  for (const vote of votes) byToken.get(vote.token)?.push(vote);
  return [...byToken].map(([token, own]) => ({
    token,
    votes: own,
    start: undefined,
    eligible: 'noSnapshot',
  }));
}
