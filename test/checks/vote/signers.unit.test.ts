import { describe, expect, it } from 'vitest';
import { MARK } from '../../../src/checks/vote/ballot.js';
import { markReusedSignatures } from '../../../src/checks/vote/reuse.js';
import { checkSigners, TicketVoters } from '../../../src/checks/vote/signers.js';
import { TicketTable } from '../../../src/checks/vote/ticket-table.js';
import { decodeAddress } from '../../../src/decred/address.js';
import { TICKET_PROBLEMS, type TicketVoter } from '../../../src/decred/ticket.js';
import { Ledger } from '../../../src/findings/ledger.js';
import {
  contextWith,
  countedIn,
  foundIn,
  OTHER_TOKEN,
  THIRD_TOKEN,
  tickets,
  TOKEN,
  voteOf,
  type Vote,
} from '../signing.js';
import { checkedBallot } from './ballots.js';

const [one, two, three] = tickets;
const TOKENS = [TOKEN, OTHER_TOKEN, THIRD_TOKEN, 'd'.repeat(64)];
const voterOf = ({ address }: typeof one) => ({
  keyHash: decodeAddress(address, contextWith().network)!,
});
const evidence = { [one.id]: voterOf(one), [two.id]: voterOf(two) };
const NAMED_MARKS = ['signerVerified', 'signerFailed', 'corroborated', 'reused'] as const;

/** One ballot for each proposal, in the order of TOKENS. */
function checked(ballots: (Vote | string)[][], known?: Record<string, TicketVoter>, trust = {}) {
  const [table, ledger] = [new TicketTable(), new Ledger()];
  const all = ballots.map((votes, i) =>
    checkedBallot(votes, undefined, { ...trust, ledger, token: TOKENS[i] }, table),
  );
  const voters = known && new TicketVoters(table.size);
  for (const [id, voter] of Object.entries(known ?? {})) {
    if (table.find(id) !== undefined) voters?.set(table.find(id)!, voter);
  }
  checkSigners(all, table, voters, contextWith(trust));
  const marks = all.flatMap(({ ballot }) =>
    [...ballot.marks].map((mark) => NAMED_MARKS.filter((name) => mark & MARK[name]).join(' ')),
  );
  const { voteSigner: signers, receipt: receipts } = countedIn({ ledger });
  return { found: foundIn({ ledger }), signers, receipts, marks };
}

describe("with the tickets' transactions", () => {
  it('verifies only the votes of tickets that the evidence holds', () => {
    expect(checked([[voteOf(three), voteOf(one), 'torn', voteOf(two)]], evidence)).toEqual({
      found: ['journal.invalid:3'],
      signers: { verified: 2, notInEvidence: 1 },
      receipts: { verified: 3 },
      marks: ['', 'signerVerified', '', 'signerVerified'],
    });
  });

  it.each<[string, Vote, TicketVoter]>([
    ['vote.wrongSigner:1', { ...voteOf(one), voteBit: '2' }, voterOf(one)],
    ['vote.wrongSigner:1', voteOf(one, '1', TOKEN, two), voterOf(one)],
    ...TICKET_PROBLEMS.map((problem): [string, Vote, TicketVoter] => [
      'vote.wrongSigner:1',
      voteOf(one),
      { problem },
    ]),
    ['token.mismatch:1', voteOf(one, '1', OTHER_TOKEN), voterOf(one)],
  ])('fails with %s: %#', (finding, vote, voter) => {
    const { found, signers, marks } = checked([[vote]], { [one.id]: voter });
    expect([found, signers, marks]).toEqual([[finding], { failed: 1 }, ['signerFailed']]);
  });

  it('tells a copied signature from its original', () => {
    expect(checked([[voteOf(one), { ...voteOf(one), ticket: two.id }]], evidence)).toEqual({
      found: ['vote.wrongSigner:2'],
      signers: { verified: 1, failed: 1 },
      receipts: { verified: 1, failed: 1 },
      marks: ['signerVerified', 'signerFailed reused'],
    });
  });
});

describe('without them', () => {
  const on = (proposal: number, key = one) => voteOf(one, '1', TOKENS[proposal], key);

  /** Under the wrong vote bit, each of these signatures recovers a key of its own. */
  const signedForOtherBits = Array.from({ length: 99 }, (_, i) => ({
    ...voteOf(one, `f${i}`),
    voteBit: '1',
  }));

  it('corroborates a key that recurs on another proposal, and no other', () => {
    const { signers, marks, found } = checked([[voteOf(two), voteOf(two), on(0)], [on(1)]]);
    expect([found, signers]).toEqual([['vote.duplicate:2'], { noEvidence: 4, corroborated: 2 }]);
    expect(marks).toEqual(['', '', 'corroborated', 'corroborated']);
  });

  it.each([
    [
      [one, two],
      ['signerFailed', 'signerFailed'],
    ],
    [
      [two, one, one],
      ['signerFailed', 'corroborated', 'corroborated'],
    ],
    [
      [one, one, two],
      ['corroborated', 'corroborated', 'signerFailed'],
    ],
    [[one, one, two, two], Array(4).fill('signerFailed')],
  ])('fails each of several keys for a ticket, unless it alone recurs: %#', (keys, expected) => {
    const { found, marks } = checked(keys.map((key, i) => [on(i, key)]));
    expect(marks).toEqual(expected);
    expect(found).toEqual(
      expected.flatMap((mark) => (mark === 'signerFailed' ? 'vote.signerConflict:1' : [])),
    );
  });

  it("fails a ticket's second key, though it is another ticket's own", () => {
    const { marks } = checked([[on(0), voteOf(two)], [on(1, two)]]);
    expect(marks).toEqual(['signerFailed', '', 'signerFailed']);
  });

  it.each([
    [99, 'corroborated'],
    [100, 'signerFailed'],
  ])('with %i keys for a ticket, marks the one that recurs as %s', (keys, mark) => {
    const others = signedForOtherBits.slice(0, keys - 1);
    expect(checked([[on(0), ...others], [on(1)]]).marks[0]).toBe(mark);
  });

  it('leaves a copied vote its other marks', () => {
    const { ballot } = checkedBallot([on(0), { ...on(0), voteBit: '2' }]);
    markReusedSignatures([ballot]);
    expect([...ballot.marks]).toEqual([MARK.first | MARK.reused, MARK.reused]);
  });

  it("takes no corroboration from a copy of another proposal's vote", () => {
    expect(checked([[on(0)], [on(0)]]).marks).toEqual(['', 'signerFailed']);
  });

  it('fails signatures that give no key, and does not take two of them for one', () => {
    const broken = [one, two].map((ticket) => ({ ...voteOf(ticket), signature: 'zz' }));
    const { found, marks } = checked([broken], undefined, { serverKey: undefined });
    expect([found, marks]).toEqual([
      ['vote.signature:1', 'vote.signature:2'],
      ['signerFailed', 'signerFailed'],
    ]);
  });

  it.each([
    ['ticket', [[on(0), { ...on(0), ticket: two.id }]]],
    ['choice', [[on(0), { ...on(0), voteBit: '2' }]]],
    ['proposal', [[on(0)], [{ ...on(0), token: OTHER_TOKEN }]]],
    ['ticket, twice', [[on(0), { ...on(0), ticket: two.id }, { ...on(0), ticket: three.id }]]],
  ])('fails both votes and receipts of a signature copied to another %s', (_, ballots) => {
    const failed = ballots.flat().length;
    const { found, signers, receipts } = checked(ballots);
    expect(found.filter((code) => code.startsWith('signature.reused'))).toHaveLength(failed);
    expect([signers, receipts]).toEqual([{ failed }, { failed }]);
  });

  it('finds a copy with other votes between the two, and overturns no unchecked receipt', () => {
    const votes = [on(0), voteOf(three), { ...on(0), ticket: two.id }];
    const { marks, receipts } = checked([votes], undefined, { serverKey: undefined });
    expect(marks).toEqual(['signerFailed reused', '', 'signerFailed reused']);
    expect(receipts).toEqual({ noServerKey: 3 });
  });
});

it('verifies nothing under --skip voteSigner, but still finds a copied signature', () => {
  const votes = [voteOf(one), voteOf(two), { ...voteOf(two), ticket: three.id }];
  const { signers, found } = checked([votes], evidence, { skipped: ['voteSigner'] });
  expect([signers, found]).toEqual([
    { skipped: 1, failed: 2 },
    ['signature.reused:2', 'signature.reused:3'],
  ]);
});

it('keeps a vote failed that its reader has failed, and names the ticket where there is no line', () => {
  const table = new TicketTable();
  const result = checkedBallot([voteOf(one), voteOf(two, '1', TOKEN, one)], undefined, {}, table);
  result.ballot.marks[0] |= MARK.signerFailed;
  result.ballot.lines.fill(0);
  const voters = new TicketVoters(2);
  [one, two].forEach((ticket, i) => voters.set(i, voterOf(ticket)));
  checkSigners([result], table, voters, result);
  expect(countedIn(result).voteSigner).toEqual({ failed: 2 });
  expect(result.ledger.findings()).toMatchObject([
    {
      line: undefined,
      message: `the vote of ticket ${two.id}: the signature gives ${one.address}, but the ticket is committed to ${two.address}`,
    },
  ]);
});
