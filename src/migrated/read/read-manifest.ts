/** Reads files of a migrated folder, which is as untrusted as an archive. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { attempt, causeOf, FormatError, RunError } from '../../findings/errors.js';
import { LIMITS } from '../../findings/limits.js';
import { withoutTokens } from '../../findings/text.js';
import { decodeUtf8, parseJson } from '../../io/json.js';
import { decode, decodeFile } from '../../io/shape.js';
import { readRegularFile } from '../../io/source.js';
import {
  MANIFEST_KIND,
  MANIFEST_VERSION,
  manifestShape,
  type Manifest,
} from '../format/manifest.js';
import { MANIFEST } from '../format/names.js';
import { storedFilePath } from './stored-path.js';

/** A file of a migrated folder that is missing or malformed. */
export class StoredFileError extends FormatError {
  constructor(
    readonly path: string,
    message: string,
    line?: number,
  ) {
    super(message, line);
  }
}

export function readStoredBytes(folder: string, path: string, maxBytes: number): Buffer {
  return readRegularFile(storedFilePath(folder, path), maxBytes);
}

/** Throws a StoredFileError if the file cannot be read or parsed. */
export function readStored<T>(folder: string, path: string, parse: (bytes: Uint8Array) => T): T {
  let bytes: Uint8Array;
  try {
    bytes = readStoredBytes(folder, path, LIMITS.ballotBytes);
  } catch (error) {
    throw new StoredFileError(path, `it cannot be read: ${causeOf(error)}`);
  }
  const parsed = attempt(() => parse(bytes));
  if (parsed instanceof FormatError) throw new StoredFileError(path, parsed.message, parsed.line);
  return parsed;
}

const identified = z.object({ kind: z.literal(MANIFEST_KIND), formatVersion: z.int() });

/** Whether one of our commands wrote this JSON file, as its `kind` says. */
export function hasKind(folder: string, path: string, kind: string): boolean {
  const shape = z.object({ kind: z.literal(kind) });
  const read = (): unknown => readStored(folder, path, (bytes) => decodeFile(shape, bytes));
  return !(attempt(read) instanceof FormatError);
}

export function isMigratedFolder(folder: string): boolean {
  return hasKind(folder, MANIFEST, MANIFEST_KIND);
}

/** Throws a RunError if this is no finished migration, and a StoredFileError if it is a damaged one. */
export function readManifest(folder: string): Manifest {
  if (!existsSync(join(folder, MANIFEST))) {
    const cause = existsSync(folder)
      ? `it has no ${MANIFEST}; for an archive use verify, and if migrate was interrupted, run it again`
      : 'no such folder';
    throw new RunError('input', `${folder} is not a migrated folder: ${cause}`);
  }
  const parse = (bytes: Uint8Array): Manifest => {
    const json = parseJson(decodeUtf8(bytes));
    const { formatVersion } = decode(identified, json);
    if (formatVersion > MANIFEST_VERSION) {
      const cause = `it has format version ${formatVersion}, and this release reads up to ${MANIFEST_VERSION}`;
      throw new RunError('input', `cannot read ${folder}: ${cause}; upgrade politeia-archive`);
    }
    return decode(manifestShape, json);
  };
  const manifest = attempt(() => readStored(folder, MANIFEST, parse));
  if (!(manifest instanceof FormatError)) return manifest;
  throw new StoredFileError(MANIFEST, withoutTokens(manifest.message), manifest.line);
}
