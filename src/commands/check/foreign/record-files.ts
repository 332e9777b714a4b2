/** A record's files against its merkle root. */
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { payloadRoot, type HashedFile } from '../../../checks/record/payload.js';
import { fromBase64 } from '../../../crypto/bytes.js';
import { sha256Hex } from '../../../crypto/hash.js';
import type { FindingCode } from '../../../findings/catalogue.js';
import { attempt, causeOf, FormatError, RunError } from '../../../findings/errors.js';
import { LIMITS } from '../../../findings/limits.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { decodeFile, struct } from '../../../io/shape.js';
import { tooLarge } from '../../../io/source.js';
import { METADATA_FILE } from '../../../legacy/layout.js';
import type { ProposalContext } from '../file-context.js';
import { noteRead } from '../unread.js';
import { recordName } from './context.js';

/** The files that a list of records keeps, while it leaves out the text and the attachments. */
export const METADATA_FILES = [METADATA_FILE, 'votemetadata.json'];

interface HeldFile {
  name: string;
  /** Absent in the download that the old site offered just after a submission. */
  digest?: string | undefined;
  /** In base64. */
  payload: string;
}

/**
 * Checks the record's own files and those from `--file` against its root. Gives a line for each if
 * they match it, and otherwise none. `rewritten` names the files that the importer wrote itself,
 * which the old root does not cover.
 */
export function checkFiles(
  context: ProposalContext,
  merkle: string,
  held: readonly HeldFile[],
  rewritten: readonly string[] = [],
): Statement[] {
  const { ledger, place, files: paths, usedPins } = context;
  const fail = (cause: string, code: FindingCode = 'merkle.mismatch'): Statement[] => {
    const message = `${recordName(context)}: ${cause}`;
    ledger.failed('merkle', { code, ...place, message });
    return [];
  };
  const own: HashedFile[] = [];
  for (const { name, digest: stated, payload } of held) {
    noteRead(context, payload);
    const bytes = fromBase64(payload);
    if (!bytes) return fail(`the payload of ${quote(name)} is not base64`);
    const digest = sha256Hex(bytes);
    if (stated && stated !== digest) return fail(`${quote(name)} does not hash to its digest`);
    own.push({ name, digest, bytes });
  }
  const kept = own.filter(({ name }) => !rewritten.includes(name));
  // A `--file` that the record holds too is one file, not two.
  const given = paths.map(hashFile).filter((file) => !kept.some((k) => k.digest === file.digest));
  const [files, original] = [
    [...own, ...given],
    [...kept, ...given],
  ];
  if (files.length === 0) {
    ledger.unverifiable('merkle', 'noFiles');
    return [];
  }
  const { root, ambiguity } = payloadRoot(original.length > 0 ? original : files);
  // An imported record's root may cover the old proposalmetadata.json, which the importer replaced.
  if (root !== merkle && rewritten.length > 0) {
    ledger.unverifiable('merkle', 'removedByImport');
    return [];
  }
  if (root !== merkle && files.every(isMetadata)) {
    ledger.unverifiable('merkle', 'noFiles');
    return [];
  }
  if (paths.length > 0) usedPins.add('files');
  if (root !== merkle) return fail(`the files have the root ${root}, not ${merkle}`);
  if (ambiguity) return fail(ambiguity, 'merkle.ambiguous');
  ledger.verified('merkle');
  return original.map(({ name, digest }) =>
    statement('File', `SHA-256 ${digest}, called ${quote(name)}`),
  );
}

/** Names are not signed, so the content must be metadata too. */
function isMetadata({ name, bytes }: HashedFile): boolean {
  const json = attempt(() => decodeFile(struct({}), bytes));
  return METADATA_FILES.includes(name) && !(json instanceof FormatError);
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
