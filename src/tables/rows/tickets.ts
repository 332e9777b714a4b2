/** The rows of tickets. Mainnet's snapshots have four million, so none is kept as an object. */
import { MARK, type CheckedBallot } from '../../checks/vote/ballot.js';
import { TicketTable } from '../../checks/vote/ticket-table.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { NumberRows } from '../number-rows.js';
import type { Row } from '../tables.js';
import { timeOf } from './cells.js';

/** `ballot.tickets` holds numbers, and `voters` maps a ticket's id to its number. */
export function* eligibleTicketsOf(
  { token, voting }: VerifiedProposal,
  ballot: CheckedBallot | undefined,
  voters: TicketTable,
): Generator<Row<'eligible_tickets'>> {
  if (!voting?.snapshot) return;
  const voted = new Set(ballot?.tickets.filter((_, row) => (ballot.marks[row] ?? 0) & MARK.first));
  // A snapshot can name a ticket twice. The table keeps it once.
  const eligible = TicketTable.of(voting.snapshot.tickets);
  for (let i = 0; i < eligible.size; i++) {
    const ticket = eligible.idOf(i);
    const number = voters.find(ticket);
    yield { token, ticket, voted: number !== undefined && voted.has(number) };
  }
}

/** The columns of `ticketRows`. `VOTER` is the ticket's row in `voterRows`, or 0 if it never voted. */
const [ELIGIBLE, VOTER] = [0, 1];
/** The columns of `voterRows`. The address is text, and fills the rest of the row. */
const [VOTED, FIRST, LAST, SIGNER, ADDRESS] = [0, 1, 2, 3, 4];
const ADDRESS_WORDS = 9;
/** A vote's verdicts on its signer, from worst to best. A ticket keeps the best of its votes. */
const SIGNERS = [null, 'failed', 'unverifiable', 'verified'] as const;

/** Adds up what each ticket could do and did, across proposals. */
export class Tickets {
  private readonly ids = new TicketTable();
  private readonly ticketRows = new NumberRows(2);
  /** Most tickets never vote, and share row 0, which stays empty. */
  private readonly voterRows = new NumberRows(ADDRESS + ADDRESS_WORDS);
  private voters = 0;
  /** The distinct times of votes. `FIRST` and `LAST` are indexes into it, and index 0 means no time. */
  private readonly times: number[] = [Number.NaN];
  private readonly timeIndexes = new Map<string, number>();

  addEligible(rows: readonly Row<'eligible_tickets'>[]): void {
    for (const { ticket } of rows) this.ticketRows.increase(this.ids.add(ticket), ELIGIBLE);
  }

  addVotes(rows: readonly Row<'votes'>[]): void {
    const { voterRows, times } = this;
    for (const { ticket, time, address, signer_check: signer } of rows) {
      const row = this.voterRowOf(this.ids.add(ticket));
      voterRows.increase(row, VOTED);
      if (time !== null) {
        const timeIndex = this.indexOfTime(time);
        const seconds = times[timeIndex] as number;
        if (!(seconds >= (times[voterRows.get(row, FIRST)] as number)))
          voterRows.set(row, FIRST, timeIndex);
        if (!(seconds <= (times[voterRows.get(row, LAST)] as number)))
          voterRows.set(row, LAST, timeIndex);
      }
      if (SIGNERS.indexOf(signer) <= voterRows.get(row, SIGNER)) continue;
      voterRows.set(row, SIGNER, SIGNERS.indexOf(signer));
      if (signer !== 'failed')
        voterRows
          .bytesFrom(row, ADDRESS)
          .fill(0)
          .write(address ?? '', 'latin1');
    }
  }

  /** The tickets, in the order in which they were first added. */
  *rows(): Generator<Row<'tickets'>> {
    const { voterRows } = this;
    const times = this.times.map(timeOf);
    for (let number = 0; number < this.ids.size; number++) {
      const row = this.ticketRows.get(number, VOTER);
      yield {
        ticket: this.ids.idOf(number),
        proposals_eligible: this.ticketRows.get(number, ELIGIBLE),
        proposals_voted: voterRows.get(row, VOTED),
        first_vote_at: times[voterRows.get(row, FIRST)] ?? null,
        last_vote_at: times[voterRows.get(row, LAST)] ?? null,
        address: voterRows.bytesFrom(row, ADDRESS).toString('latin1').replaceAll('\0', '') || null,
        signer_check: SIGNERS[voterRows.get(row, SIGNER)] ?? null,
      };
    }
  }

  private voterRowOf(ticket: number): number {
    if (this.ticketRows.get(ticket, VOTER) === 0) this.ticketRows.set(ticket, VOTER, ++this.voters);
    return this.ticketRows.get(ticket, VOTER);
  }

  private indexOfTime(time: string): number {
    let timeIndex = this.timeIndexes.get(time);
    if (!timeIndex)
      this.timeIndexes.set(time, (timeIndex = this.times.push(Date.parse(time) / 1000) - 1));
    return timeIndex;
  }
}
