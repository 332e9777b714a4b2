/** Every ticket's votes, split by the first digits of its id into files (shards), so that a visitor loads only one. */
import { TicketTable } from '../../../checks/vote/ticket-table.js';
import { fixedFile, type OutputFile } from '../../../io/output-file.js';
import { NumberRows } from '../../../tables/number-rows.js';
import type { ProposalTables } from '../../../tables/proposal-tables.js';
import { timeOf } from '../../../tables/rows/cells.js';
import { dataScript, type TicketIndex, type TicketShard } from './data-files.js';
import { nameOf, shortText, stateOfDocument } from './parts.js';
import { TICKET_INDEX, ticketShardOf } from './paths.js';

/** With more tickets than this there are 256 shards, and otherwise 16. */
const FEW_TICKETS = 32_768;
/** The columns of `votes`. A ticket's votes are a linked list: `PREVIOUS` is the row of its previous vote, or 0. */
const [PROPOSAL, KIND, TIME, PREVIOUS] = [0, 1, 2, 3];

export class TicketShards {
  private readonly tickets = new TicketTable();
  private readonly latestVoteRows = new NumberRows(1);
  private readonly votes = new NumberRows(4);
  private count = 0;
  private readonly proposals: TicketIndex['proposals'] = [];
  private readonly kinds: TicketIndex['kinds'] = [];
  private readonly kindIndexes = new Map<string, number>();
  private readonly times: number[] = [];

  add({ document, verified }: ProposalTables): void {
    if (!document.vote) return;
    const { token, has_errors: hasErrors } = document;
    const { votes, latestVoteRows, times } = this;
    const proposal = this.proposals.length;
    this.proposals.push({
      token,
      name: nameOf(document),
      state: stateOfDocument(document),
      hasErrors,
    });
    const { provenBytes } = verified.journals.ballot.growth;
    let seconds: number | undefined;
    for (const vote of verified.votes()) {
      if (!vote.first) continue;
      if (vote.time !== seconds) times.push(timeOf((seconds = vote.time)) ? seconds : 0);
      const { choice = null, signer, receiptVerdict: receipt, eligibility } = vote;
      const kind = { choice, signer, receipt, eligibility, isAnchored: vote.end <= provenBytes };
      const ticket = this.tickets.add(vote.ticket);
      const row = ++this.count;
      votes.set(row, PROPOSAL, proposal);
      votes.set(row, KIND, this.indexOfKind(kind));
      votes.set(row, TIME, times.length - 1);
      votes.set(row, PREVIOUS, latestVoteRows.get(ticket, 0));
      latestVoteRows.set(ticket, 0, row);
    }
  }

  /** Writes empty shards too, so that a missing file is never taken for a ticket without votes. */
  *files(): Generator<OutputFile> {
    const { tickets, proposals, kinds } = this;
    const digits = tickets.size > FEW_TICKETS ? 2 : 1;
    yield fixedFile(TICKET_INDEX, dataScript({ digits, proposals, kinds }));
    const shards = Array.from({ length: 16 ** digits }, (): number[] => []);
    for (let ticket = 0; ticket < tickets.size; ticket++) {
      shards[parseInt(tickets.idOf(ticket).slice(0, digits), 16)]?.push(ticket);
    }
    for (const [prefix, members] of shards.entries()) {
      const shard = Object.fromEntries(
        members.map((one) => [tickets.idOf(one), this.votesOf(one)]),
      );
      yield fixedFile(ticketShardOf(prefix.toString(16).padStart(digits, '0')), dataScript(shard));
    }
  }

  private votesOf(ticket: number): TicketShard[string] {
    const { votes, times } = this;
    const found: TicketShard[string] = [];
    for (let row = this.latestVoteRows.get(ticket, 0); row > 0; row = votes.get(row, PREVIOUS)) {
      found.push([
        votes.get(row, PROPOSAL),
        votes.get(row, KIND),
        times[votes.get(row, TIME)] ?? 0,
      ]);
    }
    return found.reverse();
  }

  private indexOfKind(kind: TicketIndex['kinds'][number]): number {
    const { choice, signer, receipt, eligibility, isAnchored } = kind;
    const key = `${signer} ${receipt} ${eligibility} ${isAnchored}${choice === null ? '' : ` ${choice}`}`;
    let index = this.kindIndexes.get(key);
    if (index === undefined) {
      index = this.kinds.push({ ...kind, choice: choice && shortText(choice, 40) }) - 1;
      this.kindIndexes.set(key, index);
    }
    return index;
  }
}
