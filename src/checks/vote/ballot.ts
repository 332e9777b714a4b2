/** Each ballot line on its own proposal: token, receipt, eligibility, vote bit and uniqueness. */
import { fromHex } from '../../crypto/bytes.js';
import type { Reason, Verdict } from '../../findings/checks.js';
import { attempt, FormatError } from '../../findings/errors.js';
import type { Place } from '../../findings/finding.js';
import { quote } from '../../findings/text.js';
import { linesOf, parseBallotLine } from '../../legacy/journal.js';
import type { ArchiveFile, CastVote, Version, VoteStart } from '../../legacy/model.js';
import { checkToken, recordReceipt, type Context } from '../context.js';
import { hasFlag, RECEIPT_HOLDS, RESULT_BYTES } from './signatures.js';
import { TicketTable } from './ticket-table.js';

/** The bits of `CheckedBallot.marks`: what the checks found out about one vote. */
export const MARK = {
  /** The ticket's first vote, which is the one that counts. */
  first: 1,
  eligible: 2,
  ineligible: 4,
  signerVerified: 8,
  signerFailed: 16,
  corroborated: 32,
  /** It names another proposal. */
  otherProposal: 64,
  /** Its signature also stands on a different vote. */
  reused: 128,
} as const;

export const NO_TICKET = -1;

/**
 * A ballot's results, with a row for each line that is not blank. They are kept in typed arrays
 * because every ballot stays in memory until the run ends.
 */
export interface CheckedBallot {
  path: string;
  signatures: Uint8Array;
  /** Line numbers, or 0 where votes have no lines of their own, as in a bundle. */
  lines: Uint32Array;
  /** Numbers in the ticket table; NO_TICKET for a line that could not be parsed. */
  tickets: Int32Array;
  marks: Uint8Array;
  /** 64 bits of each signature, to find one that is used twice. */
  signatureIds: BigUint64Array;
  /** The number of tickets that voted. */
  votes: number;
  /** By each option's vote bit in hex: how many tickets' first votes spell it exactly so. */
  votesByBit: Map<string, number>;
}

/** The vote's options and eligible tickets, which each cast vote must fit. */
export interface BallotTerms {
  /** Undefined where the input does not hold the vote's start. */
  start: Pick<VoteStart, 'mask' | 'options'> | undefined;
  /** The eligible tickets, or the reason why they are not at hand. */
  eligible: TicketTable | Reason;
}

/** Checks a ballot journal. `signatures` is what `checkVoteSignatures` gave for it. */
export function checkBallot(
  context: Context,
  { path, bytes }: ArchiveFile,
  signatures: Uint8Array,
  voted: Version | undefined,
  table: TicketTable,
): CheckedBallot {
  const eligible = voted?.snapshot ? TicketTable.of(voted.snapshot.tickets) : 'noSnapshot';
  const terms: BallotTerms = { start: voted?.voteStart, eligible };
  const checker = new BallotChecker(context, path, signatures, terms, table);
  let row = -1;
  for (const line of linesOf(bytes)) {
    const place = { path, line: (checker.ballot.lines[++row] = line.number) };
    const vote = attempt(() => parseBallotLine(bytes, line));
    if (vote instanceof FormatError) {
      context.ledger.report('journal.invalid', place, vote.message);
      continue;
    }
    recordReceipt(context, hasFlag(signatures, row, RECEIPT_HOLDS), place);
    checker.check(vote, row, place);
  }
  return checker.ballot;
}

/** Checks the votes of one proposal, from whichever kind of file, and fills in their rows. */
export class BallotChecker {
  readonly ballot: CheckedBallot;
  private readonly signatureIdBytes: Uint8Array;
  private readonly checkBit: (voteBit: string, place: Place) => void;
  /** For each ticket that has voted, the row of its first vote. */
  private readonly firstRows = new Map<number, number>();

  constructor(
    private readonly context: Context,
    path: string,
    signatures: Uint8Array,
    private readonly terms: BallotTerms,
    private readonly table: TicketTable,
  ) {
    const rows = signatures.length / RESULT_BYTES;
    this.ballot = {
      path,
      signatures,
      lines: new Uint32Array(rows),
      tickets: new Int32Array(rows).fill(NO_TICKET),
      marks: new Uint8Array(rows),
      signatureIds: new BigUint64Array(rows),
      votes: 0,
      votesByBit: new Map(terms.start?.options.map(({ bits }) => [bits.toString(16), 0])),
    };
    this.signatureIdBytes = new Uint8Array(this.ballot.signatureIds.buffer);
    this.checkBit = voteBitChecker(context, terms.start);
  }

  check(vote: CastVote, row: number, place: Place): void {
    const { context, ballot, table } = this;
    let mark =
      ELIGIBILITY_MARKS[checkEligibility(context, this.terms.eligible, vote.ticket, place)];
    this.checkBit(vote.voteBit, place);
    if (checkToken(context, vote.token, place)) {
      writeSignatureId(vote.signature, this.signatureIdBytes, row);
    } else mark |= MARK.otherProposal;

    const ticket = (ballot.tickets[row] = table.add(vote.ticket));
    const firstRow = this.firstRows.get(ticket);
    if (firstRow === undefined) {
      this.firstRows.set(ticket, row);
      ballot.votes++;
      const count = ballot.votesByBit.get(vote.voteBit);
      if (count !== undefined) ballot.votesByBit.set(vote.voteBit, count + 1);
      mark |= MARK.first;
    } else {
      const where = ballot.lines[firstRow] ? ` on line ${ballot.lines[firstRow]}` : '';
      const message = `ticket ${table.idOf(ticket)} voted${where} already; that vote counts`;
      const values = { firstLine: ballot.lines[firstRow] ?? 0 };
      context.ledger.report('vote.duplicate', { ...place, values }, message);
    }
    ballot.marks[row] = mark;
  }
}

/**
 * A signature's id is 8 of its bytes, from the end of r and the start of s. In an archive of
 * mainnet's size, the chance that two different signatures have one id is 1 in 25 million.
 */
const ID_START = 29;
const ID_BYTES = BigUint64Array.BYTES_PER_ELEMENT;

function writeSignatureId(signature: string, ids: Uint8Array, row: number): void {
  const bytes = fromHex(signature, 65);
  for (let i = 0; i < ID_BYTES; i++) ids[row * ID_BYTES + i] = bytes?.[ID_START + i] ?? 0;
}

const ELIGIBILITY_MARKS: Record<Verdict, number> = {
  verified: MARK.eligible,
  failed: MARK.ineligible,
  unverifiable: 0,
};

function checkEligibility(
  { ledger }: Context,
  eligible: TicketTable | Reason,
  ticket: string,
  place: Place,
): Verdict {
  if (typeof eligible === 'string') return ledger.unverifiable('eligibility', eligible);
  if (eligible.find(ticket) !== undefined) return ledger.verified('eligibility');
  const message = `ticket ${ticket} is not among the eligible tickets`;
  // Until June 2019 the server did not look at the snapshot.
  ledger.doubt({ code: 'vote.outsideSnapshot', ...place, message });
  return ledger.failed('eligibility');
}

/** The server accepted a vote bit by its value, but counted it by its text. */
function voteBitChecker(
  { ledger }: Context,
  start: BallotTerms['start'],
): (voteBit: string, place: Place) => void {
  const allowed = start?.options.filter(({ bits }) => bits > 0n && (start.mask & bits) === bits);
  const counted = new Set(allowed?.map(({ bits }) => bits.toString(16)));
  return (voteBit, place) => {
    if (!start || counted.has(voteBit)) return;
    if (counted.has(voteBit.toLowerCase().replace(/^0+/, ''))) {
      const message = `the vote bit ${quote(voteBit)} is an option's in another spelling, which the server would accept but never count`;
      ledger.report('vote.uncountedBit', place, message);
    } else ledger.report('vote.invalidBit', place, `no option has the vote bit ${quote(voteBit)}`);
  };
}
