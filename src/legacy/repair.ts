/**
 * Undoes what checkouts and editors do to text: CRLF line ends, a byte-order mark, blank lines, a
 * last newline added or lost. Signed bytes are restored only where a hash proves the result.
 */
import { asBuffer, equalBytes, toHex } from '../crypto/bytes.js';
import { gitObjectId, sha256 } from '../crypto/hash.js';
import { MerkleTree } from '../crypto/merkle.js';
import { attempt, FormatError } from '../findings/errors.js';
import { linesOf } from './journal.js';
import { isKnownStream, METADATA_FILE, RECORD_FILE, roleOf } from './layout.js';
import type { ArchiveFile } from './model.js';
import { parseRecordMetadata } from './streams.js';

const BOM = Buffer.from('\ufeff');
const CRLF = Buffer.from('\r\n');
const LF = 0x0a;
const CR = 0x0d;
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
  // Byte by byte: replacing in a string takes many times the memory of a file of short lines.
  const unix = Buffer.allocUnsafe(buffer.length);
  let length = 0;
  for (let at = 0; at < buffer.length; at++) {
    if (buffer[at] !== CR || buffer[at + 1] !== LF) unix[length++] = buffer[at] as number;
  }
  return unix.subarray(0, length);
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

type Undo = (bytes: Uint8Array) => Uint8Array;
const asItIs: Undo = (bytes) => bytes;

/** The text without the line ends at its end, and with `ending` in their place. */
function endedBy(ending: string, bytes: Uint8Array): Uint8Array {
  let end = bytes.length;
  while (bytes[end - 1] === LF || bytes[end - 1] === CR) end--;
  return Buffer.concat([bytes.subarray(0, end), Buffer.from(ending)]);
}

/** Each way in which signed text may be restored, the likeliest first. */
const UNDOS: Undo[] = [asItIs, withoutCrlf, withoutBom, (bytes) => withoutCrlf(withoutBom(bytes))];
const METADATA_UNDOS: Undo[] = [
  ...UNDOS,
  ...['', '\n'].map((ending) => (bytes: Uint8Array) => endedBy(ending, withoutBom(bytes))),
];

function undosFor({ path, bytes }: ArchiveFile): Undo[] {
  // Git too takes a file with a NUL for binary, and leaves it alone.
  if (bytes.includes(0)) return [asItIs];
  return path.endsWith(`/${METADATA_FILE}`) ? METADATA_UNDOS : UNDOS;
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
  for (const undo of undosFor(file)) {
    const restored = undo(bytes);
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

interface Form {
  file: ArchiveFile;
  undo: Undo;
  digest: Uint8Array;
}

function restorePayload(payload: ArchiveFile[], merkle: string): ArchiveFile[] {
  const formOf = (file: ArchiveFile, undo: Undo): Form => ({
    file,
    undo,
    digest: sha256(undo(file.bytes)),
  });
  const holds = (forms: Form[]): boolean =>
    toHex(new MerkleTree(forms.map(({ digest }) => digest)).root) === merkle;
  if (payload.length === 0 || holds(payload.map((file) => formOf(file, asItIs)))) return [];

  const choices = payload.map((file) => undosFor(file).map((undo) => formOf(file, undo)));
  for (const forms of combinationsOf(choices)) {
    if (!holds(forms)) continue;
    return forms
      .map(({ file, undo }) => [file, archiveFile(file.path, undo(file.bytes))] as const)
      .flatMap(([file, restored]) => (restored.blobId === file.blobId ? [] : restored));
  }
  return [];
}

/** A checkout treats all files alike. Past that, a form for each file, as far as the limit allows. */
function* combinationsOf(choices: Form[][]): Generator<Form[]> {
  for (const i of UNDOS.keys()) yield choices.flatMap((forms) => forms[i] ?? forms[0] ?? []);
  const distinct = choices.map((forms) =>
    forms.filter((form, i) => forms.findIndex((f) => equalBytes(f.digest, form.digest)) === i),
  );
  const count = distinct.reduce((product, forms) => product * forms.length, 1);
  for (let n = 0; count <= MAX_PAYLOAD_COMBINATIONS && n < count; n++) {
    let rest = n;
    yield distinct.flatMap((forms) => {
      const form = forms[rest % forms.length] ?? [];
      rest = Math.floor(rest / forms.length);
      return form;
    });
  }
}
