/** The rows of tickets. Mainnet's snapshots have four million, so none is kept as an object. */
import { MARK, type CheckedBallot } from '../../checks/vote/ballot.js';
import { TicketTable } from '../../checks/vote/ticket-table.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { NumberRows } from '../number-rows.js';
import type { Row } from '../tables.js';
import { timeOf } from './cells.js';

/** `voters` is the table by which the ballot numbers its tickets. */
export function* eligibleTicketsOf(
  { token, voting }: VerifiedProposal,
  ballot: CheckedBallot | undefined,
  voters: TicketTable,
): Generator<Row<'eligible_tickets'>> {
  if (!voting?.snapshot) return;
  const voted = new Set(ballot?.tickets.filter((_, row) => (ballot.marks[row] ?? 0) & MARK.first));
  // As a table, a list that names a ticket twice has it once.
  const eligible = TicketTable.of(voting.snapshot.tickets);
  for (let i = 0; i < eligible.size; i++) {
    const ticket = eligible.idOf(i);
    const number = voters.find(ticket);
    yield { token, ticket, voted: number !== undefined && voted.has(number) };
  }
}

/** Every ticket has these. `VOTER` is its row among those that voted, from 1. */
const [ELIGIBLE, VOTER] = [0, 1];
const [VOTED, FIRST, LAST, SIGNER, ADDRESS] = [0, 1, 2, 3, 4];
const ADDRESS_WORDS = 9;
/** From the least to the most that a vote can say of its ticket's key. */
const SIGNERS = [null, 'failed', 'unverifiable', 'verified'] as const;

/** Adds up what each ticket could do and did, across proposals. */
export class Tickets {
  private readonly ids = new TicketTable();
  private readonly all = new NumberRows(2);
  /** Most tickets never vote, and share row 0, which stays empty. */
  private readonly sums = new NumberRows(ADDRESS + ADDRESS_WORDS);
  private voters = 0;
  /** The distinct times of votes; a ticket has their places, from 1. */
  private readonly times: number[] = [Number.NaN];
  private readonly places = new Map<string, number>();

  addEligible(rows: readonly Row<'eligible_tickets'>[]): void {
    for (const { ticket } of rows) this.all.increase(this.ids.add(ticket), ELIGIBLE);
  }

  addVotes(rows: readonly Row<'votes'>[]): void {
    const { sums, times } = this;
    for (const { ticket, time, address, signer_check: signer } of rows) {
      const row = this.voterOf(this.ids.add(ticket));
      sums.increase(row, VOTED);
      if (time !== null) {
        const place = this.placeOf(time);
        const seconds = times[place] as number;
        if (!(seconds >= (times[sums.get(row, FIRST)] as number))) sums.set(row, FIRST, place);
        if (!(seconds <= (times[sums.get(row, LAST)] as number))) sums.set(row, LAST, place);
      }
      if (SIGNERS.indexOf(signer) <= sums.get(row, SIGNER)) continue;
      sums.set(row, SIGNER, SIGNERS.indexOf(signer));
      if (signer !== 'failed')
        sums
          .bytesFrom(row, ADDRESS)
          .fill(0)
          .write(address ?? '', 'latin1');
    }
  }

  /** In the order in which they were first met. */
  *rows(): Generator<Row<'tickets'>> {
    const { sums } = this;
    const times = this.times.map(timeOf);
    for (let number = 0; number < this.ids.size; number++) {
      const row = this.all.get(number, VOTER);
      yield {
        ticket: this.ids.idOf(number),
        proposals_eligible: this.all.get(number, ELIGIBLE),
        proposals_voted: sums.get(row, VOTED),
        first_vote_at: times[sums.get(row, FIRST)] ?? null,
        last_vote_at: times[sums.get(row, LAST)] ?? null,
        address: sums.bytesFrom(row, ADDRESS).toString('latin1').replaceAll('\0', '') || null,
        signer_check: SIGNERS[sums.get(row, SIGNER)] ?? null,
      };
    }
  }

  private voterOf(ticket: number): number {
    if (this.all.get(ticket, VOTER) === 0) this.all.set(ticket, VOTER, ++this.voters);
    return this.all.get(ticket, VOTER);
  }

  private placeOf(time: string): number {
    let place = this.places.get(time);
    if (!place) this.places.set(time, (place = this.times.push(Date.parse(time) / 1000) - 1));
    return place;
  }
}
