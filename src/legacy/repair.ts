/**
 * Undoes what checkouts and editors do to text: CRLF line ends, a byte-order mark, blank lines, a
 * last newline added or lost. Signed bytes are restored only where a hash proves the result.
 */
import { asBuffer, equalBytes, toHex } from '../crypto/bytes.js';
import { gitObjectId, sha256 } from '../crypto/hash.js';
import { MerkleTree } from '../crypto/merkle.js';
import { attempt, FormatError } from '../findings/errors.js';
import { linesOf } from './journal.js';
import { isKnownStream, RECORD_FILE, roleOf } from './layout.js';
import type { ArchiveFile } from './model.js';
import { parseRecordMetadata } from './streams.js';

const BOM = Buffer.from('\ufeff');
const CRLF = Buffer.from('\r\n');
const LF = 0x0a;
/** Payloads held a few text files at most, and every combination of repairs is hashed. */
const MAX_PAYLOAD_COMBINATIONS = 1024;

export function archiveFile(path: string, bytes: Uint8Array): ArchiveFile {
  return { path, bytes, blobId: gitObjectId('blob', bytes) };
}

function withoutBom(bytes: Uint8Array): Uint8Array {
  return equalBytes(bytes.subarray(0, BOM.length), BOM) ? bytes.subarray(BOM.length) : bytes;
}

function withoutCrlf(bytes: Uint8Array): Uint8Array {
  const buffer = asBuffer(bytes);
  if (!buffer.includes(CRLF)) return bytes;
  return Buffer.from(buffer.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
}

/** The non-blank lines, each ended by LF; the last one only if `lastNewline`. */
function tidyLines(original: Uint8Array, lastNewline: boolean): Uint8Array {
  const bytes = asBuffer(withoutBom(original));
  let length = 0;
  for (const { start, end } of linesOf(bytes)) length += end - start + 1;
  const kept = lastNewline ? length : Math.max(0, length - 1);
  const endsRight = (bytes.at(-1) === LF) === lastNewline;
  if (kept === bytes.length && endsRight && !bytes.includes(CRLF)) return bytes;

  const tidy = Buffer.alloc(length, LF);
  let at = 0;
  for (const { start, end } of linesOf(bytes)) at += bytes.copy(tidy, at, start, end) + 1;
  return tidy.subarray(0, kept);
}

/** Whether the server ended this file with a newline; undefined if its bytes are not ours to tidy. */
function endsWithNewline(path: string): boolean | undefined {
  const role = roleOf(path);
  if (role.kind === 'record' || role.kind === 'journal' || role.kind === 'trail') return true;
  if (role.kind === 'anchor' || (role.kind === 'stream' && isKnownStream(role.id))) return false;
  return undefined;
}

/** The file as the server wrote it. This changes only white space, which nothing signs. */
export function tidyMetadata(file: ArchiveFile): ArchiveFile {
  const lastNewline = endsWithNewline(file.path);
  const bytes = lastNewline === undefined ? file.bytes : tidyLines(file.bytes, lastNewline);
  return equalBytes(bytes, file.bytes) ? file : archiveFile(file.path, bytes);
}

function* textRestorations(bytes: Uint8Array): Generator<Uint8Array> {
  const unmarked = withoutBom(bytes);
  for (const candidate of unmarked === bytes ? [bytes] : [bytes, unmarked]) {
    yield candidate;
    const unix = withoutCrlf(candidate);
    if (unix !== candidate) yield unix;
  }
}

/** The repair of `file` that has the blob id which git recorded, if there is one. */
export function restoreToBlob(file: ArchiveFile, blobId: string): ArchiveFile | undefined {
  const { path, bytes } = file;
  const matches = (candidate: Uint8Array): boolean => gitObjectId('blob', candidate) === blobId;
  if (roleOf(path).kind !== 'payload') {
    for (const lastNewline of [true, false]) {
      const tidy = tidyLines(bytes, lastNewline);
      if (matches(tidy)) return { path, bytes: tidy, blobId };
    }
  }
  for (const restored of textRestorations(bytes)) {
    if (matches(restored)) return { path, bytes: restored, blobId };
  }
  return undefined;
}

/** The payload files among a proposal's `files` that a repair brings back under their merkle root. */
export function restoreToMerkleRoots(files: readonly ArchiveFile[]): ArchiveFile[] {
  return files
    .filter(({ path }) => roleOf(path).kind === 'record')
    .flatMap(({ path, bytes }) => {
      const folder = `${path.slice(0, -RECORD_FILE.length)}payload/`;
      const record = attempt(() => parseRecordMetadata(bytes));
      const payload = files.filter((file) => file.path.startsWith(folder));
      return record instanceof FormatError ? [] : restorePayload(payload, record.merkle);
    });
}

function restorePayload(payload: ArchiveFile[], merkle: string): ArchiveFile[] {
  const candidates = payload.map((file) => ({ file, forms: [...textRestorations(file.bytes)] }));
  const combinations = candidates.reduce((product, { forms }) => product * forms.length, 1);
  if (combinations === 1 || combinations > MAX_PAYLOAD_COMBINATIONS) return [];

  const choices = candidates.map(({ file, forms }) =>
    forms.map((bytes) => ({ file, bytes, digest: sha256(bytes) })),
  );
  for (let combination = 0; combination < combinations; combination++) {
    let rest = combination;
    const chosen = choices.flatMap((forms) => {
      const form = forms[rest % forms.length] ?? [];
      rest = Math.floor(rest / forms.length);
      return form;
    });
    if (toHex(new MerkleTree(chosen.map(({ digest }) => digest)).root) !== merkle) continue;
    return chosen
      .filter(({ file, bytes }) => bytes !== file.bytes)
      .map(({ file, bytes }) => archiveFile(file.path, bytes));
  }
  return [];
}
