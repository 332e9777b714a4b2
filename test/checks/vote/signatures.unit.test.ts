import { expect, it } from 'vitest';
import {
  checkVoteSignatures,
  hasFlag,
  RECEIPT_HOLDS,
  resultsOfVotes,
  signerAt,
} from '../../../src/checks/vote/signatures.js';
import { encodeAddress } from '../../../src/decred/address.js';
import { contextWith, journalOf, tickets, user, voteOf } from '../signing.js';

const [one, two] = tickets;
const good = voteOf(one);
const votes = [
  good,
  { ...voteOf(two), receipt: good.receipt },
  { ...good, receipt: '' },
  { ...good, signature: 'zz' },
];

function read(results: Uint8Array, rows: number) {
  return Array.from({ length: rows }, (_, row) => {
    const signer = signerAt(results, row);
    const address = signer && encodeAddress(signer, contextWith().network);
    return [address, hasFlag(results, row, RECEIPT_HOLDS)];
  });
}

it("gives each line's signer and whether its receipt holds, in any layout", () => {
  const spaced = journalOf([good]).toString().trim().replace('"ticket":', '"ticket": ');
  const results = checkVoteSignatures(contextWith(), journalOf([...votes, 'torn', spaced]));
  expect(read(results, 6)).toEqual([
    [one.address, true],
    [two.address, false],
    [one.address, false],
    [undefined, false],
    [undefined, false],
    [one.address, true],
  ]);
});

it.each([
  [{ serverKey: undefined }, one.address, false],
  [{ serverKey: user.publicKey }, one.address, false],
  [{ skipped: ['receipt'] as const }, one.address, false],
  [{ skipped: ['voteSigner'] as const }, undefined, true],
])('claims nothing that it did not check: %j', (trust, ...expected) => {
  expect(read(checkVoteSignatures(contextWith(trust), journalOf([good])), 1)).toEqual([expected]);
});

it('gives the same for votes that are already parsed', () => {
  expect(resultsOfVotes(contextWith(), votes, (vote) => vote === good)).toEqual(
    checkVoteSignatures(contextWith(), journalOf(votes)),
  );
});
