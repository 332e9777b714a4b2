import type { LegacyServer } from '../server.js';
import type { Ticket } from '../tickets.js';

export interface Electorate {
  /** Sixteen tickets; the pool, tie and uncompressed ones come first and so vote most often. */
  voters: Ticket[];
  /** The voters, and four tickets that never vote. Quorum is four. */
  eligible: Ticket[];
}

export function buyElectorate(server: LegacyServer): Electorate {
  const voters = [
    server.buyTicket('pool'),
    server.buyTicket('tie'),
    server.buyTicket('uncompressed'),
    ...server.buyTickets(10),
    ...server.buyTickets(3, 'pool'),
  ];
  return { voters, eligible: [...voters, server.buyTicket('script'), ...server.buyTickets(3)] };
}

/** The first `yes` tickets vote yes and the next `no` vote no. */
export function castVotes(
  server: LegacyServer,
  token: string,
  tickets: Ticket[],
  yes: number,
  no: number,
): void {
  if (yes + no > tickets.length) throw new RangeError('more votes than tickets');
  tickets
    .slice(0, yes + no)
    .forEach((ticket, index) => server.vote(token, ticket, index < yes ? 'yes' : 'no'));
}
