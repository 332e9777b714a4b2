/** A record's files against its merkle root. */
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { fromBase64, toHex } from '../../../crypto/bytes.js';
import { sha256Hex } from '../../../crypto/hash.js';
import { MerkleTree } from '../../../crypto/merkle.js';
import { causeOf, RunError } from '../../../findings/errors.js';
import { LIMITS } from '../../../findings/limits.js';
import { quote } from '../../../findings/text.js';
import { tooLarge } from '../../../legacy/source.js';
import type { Examination } from './examination.js';

export interface HeldFile {
  name: string;
  digest: string;
  /** In base64. */
  payload: string;
}

/** Takes the files in the record and those from `--file`. Gives a line for each. */
export function checkFiles(
  { ledger, place, options }: Examination,
  merkle: string,
  held: readonly HeldFile[],
): string[] {
  const fail = (message: string): string[] => {
    ledger.failed('merkle', { code: 'merkle.mismatch', ...place, message });
    return [];
  };
  for (const { name, digest, payload } of held) {
    const bytes = fromBase64(payload);
    if (!bytes) return fail(`the payload of ${quote(name)} is not base64`);
    if (sha256Hex(bytes) !== digest) return fail(`${quote(name)} does not hash to its digest`);
  }
  const files = [...held, ...(options.files ?? []).map(digestOfFile)];
  if (files.length === 0) {
    ledger.unverifiable('merkle', 'noFiles');
    return [];
  }
  const digests = files.map(({ digest }) => Buffer.from(digest, 'hex'));
  const root = toHex(new MerkleTree(digests).root);
  if (root !== merkle) return fail(`the files have the root ${root}, not ${merkle}`);
  ledger.verified('merkle');
  return files.map(({ name, digest }) => `File         SHA-256 ${digest}, called ${quote(name)}`);
}

function digestOfFile(path: string): Omit<HeldFile, 'payload'> {
  try {
    const { size } = statSync(path);
    if (size > LIMITS.fileBytes) throw tooLarge(size, LIMITS.fileBytes);
    return { name: basename(path), digest: sha256Hex(readFileSync(path)) };
  } catch (error) {
    throw new RunError('input', `cannot read the file ${path}: ${causeOf(error)}`, {
      cause: error,
    });
  }
}
