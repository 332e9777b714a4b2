/**
 * Undoes what checkouts and editors do to text: CRLF line ends, a byte-order mark, blank lines, a
 * last newline added or lost. Signed bytes are restored only where a hash proves the result.
 */
import { asBuffer, equalBytes, startsWithBytes, toHex } from '../crypto/bytes.js';
import { gitObjectId, sha256 } from '../crypto/hash.js';
import { MerkleTree } from '../crypto/merkle.js';
import { attempt, FormatError } from '../findings/errors.js';
import { linesOf, looksCutShort } from './journal.js';
import { isKnownStream, journalAt, METADATA_FILE, RECORD_FILE, roleOf } from './layout.js';
import type { ArchiveFile } from './model.js';
import { parseRecordMetadata } from './streams.js';

const BOM = Buffer.from('\ufeff');
const CRLF = Buffer.from('\r\n');
const LF = 0x0a;
const CR = 0x0d;
/** Every combination of repairs is hashed. A real payload has too few text files to reach this. */
const MAX_PAYLOAD_COMBINATIONS = 1024;

type Content = Pick<ArchiveFile, 'path' | 'bytes'>;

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

/** Whether the server ended this file with a newline. Undefined for a file that must not be tidied. */
function endsWithNewline({ path, bytes }: Content): boolean | undefined {
  const role = roleOf(path);
  if (journalAt(path)) {
    // A newline behind half an entry would stop the file from being a prefix of its later copies.
    const unended = bytes.subarray(bytes.lastIndexOf(LF) + 1);
    return unended.length === 0 || !looksCutShort(unended);
  }
  if (role.kind === 'record' || role.kind === 'trail') return true;
  if (role.kind === 'anchor' || (role.kind === 'stream' && isKnownStream(role.id))) return false;
  return undefined;
}

/** The file as the server wrote it. This changes only white space, which nothing signs. */
export function tidyBytes(file: Content): Uint8Array {
  const lastNewline = endsWithNewline(file);
  return lastNewline === undefined ? file.bytes : tidyLines(file.bytes, lastNewline);
}

export function tidyMetadata(file: ArchiveFile): ArchiveFile {
  const bytes = tidyBytes(file);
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
  // Git takes a file with a NUL for binary, and never converts its line ends.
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

/**
 * A live journal, tidied. It must still begin with git's longest copy among `committed`, so white
 * space that the server itself wrote there, as in a write that failed, is kept.
 */
export function restoreLiveJournal(live: Content, committed: readonly Content[]): Uint8Array {
  const copies = committed.filter(({ path }) => journalAt(path) === journalAt(live.path));
  const [copy] = copies.map(({ bytes }) => bytes).sort((a, b) => b.length - a.length);
  if (copy && equalBytes(live.bytes, copy)) return live.bytes;
  const tidy = tidyBytes(live);
  if (!copy || startsWithBytes(tidy, copy)) return tidy;
  return UNDOS.find((undo) => startsWithBytes(undo(live.bytes), copy))?.(live.bytes) ?? tidy;
}

/** A file that its version's merkle root needs. `repaired` if its bytes are not those on the disk. */
interface RestoredFile {
  file: ArchiveFile;
  repaired: boolean;
}

/**
 * Finds the payloads among a proposal's `files` that match their merkle root only after a repair. A
 * repair may also add files from `litterIn`, since an author could name an attachment `Thumbs.db`.
 */
export function* restoreToMerkleRoots(
  files: readonly ArchiveFile[],
  litterIn: (folder: string) => ArchiveFile[],
): Generator<RestoredFile> {
  for (const { path, bytes } of files.filter((file) => roleOf(file.path).kind === 'record')) {
    const record = attempt(() => parseRecordMetadata(bytes));
    if (record instanceof FormatError) continue;
    const folder = `${path.slice(0, -RECORD_FILE.length)}payload/`;
    const payload = files.filter((file) => file.path.startsWith(folder));
    if (payload.length === 0) continue;
    const unrepaired = payload.map((file) => formOf(file, asItIs));
    if (hasRoot(unrepaired, record.merkle)) continue;

    const choices = payload.map(formsOf);
    const optional = (): Choice[] => litterIn(folder).map((file) => [...formsOf(file), null]);
    const forms =
      findForms(choices, record.merkle) ?? findForms([...choices, ...optional()], record.merkle);
    for (const { file, undo } of forms ?? []) {
      const restored = archiveFile(file.path, undo(file.bytes));
      const repaired = restored.blobId !== file.blobId;
      yield { file: repaired ? restored : file, repaired };
    }
  }
}

interface Form {
  file: ArchiveFile;
  undo: Undo;
  digest: Uint8Array;
}

/** The forms that one file may have had. `null` stands for leaving the file out. */
type Choice = (Form | null)[];

function formOf(file: ArchiveFile, undo: Undo): Form {
  return { file, undo, digest: sha256(undo(file.bytes)) };
}

function formsOf(file: ArchiveFile): Form[] {
  return undosFor(file).map((undo) => formOf(file, undo));
}

function hasRoot(forms: Form[], merkle: string): boolean {
  return toHex(new MerkleTree(forms.map(({ digest }) => digest)).root) === merkle;
}

function findForms(choices: Choice[], merkle: string): Form[] | undefined {
  for (const forms of combinationsOf(choices)) if (hasRoot(forms, merkle)) return forms;
  return undefined;
}

/**
 * First the same repair for every file, since a checkout treats them all alike. Then every mix of
 * repairs, unless there are too many.
 */
function* combinationsOf(choices: Choice[]): Generator<Form[]> {
  for (const i of UNDOS.keys()) yield choices.flatMap((forms) => forms[i] ?? forms[0] ?? []);
  const distinct = choices.map((forms) => [
    ...new Map(forms.map((form) => [form && toHex(form.digest), form])).values(),
  ]);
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
