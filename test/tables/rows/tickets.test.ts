import { expect, it } from 'vitest';
import type { Row } from '../../../src/index.js';
import { Tickets } from '../../../src/tables/rows/tickets.js';

const vote = (digit: string, signer_check: string, address: string, year?: number) =>
  ({
    ticket: digit.repeat(64),
    signer_check,
    address,
    time: year ? `${year}-01-01T00:00:00Z` : null,
  }) as Row<'votes'>;

it("never gives a ticket a forger's address, and orders its times", () => {
  const tickets = new Tickets();
  tickets.addVotes([
    vote('a', 'unverifiable', 'a longer guess', 2020),
    vote('a', 'verified', 'own', 2019),
    vote('a', 'failed', 'thief'),
    vote('b', 'failed', 'thief'),
  ]);
  expect([...tickets.rows()].map((row) => Object.values(row).slice(1))).toEqual([
    [0, 3, '2019-01-01T00:00:00Z', '2020-01-01T00:00:00Z', 'own', 'verified'],
    [0, 1, null, null, null, 'failed'],
  ]);
});
