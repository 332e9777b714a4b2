/** The `trillian-rfc6962` proof: from a digest to the root of its record's tree. */
import * as z from 'zod';
import { toHex } from '../../crypto/bytes.js';
import { followPath } from '../../crypto/rfc6962.js';
import { FormatError } from '../../findings/errors.js';
import { parseJson } from '../../io/json.js';
import { decode } from '../../io/shape.js';
import type { Proof } from '../shapes.js';

export const TRILLIAN_PROOF = 'trillian-rfc6962';

const extra = z.strictObject({ leafindex: z.int(), treesize: z.int() });

/** Checks that the proof's path leads from its digest to its root. Throws a FormatError if not. */
export function verifyTrillianProof({ digest, merkleroot, merklepath, extradata }: Proof): void {
  const { leafindex, treesize } = decode(extra, parseJson(extradata));
  const path = merklepath.map((hash) => Buffer.from(hash, 'hex'));
  const root = followPath(Buffer.from(digest, 'hex'), leafindex, treesize, path);
  if (!root) throw new FormatError(`its path does not fit leaf ${leafindex} of ${treesize}`);
  if (toHex(root) !== merkleroot) {
    throw new FormatError(`it leads to ${toHex(root)}, not to its merkleroot`);
  }
}
