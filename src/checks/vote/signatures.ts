/** The two signatures of each ballot line. Nearly all of a run's time goes here, on the workers. */
import { fromHex } from '../../crypto/bytes.js';
import { encodeAddress, KEY_HASH_BYTES } from '../../decred/address.js';
import type { Network } from '../../decred/networks.js';
import { recoverSigner } from '../../decred/signed-message.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { linesOf, parseBallotLine } from '../../legacy/journal.js';
import type { CastVote } from '../../legacy/model.js';
import { isReceiptValid, type Trust } from '../context.js';

/** The size of one vote's result: a byte of the flags below, then the hash of the recovered key. */
export const RESULT_BYTES = 1 + KEY_HASH_BYTES;
export const RECOVERED = 1;
export const RECEIPT_HOLDS = 2;

/**
 * The results of parsed votes. `hasGoodReceipt` is asked once for each vote, in order. An undefined
 * vote stands for a line that could not be parsed, and its result stays zero.
 */
export function resultsOfVotes<Vote extends CastVote>(
  trust: Trust,
  votes: readonly (Vote | undefined)[],
  hasGoodReceipt: (vote: Vote) => boolean,
): Uint8Array {
  // Each curve has a loop of its own. Taking turns between them is a few percent slower.
  const signers = votes.map((vote) => vote && signerOf(trust, vote));
  const receipts = votes.map((vote) => vote && hasGoodReceipt(vote));
  const results = new Uint8Array(votes.length * RESULT_BYTES);
  signers.forEach((signer, row) => {
    results[row * RESULT_BYTES] = (signer ? RECOVERED : 0) | (receipts[row] ? RECEIPT_HOLDS : 0);
    if (signer) results.set(signer, row * RESULT_BYTES + 1);
  });
  return results;
}

function signerOf({ engine, network, skipped }: Trust, vote: CastVote): Uint8Array | undefined {
  if (skipped?.includes('voteSigner')) return undefined;
  const message = Buffer.from(vote.token + vote.ticket + vote.voteBit);
  const signature = fromHex(vote.signature, 65);
  return signature && recoverSigner(engine, network, message, signature);
}

export function checkVoteSignatures(trust: Trust, batch: Uint8Array): Uint8Array {
  const votes = [...linesOf(batch)].map((line) => {
    const vote = attempt(() => parseBallotLine(batch, line));
    return vote instanceof FormatError ? undefined : vote;
  });
  return resultsOfVotes(trust, votes, (vote) => isReceiptValid(trust, vote));
}

export function hasFlag(results: Uint8Array, index: number, flag: number): boolean {
  return ((results[index * RESULT_BYTES] ?? 0) & flag) !== 0;
}

export function signerAt(results: Uint8Array, index: number): Uint8Array | undefined {
  if (!hasFlag(results, index, RECOVERED)) return undefined;
  return results.subarray(index * RESULT_BYTES + 1, (index + 1) * RESULT_BYTES);
}

/** The address that a vote's signature recovers, or '' if it recovers none. */
export function addressAt(results: Uint8Array, index: number, network: Network): string {
  const signer = signerAt(results, index);
  return signer ? encodeAddress(signer, network) : '';
}
