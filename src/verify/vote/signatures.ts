/** The two signatures of each ballot line. Nearly all of a run's time goes here, on the workers. */
import { fromHex } from '../../crypto/bytes.js';
import { KEY_HASH_BYTES } from '../../decred/address.js';
import { recoverSigner } from '../../decred/signed-message.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { linesOf, parseBallotLine } from '../../legacy/journal.js';
import type { CastVote } from '../../legacy/model.js';
import { receiptHolds, type Trust } from '../context.js';

/** For each line that is not blank: a byte of flags, then the hash of the recovered key. */
export const RESULT_BYTES = 1 + KEY_HASH_BYTES;
export const RECOVERED = 1;
export const RECEIPT_HOLDS = 2;

export function recoverVoter(trust: Trust, vote: CastVote): Uint8Array | undefined {
  const signature = fromHex(vote.signature, 65);
  const message = Buffer.from(vote.token + vote.ticket + vote.voteBit);
  return signature && recoverSigner(trust.engine, trust.network, message, signature);
}

export function checkVoteSignatures(trust: Trust, batch: Uint8Array): Uint8Array<ArrayBuffer> {
  const lines = [...linesOf(batch)];
  const results = new Uint8Array(lines.length * RESULT_BYTES);
  lines.forEach((line, i) => {
    const vote = attempt(() => parseBallotLine(batch, line));
    if (vote instanceof FormatError) return;
    const signer = recoverVoter(trust, vote);
    const receipt = trust.serverKey !== undefined && receiptHolds(trust, vote);
    results[i * RESULT_BYTES] = (signer ? RECOVERED : 0) | (receipt ? RECEIPT_HOLDS : 0);
    if (signer) results.set(signer, i * RESULT_BYTES + 1);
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
