/** The archive's own bytes inside a migrated folder: its files, and the git objects read with them. */
import * as z from 'zod';
import { asBuffer } from '../../crypto/bytes.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { fixedFile, jsonFile, type OutputFile } from '../../io/output-file.js';
import { decodeFile, hex40 } from '../../io/shape.js';
import { base64 } from '../../legacy/anchor-files.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { blobPath, originalsPath } from './names.js';

const VERSION = 1;
/** Mainnet's 9,600 anchor proofs would be slow to write and to copy as files of their own. */
const MAX_INLINE_BYTES = 4096;

export function originalsFiles(
  folder: string,
  files: readonly ArchiveFile[],
  git: VerifiedProposal['gitObjects'],
): OutputFile[] {
  const contents = new Map(files.map(({ blobId, bytes }) => [blobId, bytes]));
  const large = new Map([...contents].filter(([, bytes]) => bytes.length > MAX_INLINE_BYTES));
  const index = jsonFile(originalsPath(folder), () => {
    const inline = [...git.objects, ...contents].filter(([id]) => !large.has(id));
    const objects = new Map(inline.map(([id, bytes]) => [id, asBuffer(bytes).toString('base64')]));
    return {
      formatVersion: VERSION,
      files: new Map(files.map(({ path, blobId }) => [path, blobId])),
      objects,
      sizes: new Map([...git.sizes].filter(([id]) => !objects.has(id) && !large.has(id))),
    };
  });
  return [index, ...[...large].map(([id, bytes]) => fixedFile(blobPath(folder, id), bytes))];
}

export interface Originals {
  /** Blob ids by path in the archive. A blob that is not in `objects` is a file of its own. */
  files: Map<string, string>;
  objects: Map<string, Uint8Array>;
  /** The sizes of the journals' earlier states, by blob id. */
  sizes: Map<string, number>;
}

function mapOf<T>(key: z.ZodString, value: z.ZodType<T>): z.ZodType<Map<string, T>> {
  return z.record(key, value).transform((record) => new Map(Object.entries(record)));
}

const originals = z.object({
  formatVersion: z.literal(VERSION, `this release reads version ${VERSION}`),
  files: mapOf(z.string(), hex40),
  objects: mapOf(hex40, base64),
  sizes: mapOf(hex40, z.int().min(0)),
});

export function parseOriginals(bytes: Uint8Array): Originals {
  return decodeFile(originals, bytes);
}
