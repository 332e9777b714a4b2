/** Lines of a ballot or comments journal, away from their archive. */
import { findTransactions } from '../../../archive/evidence/transactions.js';
import { meaningOf } from '../../../checks/reuse.js';
import { attempt, FormatError } from '../../../findings/errors.js';
import { LIMITS } from '../../../findings/limits.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { countOf, quote } from '../../../findings/text.js';
import { decode, hex64, struct } from '../../../io/shape.js';
import { linesOf, parseBallotLine, parseDiscussionLine } from '../../../legacy/journal.js';
import type { CastVote, DiscussionEntry } from '../../../legacy/model.js';
import { discussionTexts } from '../../../legacy/signed-texts.js';
import { checkVoteSigner } from '../cast-vote.js';
import type { ForeignContext } from './context.js';
import { checkUserSignature, ServerKey, voteSignatureWatch } from './signatures.js';

/** What an indent, a diff's plus, or grep's file name and line number put before a line. */
const LEAD = /^(?:[ \t]*\+?|[^\n{"]{1,400}:)(?=\{"version":"1","action":)/;
const BALLOT_ENTRY = /^[^}]*\}\s*\{\s*"castvote"/;
const NAMED = 5;

const tokenShape = struct({ token: hex64 });

type Vote = CastVote & { line: number };

export function isJournal(text: string): boolean {
  return LEAD.test(text.trimStart());
}

export function checkJournalLines(context: ForeignContext, text: string): Statement[] {
  const { votes, discussion } = parseLines(text);
  for (const entry of discussion) checkEntry(atLine(context, entry.line), entry);
  const shown = checkVotes(context, votes);
  const tokens = [...new Set([...discussion, ...votes].map(({ token }) => token))];
  const uncovered = [
    ...(discussion.length > 0 ? ["new comments' ids, times, who holds each key"] : []),
    ...(votes.length > 0
      ? ["a vote's proposal, ticket and choice until voteSigner is verified, whether it counted"]
      : []),
  ];
  return [
    ...(tokens.length > NAMED
      ? [statement('Proposals', `${tokens.length}`)]
      : tokens.map((token) => statement('Proposal', token))),
    ...(votes.length > NAMED ? [statement('Votes', `${countOf(votes.length, 'line')}`)] : shown),
    statement(
      'Not covered',
      `${uncovered.join(', ')}, and whether these lines are in the archive or any is missing`,
    ),
    new ServerKey(context, undefined).statement,
  ];
}

function atLine(context: ForeignContext, line: number): ForeignContext {
  return { ...context, place: { ...context.place, line } };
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
      // No folder says where the token ends in the signed text.
      decode(tokenShape, entry);
      if ('ticket' in entry) votes.push(entry);
      else discussion.push(entry);
    });
    if (fault instanceof FormatError) throw new FormatError(fault.message, number);
  }
  return { votes, discussion };
}

function checkEntry(context: ForeignContext, entry: DiscussionEntry): void {
  const { kind, commentId, publicKey: publickey, signature } = entry;
  const subject = kind === 'comment' ? `comment ${commentId}` : `a ${kind} of comment ${commentId}`;
  checkUserSignature(
    context,
    kind,
    subject,
    { publickey, signature },
    discussionTexts(entry),
    meaningOf(entry),
  );
  new ServerKey(context, undefined).checkReceipt(subject, entry);
}

/** Gives a line for each of the first few. */
function checkVotes(context: ForeignContext, votes: readonly Vote[]): Statement[] {
  const { ledger, options } = context;
  const tickets = findTransactions(
    options.evidence,
    votes.map(({ ticket }) => ticket),
  );
  const absent = options.evidence === undefined ? 'noEvidence' : 'notInEvidence';
  const noteSignature = voteSignatureWatch(ledger);
  const seen = new Set<string>();
  ledger.unverifiable('eligibility', 'noSnapshot', votes.length);
  return votes.flatMap((vote, i) => {
    const { token, ticket, voteBit } = vote;
    const here = atLine(context, vote.line);
    const address = checkVoteSigner(
      { ...here, token },
      vote,
      tickets.get(ticket) ?? absent,
      here.place,
    );
    new ServerKey(here, undefined).checkReceipt(`the vote of ticket ${ticket}`, vote);
    noteSignature(
      vote.signature,
      `the vote ${quote(voteBit)} of ticket ${ticket} on ${token}`,
      here.place,
    );
    if (seen.has(token + ticket))
      ledger.report('vote.duplicate', here.place, `ticket ${ticket} votes again`);
    seen.add(token + ticket);
    return i < NAMED
      ? statement(
          'Vote',
          `ticket ${ticket}, vote bit ${quote(voteBit)}; its signature gives ${address}`,
        )
      : [];
  });
}
