/** The two signatures of each ballot line. Nearly all of a run's time goes here, on the workers. */
import { fromHex } from '../../crypto/bytes.js';
import { KEY_HASH_BYTES } from '../../decred/address.js';
import { recoverSigner } from '../../decred/signed-message.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { linesOf, parseBallotLine } from '../../legacy/journal.js';
import type { CastVote } from '../../legacy/model.js';
import { checksReceipts, type Trust } from '../context.js';

/** The size of one vote's result: a byte of the flags below, then the hash of the recovered key. */
export const RESULT_BYTES = 1 + KEY_HASH_BYTES;
export const RECOVERED = 1;
export const RECEIPT_HOLDS = 2;

const NOTHING = new Uint8Array();

interface VoteBytes {
  /** Token, ticket and vote bit. */
  message: Uint8Array;
  /** Empty if it is not hex of the right length, and so is `receipt`. */
  signature: Uint8Array;
  /** The signature as the receipt signs it. */
  signatureText: Uint8Array;
  receipt: Uint8Array;
}

function bytesOf(vote: CastVote): VoteBytes {
  return {
    message: Buffer.from(vote.token + vote.ticket + vote.voteBit),
    signature: fromHex(vote.signature, 65) ?? NOTHING,
    signatureText: Buffer.from(vote.signature),
    receipt: fromHex(vote.receipt, 64) ?? NOTHING,
  };
}

/**
 * The results of votes that are already parsed. `receiptHolds` is asked once for each, in order.
 */
export function resultsOfVotes<Vote extends CastVote>(
  { engine, network }: Trust,
  votes: readonly Vote[],
  receiptHolds: (vote: Vote) => boolean,
): Uint8Array {
  const results = new Uint8Array(votes.length * RESULT_BYTES);
  votes.forEach((vote, row) => {
    const { message, signature } = bytesOf(vote);
    writeResult(
      results,
      row,
      recoverSigner(engine, network, message, signature),
      receiptHolds(vote),
    );
  });
  return results;
}

function writeResult(
  results: Uint8Array,
  row: number,
  signer: Uint8Array | undefined,
  receiptHolds: boolean,
): void {
  results[row * RESULT_BYTES] = (signer ? RECOVERED : 0) | (receiptHolds ? RECEIPT_HOLDS : 0);
  if (signer) results.set(signer, row * RESULT_BYTES + 1);
}

export function checkVoteSignatures(trust: Trust, batch: Uint8Array): Uint8Array<ArrayBuffer> {
  const { engine, network } = trust;
  const serverKey = checksReceipts(trust) && fromHex(trust.serverKey ?? '', 32);
  const recovers = !trust.skipped?.includes('voteSigner');
  const lines = [...linesOf(batch)];
  const results = new Uint8Array(lines.length * RESULT_BYTES);
  lines.forEach((line, row) => {
    const vote = attempt(() => bytesOf(parseBallotLine(batch, line)));
    if (vote instanceof FormatError) return;
    const { message, signature, signatureText, receipt } = vote;
    const signer = recovers ? recoverSigner(engine, network, message, signature) : undefined;
    const holds =
      serverKey && receipt.length > 0 && engine.verifyEd25519(receipt, signatureText, serverKey);
    writeResult(results, row, signer, holds === true);
  });
  return results;
}

export function hasFlag(results: Uint8Array, index: number, flag: number): boolean {
  return ((results[index * RESULT_BYTES] ?? 0) & flag) !== 0;
}

export function signerAt(results: Uint8Array, index: number): Uint8Array | undefined {
  if (!hasFlag(results, index, RECOVERED)) return undefined;
  return results.subarray(index * RESULT_BYTES + 1, (index + 1) * RESULT_BYTES);
}
