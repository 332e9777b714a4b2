/** The `dcrtime` proof: a dcrtime branch in tstore's Proof shape. */
import * as z from 'zod';
import { chainProofProblem } from '../../checks/history/anchors.js';
import { toHex } from '../../crypto/bytes.js';
import type { MerkleBranch } from '../../crypto/merkle.js';
import { FormatError } from '../../findings/errors.js';
import { goJson } from '../../io/go-json.js';
import { parseJson } from '../../io/json.js';
import { decode } from '../../io/shape.js';
import { base64 } from '../../legacy/anchor-files.js';
import type { Proof } from '../shapes.js';

export const DCRTIME_PROOF = 'dcrtime';

export function dcrtimeProof(digest: string, root: string, branch: MerkleBranch): Proof {
  const flags = Buffer.from(branch.flags).toString('base64');
  return {
    type: DCRTIME_PROOF,
    digest,
    merkleroot: root,
    merklepath: branch.hashes.map(toHex),
    extradata: goJson({ NumLeaves: branch.leafCount, Flags: flags }),
  };
}

const extra = z.strictObject({
  NumLeaves: z.union([z.int(), z.bigint()], 'expected an integer'),
  Flags: base64,
});

/** Checks that the proof's branch leads from its digest to its root. Throws a FormatError if not. */
export function verifyDcrtimeProof(proof: Proof): void {
  const { NumLeaves, Flags } = decode(extra, parseJson(proof.extradata));
  const hashes = proof.merklepath.map((hash) => Buffer.from(hash, 'hex'));
  const branch = { leafCount: Number(NumLeaves), hashes, flags: Flags };
  const problem = chainProofProblem(proof.digest, { branch, merkleRoot: proof.merkleroot });
  if (problem) throw new FormatError(problem);
}
