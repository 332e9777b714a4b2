/** Each ballot line on its own proposal: token, receipt, eligibility, vote bit and uniqueness. */
import { fromHex } from '../../crypto/bytes.js';
import type { Place } from '../../findings/catalogue.js';
import type { Verdict } from '../../findings/checks.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import { linesOf, parseBallotLine } from '../../legacy/journal.js';
import type { ArchiveFile, Version, VoteStart } from '../../legacy/model.js';
import { UsualVote, type Ticket } from '../../legacy/usual-vote.js';
import { checkToken, recordReceipt, type Context } from '../context.js';
import { hasFlag, RECEIPT_HOLDS, RESULT_BYTES } from './signatures.js';
import { TicketTable, ticketText } from './ticket-table.js';

/** What is known of one line. */
export const MARK = {
  /** Its ticket's first vote: the one that counts. */
  first: 1,
  eligible: 2,
  ineligible: 4,
  signerVerified: 8,
  signerFailed: 16,
  corroborated: 32,
  /** It names another proposal. */
  foreign: 64,
  /** Its signature also stands on a different vote. */
  reused: 128,
} as const;

export const NO_TICKET = -1;

/** In columns, a row for each line that is not blank: all ballots stay in memory to the end. */
export interface CheckedBallot {
  path: string;
  signatures: Uint8Array;
  lines: Uint32Array;
  /** Numbers in the ticket table; NO_TICKET for a line that could not be parsed. */
  tickets: Int32Array;
  marks: Uint8Array;
  /** 64 bits of each signature, to find one that is used twice. */
  signatureIds: BigUint64Array;
  /** The number of tickets that voted. */
  votes: number;
  /** First votes by the text of their vote bit, for the bits of the options. */
  votesByBit: Map<string, number>;
}

export function checkBallot(
  context: Context,
  { path, bytes }: ArchiveFile,
  signatures: Uint8Array,
  voted: Version | undefined,
  table: TicketTable,
): CheckedBallot {
  const rows = signatures.length / RESULT_BYTES;
  const lines = new Uint32Array(rows);
  const tickets = new Int32Array(rows).fill(NO_TICKET);
  const marks = new Uint8Array(rows);
  const signatureIds = new BigUint64Array(rows);
  const idBytes = new Uint8Array(signatureIds.buffer);
  const votesByBit = new Map(voted?.voteStart?.options.map(({ bits }) => [bits.toString(16), 0]));
  const eligible = voted?.snapshot && TicketTable.of(voted.snapshot.tickets);
  const checkBit = voteBitChecker(context, voted?.voteStart);
  const firstLines = new Map<number, number>();
  const usual = new UsualVote(bytes);

  let row = -1;
  for (const line of linesOf(bytes)) {
    const place = { path, line: (lines[++row] = line.number) };
    const vote = usual.moveTo(line) ? usual.claim() : attempt(() => parseBallotLine(bytes, line));
    if (vote instanceof FormatError) {
      context.ledger.report('journal.invalid', place, vote.message);
      continue;
    }
    let mark: number = checkToken(context, vote.token, place) ? 0 : MARK.foreign;
    recordReceipt(context, hasFlag(signatures, row, RECEIPT_HOLDS), place);
    mark |= ELIGIBILITY_MARKS[checkEligibility(context, eligible, vote.ticket, place)];
    checkBit(vote.voteBit, place);
    if (!(mark & MARK.foreign)) writeSignatureId(vote.signature, idBytes, row);

    const ticket = (tickets[row] = table.add(vote.ticket));
    const firstLine = firstLines.get(ticket);
    if (firstLine === undefined) {
      firstLines.set(ticket, line.number);
      const count = votesByBit.get(vote.voteBit);
      if (count !== undefined) votesByBit.set(vote.voteBit, count + 1);
      mark |= MARK.first;
    } else {
      const message = `ticket ${table.idOf(ticket)} voted on line ${firstLine} already; that vote counts`;
      context.ledger.report('vote.duplicate', place, message);
    }
    marks[row] = mark;
  }
  const votes = firstLines.size;
  return { path, signatures, lines, tickets, marks, signatureIds, votes, votesByBit };
}

/** The end of r and the start of s. Two of mainnet's votes agree in them once in 25 million archives. */
const ID_START = 29;
const ID_BYTES = BigUint64Array.BYTES_PER_ELEMENT;

function writeSignatureId(signature: string | Uint8Array, ids: Uint8Array, row: number): void {
  const bytes = typeof signature === 'string' ? fromHex(signature, 65) : signature;
  for (let i = 0; i < ID_BYTES; i++) ids[row * ID_BYTES + i] = bytes?.[ID_START + i] ?? 0;
}

const ELIGIBILITY_MARKS = { verified: MARK.eligible, failed: MARK.ineligible, unverifiable: 0 };

function checkEligibility(
  { ledger }: Context,
  eligible: TicketTable | undefined,
  ticket: Ticket,
  place: Place,
): Verdict {
  if (!eligible) return ledger.unverifiable('eligibility', 'noSnapshot');
  if (eligible.find(ticket) !== undefined) return ledger.verified('eligibility');
  const message = `ticket ${ticketText(ticket)} is not among the eligible tickets`;
  // Until June 2019 the server did not look at the snapshot.
  ledger.doubt({ code: 'vote.outsideSnapshot', ...place, message });
  return ledger.failed('eligibility');
}

/** The server accepted a vote bit by its value, but counted it by its text. */
function voteBitChecker(
  { ledger }: Context,
  start: VoteStart | undefined,
): (voteBit: string, place: Place) => void {
  const allowed = start?.options.filter(({ bits }) => bits > 0n && (start.mask & bits) === bits);
  const counted = new Set(allowed?.map(({ bits }) => bits.toString(16)));
  return (voteBit, place) => {
    if (!start || counted.has(voteBit)) return;
    if (counted.has(voteBit.toLowerCase().replace(/^0+/, ''))) {
      const message = `the old server accepted the vote bit ${quote(voteBit)}, but never counted it`;
      ledger.report('vote.uncountedBit', place, message);
    } else ledger.report('vote.invalidBit', place, `no option has the vote bit ${quote(voteBit)}`);
  };
}
