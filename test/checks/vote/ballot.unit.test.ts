import { expect, it } from 'vitest';
import { MARK, NO_TICKET } from '../../../src/checks/vote/ballot.js';
import { TicketList } from '../../../src/legacy/ticket-list.js';
import { countedIn, foundIn, OTHER_TOKEN, tickets, voteOf } from '../signing.js';
import { checkedBallot } from './ballots.js';

const [one, two, stranger] = tickets;
const voted = {
  voteStart: { mask: 0x1bn, options: [0n, 1n, 2n, 4n, 0xan, 0x10n].map((bits) => ({ bits })) },
  snapshot: { tickets: TicketList.of([one.id, two.id]) },
};
const COUNTED = MARK.first | MARK.eligible;

it("counts a ticket's first vote, and no line that cannot be read", () => {
  const result = checkedBallot(
    [voteOf(one), '', 'torn', voteOf(two, '2'), voteOf(one, '2')],
    voted,
  );
  const { lines, marks, votes, votesByBit } = result.ballot;
  expect(foundIn(result)).toEqual(['journal.invalid:3', 'vote.duplicate:5']);
  expect(result.ledger.findings()[1].message).toBe(
    `ticket ${one.id} voted on line 1 already; that vote counts`,
  );
  expect(countedIn(result)).toEqual({ receipt: { verified: 3 }, eligibility: { verified: 3 } });
  expect([...lines]).toEqual([1, 3, 4, 5]);
  expect([...result.ballot.tickets]).toEqual([0, NO_TICKET, 1, 0]);
  expect([...marks]).toEqual([COUNTED, 0, COUNTED, MARK.eligible]);
  expect([votes, votesByBit.get('1'), votesByBit.get('2')]).toEqual([2, 1, 1]);
});

it('fails a ticket outside the snapshot, even where history vouches for its vote', () => {
  const result = checkedBallot([voteOf(stranger)], voted);
  expect(foundIn(result)).toEqual(['vote.ineligible:1']);
  expect(result.ballot.marks[0]).toBe(MARK.first | MARK.ineligible);
  const vouched = checkedBallot([voteOf(stranger)], voted);
  expect(foundIn(vouched, true)).toEqual(['vote.outsideSnapshot:1']);
  expect(countedIn(vouched).eligibility).toEqual({ failed: 1 });
});

it.each([undefined, {}])('leaves eligibility unchecked without a snapshot: %j', (version) => {
  const result = checkedBallot([voteOf(stranger, '9')], version);
  expect([foundIn(result), countedIn(result).eligibility]).toEqual([[], { noSnapshot: 1 }]);
  expect(result.ballot.marks[0]).toBe(MARK.first);
});

it.each([
  ...['01', '001', 'A', '010'].map((bit) => [bit, 'vote.uncountedBit:1']),
  ...['0', '3', '4', '', '0x1', '100', '20'].map((bit) => [bit, 'vote.invalidBit:1']),
])('reports the vote bit %j as %s', (bit, finding) => {
  const result = checkedBallot([voteOf(one, bit)], voted);
  expect(foundIn(result)).toEqual([finding]);
  expect(result.ballot.votesByBit.size).toBe(6);
  expect(result.ballot.votesByBit.get('1')).toBe(0);
});

it("marks another proposal's vote, and fails a receipt of another signature", () => {
  const forged = { ...voteOf(two), receipt: voteOf(one).receipt };
  const result = checkedBallot([voteOf(one, '1', OTHER_TOKEN), forged], voted);
  expect(foundIn(result)).toEqual(['receipt.invalid:2', 'token.mismatch:1']);
  expect(countedIn(result).receipt).toEqual({ verified: 1, failed: 1 });
  expect([...result.ballot.marks]).toEqual([COUNTED | MARK.otherProposal, COUNTED]);
  const id = Buffer.from(forged.signature, 'hex').readBigUInt64LE(29);
  expect([...result.ballot.signatureIds]).toEqual([0n, id]);
});
