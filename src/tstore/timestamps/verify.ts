/**
 * Verifies a v2 timestamp up to its transaction id and root. Unlike Politeia's own verifier, it
 * follows a chain of any length, compares the last root with the timestamp's own, and accepts a
 * digest only if the merkle branch flags it as a leaf.
 * https://github.com/decred/politeia/blob/26def75a/politeiad/backendv2/verify.go
 */
import { sha256Hex } from '../../crypto/hash.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import type { Timestamp } from '../shapes.js';
import { DCRTIME_PROOF, verifyDcrtimeProof } from './dcrtime-proof.js';
import { GIT_PROOF, verifyGitProof, type GitClaim } from './git-proof.js';
import { TRILLIAN_PROOF, verifyTrillianProof } from './trillian-proof.js';

export type TimestampResult =
  | { state: 'anchored'; git?: GitClaim | undefined }
  | { state: 'unanchored' }
  | { state: 'invalid'; problem: string };

export function verifyTimestamp(timestamp: Timestamp): TimestampResult {
  const result = attempt(() => followChain(timestamp));
  return result instanceof FormatError ? { state: 'invalid', problem: result.message } : result;
}

function followChain({ data, digest, txid, merkleroot, proofs }: Timestamp): TimestampResult {
  // tstore keeps the digest of data that it has erased.
  if (data !== '' && sha256Hex(data) !== digest) {
    throw new FormatError('the data does not hash to the digest');
  }
  if (txid === '') {
    if (merkleroot === '' && proofs.length === 0) return { state: 'unanchored' };
    throw new FormatError('it has proofs or a root, but no transaction');
  }
  if (proofs.at(-1)?.type !== DCRTIME_PROOF) throw new FormatError('it ends in no dcrtime proof');

  let git: GitClaim | undefined;
  let reached = digest;
  proofs.forEach((proof, i) => {
    const result = attempt(() => {
      if (proof.digest !== reached) throw new FormatError('its digest is not the value before it');
      if (proof.type === GIT_PROOF && i === 0) git = verifyGitProof(proof, data);
      else if (proof.type === TRILLIAN_PROOF && i === 0) verifyTrillianProof(proof);
      else if (proof.type === DCRTIME_PROOF) verifyDcrtimeProof(proof);
      else throw new FormatError(`a proof of the type ${quote(proof.type)} cannot stand here`);
    });
    if (result instanceof FormatError) throw new FormatError(`proof ${i + 1}: ${result.message}`);
    reached = proof.merkleroot;
  });
  if (reached !== merkleroot) {
    throw new FormatError("the last proof's root is not the timestamp's merkleroot");
  }
  return { state: 'anchored', git };
}
