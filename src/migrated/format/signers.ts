/**
 * The keys recovered from a ballot in which every signature and receipt held. A later `migrate`
 * takes them from here and skips that work; `check` never does.
 */
import * as z from 'zod';
import { RECEIPT_HOLDS, RECOVERED, RESULT_BYTES } from '../../checks/vote/signatures.js';
import { asBuffer } from '../../crypto/bytes.js';
import { sha256Hex } from '../../crypto/hash.js';
import { KEY_HASH_BYTES } from '../../decred/address.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { decodeFile } from '../../io/shape.js';
import { base64 } from '../../legacy/anchor-files.js';

const VERSION = 1;

/** Everything that the results of a ballot's signature checks depend on. */
export interface SignersInput {
  network: string;
  serverKey: string | undefined;
  ballot: Uint8Array;
}

/** Ties the keys to their input, so that a stale or damaged file is never used. */
function checksumOf({ network, serverKey, ballot }: SignersInput, keyHashes: Uint8Array): string {
  const inputs = sha256Hex(`${network} ${serverKey ?? ''}`) + sha256Hex(ballot);
  return sha256Hex(Buffer.concat([Buffer.from(inputs, 'hex'), keyHashes]));
}

/** Undefined unless every line recovered a key and, if `receiptsChecked`, had a good receipt. */
export function encodeSigners(
  input: SignersInput,
  results: Uint8Array,
  receiptsChecked: boolean,
): string | undefined {
  const rows = results.length / RESULT_BYTES;
  const keyHashes = new Uint8Array(rows * KEY_HASH_BYTES);
  for (let row = 0; row < rows; row++) {
    const at = row * RESULT_BYTES;
    if (results[at] !== cleanFlags(receiptsChecked)) return undefined;
    keyHashes.set(results.subarray(at + 1, at + RESULT_BYTES), row * KEY_HASH_BYTES);
  }
  const checksum = checksumOf(input, keyHashes);
  const text = asBuffer(keyHashes).toString('base64');
  return `${JSON.stringify({ formatVersion: VERSION, checksum, keyHashes: text })}\n`;
}

const stored = z.object({
  formatVersion: z.literal(VERSION),
  checksum: z.string(),
  keyHashes: base64,
});

/** Undefined unless the file is whole and was made from this very input. */
export function decodeSigners(input: SignersInput, bytes: Uint8Array): Uint8Array | undefined {
  const file = attempt(() => decodeFile(stored, bytes));
  if (file instanceof FormatError || file.checksum !== checksumOf(input, file.keyHashes))
    return undefined;
  const rows = Math.floor(file.keyHashes.length / KEY_HASH_BYTES);
  const results = new Uint8Array(rows * RESULT_BYTES).fill(
    cleanFlags(input.serverKey !== undefined),
  );
  for (let row = 0; row < rows; row++) {
    const at = row * KEY_HASH_BYTES;
    results.set(file.keyHashes.subarray(at, at + KEY_HASH_BYTES), row * RESULT_BYTES + 1);
  }
  return results;
}

function cleanFlags(receiptsChecked: boolean): number {
  return RECOVERED | (receiptsChecked ? RECEIPT_HOLDS : 0);
}
