/** A record's files against its merkle root. */
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { payloadRoot, type HashedFile } from '../../../checks/record/payload.js';
import { fromBase64 } from '../../../crypto/bytes.js';
import { sha256Hex } from '../../../crypto/hash.js';
import type { FindingCode } from '../../../findings/catalogue.js';
import { causeOf, RunError } from '../../../findings/errors.js';
import { LIMITS } from '../../../findings/limits.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { tooLarge } from '../../../io/source.js';
import type { FileContext } from '../file-context.js';

interface HeldFile {
  name: string;
  digest: string;
  /** In base64. */
  payload: string;
}

/**
 * Checks the record's own files and those from `--file` against its root. Gives a line for each if
 * they match it, and otherwise none. `rewritten` names the files that the importer wrote itself,
 * which the old root does not cover.
 */
export function checkFiles(
  { ledger, place, files: paths, usedPins }: FileContext,
  merkle: string,
  held: readonly HeldFile[],
  rewritten: readonly string[] = [],
): Statement[] {
  const fail = (message: string, code: FindingCode = 'merkle.mismatch'): Statement[] => {
    ledger.failed('merkle', { code, ...place, message });
    return [];
  };
  const files = paths.map(hashFile);
  for (const { name, digest, payload } of held.toReversed()) {
    const bytes = fromBase64(payload);
    if (!bytes) return fail(`the payload of ${quote(name)} is not base64`);
    if (sha256Hex(bytes) !== digest) return fail(`${quote(name)} does not hash to its digest`);
    files.unshift({ name, digest, bytes });
  }
  if (files.length === 0) {
    ledger.unverifiable('merkle', 'noFiles');
    return [];
  }
  const original = files.filter(({ name }, i) => i >= held.length || !rewritten.includes(name));
  const { root, ambiguity } = payloadRoot(original.length > 0 ? original : files);
  // An imported record's root may cover the old proposalmetadata.json, which the importer replaced.
  if (root !== merkle && rewritten.length > 0) {
    ledger.unverifiable('merkle', 'removedByImport');
    return [];
  }
  usedPins.add('files');
  if (root !== merkle) return fail(`the files have the root ${root}, not ${merkle}`);
  if (ambiguity) return fail(ambiguity, 'merkle.ambiguous');
  ledger.verified('merkle');
  return original.map(({ name, digest }) =>
    statement('File', `SHA-256 ${digest}, called ${quote(name)}`),
  );
}

export function hashFile(path: string): HashedFile {
  try {
    const { size } = statSync(path);
    if (size > LIMITS.fileBytes) throw tooLarge(size, LIMITS.fileBytes);
    const bytes = readFileSync(path);
    return { name: basename(path), digest: sha256Hex(bytes), bytes };
  } catch (error) {
    throw new RunError('input', `cannot read the file ${path}: ${causeOf(error)}`, {
      cause: error,
    });
  }
}
