/** The votes of a single file, put through the checks that an archive's ballots get. */
import { checkReceipt } from '../../checks/context.js';
import type { CheckedBallot } from '../../checks/vote/ballot.js';
import { BallotChecker, MARK, type BallotTerms } from '../../checks/vote/ballot.js';
import { resultsOfVotes, signerAt } from '../../checks/vote/signatures.js';
import { checkSigners, TicketVoters } from '../../checks/vote/signers.js';
import { TicketTable } from '../../checks/vote/ticket-table.js';
import { encodeAddress } from '../../decred/address.js';
import { ticketVoter } from '../../decred/ticket.js';
import type { Transaction } from '../../decred/transaction.js';
import type { Place } from '../../findings/finding.js';
import { statement, type Statement } from '../../findings/statement.js';
import { quote } from '../../findings/text.js';
import type { CastVote, VoteStart } from '../../legacy/model.js';
import type { FileContext, ProposalContext } from './file-context.js';
import { choiceStatement } from './proof-meaning.js';
import { noteRead } from './unread.js';

export interface FileVote extends CastVote {
  /** The signer, where the file states one. */
  address?: string | undefined;
  line?: number | undefined;
}

/** The votes that a file holds for one proposal. */
export interface FileBallot extends BallotTerms {
  token: string;
  votes: readonly FileVote[];
  /** The file is of a form that has no receipts. */
  lacksReceipts?: true;
}

/** Gives a line for each vote. `tickets` is undefined where no transactions are at hand. */
export function checkFileVotes(
  context: FileContext,
  ballots: readonly FileBallot[],
  tickets: ReadonlyMap<string, Transaction> | undefined,
): Statement[] {
  const table = new TicketTable();
  const shown: Statement[] = [];
  const checked = ballots.map((ballot) => ({
    ballot: checkEachVote({ ...context, token: ballot.token }, ballot, table, shown),
    ledger: context.ledger,
  }));
  const voters = tickets && new TicketVoters(table.size);
  for (const [id, transaction] of tickets ?? []) {
    const ticket = table.find(id);
    if (ticket !== undefined) voters?.set(ticket, ticketVoter(transaction));
  }
  checkSigners(checked, table, voters, context);
  return shown;
}

function checkEachVote(
  context: ProposalContext,
  { votes, lacksReceipts, ...terms }: FileBallot,
  table: TicketTable,
  shown: Statement[],
): CheckedBallot {
  const { path = '' } = context.place;
  const placeOf = ({ line }: FileVote): Place => ({ path, line });
  const results = resultsOfVotes(context, votes, (vote) => {
    const subject = `the vote of ticket ${vote.ticket}`;
    noteRead(context, vote.signature, vote.receipt);
    const verdict = lacksReceipts
      ? context.ledger.unverifiable('receipt', 'noReceipt')
      : checkReceipt(context, vote, placeOf(vote), subject);
    return verdict === 'verified';
  });
  const checker = new BallotChecker(context, path, results, terms, table);
  const { lines, marks } = checker.ballot;
  votes.forEach((vote, row) => {
    lines[row] = vote.line ?? 0;
    checker.check(vote, row, placeOf(vote));
    const signer = signerAt(results, row);
    if (!signer) return;
    const address = encodeAddress(signer, context.network);
    const choice = `ticket ${vote.ticket}, vote bit ${quote(vote.voteBit)}`;
    shown.push(statement('Vote', `${choice}; its signature gives ${address}`));
    if (vote.address === undefined || vote.address === address) return;
    const message = `the vote of ticket ${vote.ticket} is signed by ${address}, not by its address ${quote(vote.address)}`;
    context.ledger.report('vote.signature', placeOf(vote), message);
    marks[row] = (marks[row] ?? 0) | MARK.signerFailed;
  });
  return checker.ballot;
}

export function checkProvenVote(
  context: ProposalContext,
  vote: FileVote,
  transactions: ReadonlyMap<string, Transaction>,
  start?: VoteStart,
): Statement[] {
  const { token, evidence } = context;
  const ballot = { token, votes: [vote], start, eligible: 'notInProof' } as const;
  const hasSource = evidence !== undefined || transactions.has(vote.ticket);
  const shown = checkFileVotes(context, [ballot], hasSource ? transactions : undefined);
  return [...shown, choiceStatement(context, vote.voteBit, start)];
}
