/** The two signatures of each ballot line. Nearly all of a run's time goes here, on the workers. */
import { fromHex } from '../../crypto/bytes.js';
import { KEY_HASH_BYTES } from '../../decred/address.js';
import { recoverSigner } from '../../decred/signed-message.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { linesOf, parseBallotLine } from '../../legacy/journal.js';
import type { CastVote } from '../../legacy/model.js';
import { UsualVoteBytes } from '../../legacy/usual-vote.js';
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
  const { engine, network } = trust;
  const serverKey = fromHex(trust.serverKey ?? '', 32);
  const lines = [...linesOf(batch)];
  const results = new Uint8Array(lines.length * RESULT_BYTES);
  const usual = new UsualVoteBytes();
  const record = (row: number, signer: Uint8Array | undefined, receipt: boolean): void => {
    results[row * RESULT_BYTES] = (signer ? RECOVERED : 0) | (receipt ? RECEIPT_HOLDS : 0);
    if (signer) results.set(signer, row * RESULT_BYTES + 1);
  };

  lines.forEach((line, row) => {
    if (usual.read(batch, line.start, line.end)) {
      const receipt =
        serverKey && engine.verifyEd25519(usual.receipt, usual.signatureText, serverKey);
      record(row, recoverSigner(engine, network, usual.message, usual.signature), receipt === true);
    } else {
      const vote = attempt(() => parseBallotLine(batch, line));
      if (!(vote instanceof FormatError))
        record(row, recoverVoter(trust, vote), receiptHolds(trust, vote));
    }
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
