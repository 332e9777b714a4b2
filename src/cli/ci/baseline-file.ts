/** `--baseline` and `--write-baseline`. */
import * as z from 'zod';
import { type ArchiveCopy } from '../../archive/input/archive-copy.js';
import { openArchiveCopy } from '../../archive/input/open-copy.js';
import { Subjects } from '../../archive/input/subjects.js';
import { accept, BASELINE_KIND, BASELINE_VERSION } from '../../findings/baseline.js';
import { canBeAccepted, entriesFor } from '../../findings/baseline.js';
import type { Acceptance, BaselineEntry } from '../../findings/baseline.js';
import type { Finding } from '../../findings/catalogue.js';
import { FormatError } from '../../findings/errors.js';
import { prettyJson } from '../../findings/report.js';
import { parseJson } from '../../io/json.js';
import { decode } from '../../io/shape.js';
import { readUserFile } from '../../io/user-text.js';
import { openMigratedCopy } from '../../migrated/read/migrated-copy.js';
import { isMigratedFolder, readManifest } from '../../migrated/read/read-manifest.js';
import type { Results } from '../summary/words.js';

const header = z.object({ formatVersion: z.int().min(1) });
const fingerprint = z.string().regex(/^[0-9a-f]{64}$/i, 'expected 64 hex digits');
const body = z.object({ findings: z.array(z.object({ fingerprint })) });

/** The fingerprints in the file. */
export function readBaseline(path: string): string[] {
  return readUserFile(path, 'the baseline', (text) => {
    const json = parseJson(text);
    if ((json as { kind?: unknown } | null)?.kind !== BASELINE_KIND) {
      throw new FormatError('it is no baseline; --write-baseline makes one');
    }
    const { formatVersion } = decode(header, json);
    if (formatVersion > BASELINE_VERSION) {
      const cause = `it has format version ${formatVersion}, and this release reads up to ${BASELINE_VERSION}`;
      throw new FormatError(`${cause}; upgrade politeia-archive`);
    }
    return decode(body, json).findings.map((entry) => entry.fingerprint.toLowerCase());
  });
}

export interface Baselined extends Acceptance {
  /** What `--write-baseline` writes for this run. */
  text: string;
  entries: number;
}

/** What the run read: an archive, or what `check` was given. */
export interface Input {
  archive?: string | undefined;
  path?: string | undefined;
}

/** Without `--baseline`, `known` is undefined, and the run is judged by the baseline that it writes. */
export async function applyBaseline(
  input: Input,
  results: Results,
  known: readonly string[] | undefined,
): Promise<Baselined> {
  const entries = await fingerprintAll(input, results);
  const findings = [...entries.values()];
  return {
    ...accept(entries, known ?? findings.map((entry) => entry.fingerprint)),
    text: prettyJson({ kind: BASELINE_KIND, formatVersion: BASELINE_VERSION, findings }),
    entries: findings.length,
  };
}

async function fingerprintAll(
  input: Input,
  results: Results,
): Promise<Map<Finding, BaselineEntry>> {
  const copy = results.findings.some(canBeAccepted) ? await reopen(input, results) : undefined;
  // A proof or a bundle has no files to tie a fingerprint to, so nothing in one is accepted.
  if (!copy) return new Map();
  try {
    return await entriesFor(results.findings, new Subjects(copy).of);
  } finally {
    copy.close();
  }
}

async function reopen(
  { archive, path }: Input,
  results: Results,
): Promise<ArchiveCopy | undefined> {
  if (archive !== undefined && !isMigratedFolder(archive)) return openArchiveCopy(archive);
  const folder = archive ?? path;
  // Of what `check` takes, only a migration whose originals could be read has counts.
  if (folder === undefined || !results.counts) return undefined;
  return openMigratedCopy(folder, readManifest(folder));
}
