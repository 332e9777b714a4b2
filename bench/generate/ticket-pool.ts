/**
 * The pool of live tickets, as a row of slots. A ticket holds its slot for four snapshots, and a
 * quarter of the slots change hands between one snapshot and the next. A ballot of n votes is cast
 * by the first n slots, so a ticket that votes at all does so about three times.
 */
import { at, derive } from '../../test/builder/index.js';
import { chunks, type Run } from '../pool.js';
import { SEED, type Shape } from './shape.js';
import type { PoolTicket } from './voters.js';

const LIFE = 4;

export interface TicketPool {
  /** For each ballot, its eligible tickets by slot. */
  snapshots: PoolTicket[][];
  /** The evidence line of each ticket that votes. */
  evidence: string[];
}

function labelOf(ballot: number, slot: number): string {
  return `${SEED} ticket ${ballot} ${slot}`;
}

/** The ticket in a slot at a ballot, with the id that it has if it never votes. */
export function idleTicket(ballot: number, slot: number): PoolTicket {
  const label = labelOf(Math.max(0, ballot - ((ballot + slot) % LIFE)), slot);
  return { label, id: derive(label).toString('hex') };
}

export async function makeTicketPool(shape: Shape, run: Run): Promise<TicketPool> {
  const voters = new Set<PoolTicket>();
  const snapshots: PoolTicket[][] = [];
  for (const [index, { votes }] of shape.ballots.entries()) {
    const snapshot = Array.from({ length: shape.snapshot }, (_, slot) => {
      const holder = snapshots.at(-1)?.[slot];
      if (holder && (index + slot) % LIFE !== 0) return holder;
      return { label: labelOf(index, slot), id: '' };
    });
    for (const ticket of snapshot.slice(0, votes)) voters.add(ticket);
    snapshots.push(snapshot);
  }

  const evidence = await Promise.all(
    chunks([...voters], 2000).map(async (tickets) => {
      const lines = await run(
        'buyTickets',
        tickets.map(({ label }) => label),
      );
      tickets.forEach((ticket, index) => (ticket.id = at(lines, index).slice(0, 64)));
      return lines;
    }),
  );
  // Nothing asks for the transaction of a ticket that never votes, so any hash will do.
  for (const snapshot of snapshots) {
    for (const ticket of snapshot) ticket.id ||= derive(ticket.label).toString('hex');
  }
  return { snapshots, evidence: evidence.flat() };
}
