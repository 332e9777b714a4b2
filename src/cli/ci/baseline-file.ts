/** `--baseline` and `--write-baseline`. */
import * as z from 'zod';
import type { ArchiveCopy } from '../../archive/input/archive-copy.js';
import { FindingHasher } from '../../archive/input/finding-hasher.js';
import { openArchiveCopy } from '../../archive/input/open-copy.js';
import { version1Fingerprinter } from '../../findings/baseline-version-1.js';
import {
  acceptedFindings,
  BASELINE_KIND,
  BASELINE_VERSION,
  canBeAccepted,
  fingerprintFinding,
  type BaselineEntry,
  type FindingBytes,
  type Fingerprinter,
} from '../../findings/baseline.js';
import { FormatError } from '../../findings/errors.js';
import type { Finding } from '../../findings/finding.js';
import { prettyJson } from '../../findings/report.js';
import { parseJson } from '../../io/json.js';
import { decode } from '../../io/shape.js';
import { readUserFile } from '../../io/user-text.js';
import { openMigratedCopy } from '../../migrated/read/migrated-copy.js';
import { isMigratedFolder, readManifest } from '../../migrated/read/read-manifest.js';
import type { Results } from './exit-decision.js';

const header = z.object({ formatVersion: z.int().min(1) });
const fingerprint = z
  .string()
  .regex(/^[0-9a-f]{64}$/i, 'expected 64 hex digits')
  .toLowerCase();
const text = z.string().optional().catch(undefined);
const body = z.object({ findings: z.array(z.object({ fingerprint, path: text, message: text })) });

export interface Baseline {
  entries: readonly BaselineEntry[];
  /** Undefined for today's version. */
  fingerprintsOf?: Fingerprinter | undefined;
}

export function readBaseline(path: string): Baseline {
  return readUserFile(path, 'the baseline', (content) => {
    const json = parseJson(content);
    if ((json as { kind?: unknown } | null)?.kind !== BASELINE_KIND) {
      throw new FormatError('it is no baseline; --write-baseline makes one');
    }
    const { formatVersion } = decode(header, json);
    if (formatVersion > BASELINE_VERSION) {
      const cause = `it has format version ${formatVersion}, and this release reads up to ${BASELINE_VERSION}`;
      throw new FormatError(`${cause}; upgrade politeia-archive`);
    }
    const entries = decode(body, json).findings;
    return {
      entries,
      fingerprintsOf: formatVersion === 1 ? version1Fingerprinter(entries) : undefined,
    };
  });
}

interface Baselined {
  accepted: ReadonlySet<Finding>;
  /** The number of entries that accepted no finding. */
  unused: number;
  /** What `--write-baseline` writes for this run, and the findings in it. */
  text: string;
  written: Finding[];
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
  known: Baseline | undefined,
): Promise<Baselined> {
  const bytes = await hashBytesOfFindings(input, results);
  const findings = [...bytes].map(([finding, digest]) => ({
    fingerprint: fingerprintFinding(finding, digest),
    ...finding,
  }));
  const { entries, fingerprintsOf }: Baseline = known ?? { entries: findings };
  const accepted = acceptedFindings(bytes, entries, fingerprintsOf);
  return {
    accepted,
    unused: entries.length - accepted.size,
    text: prettyJson({ kind: BASELINE_KIND, formatVersion: BASELINE_VERSION, findings }),
    written: findings,
  };
}

async function hashBytesOfFindings(input: Input, results: Results): Promise<FindingBytes> {
  const findings = results.findings.filter(canBeAccepted);
  const bytes = new Map<Finding, string | undefined>();
  const copy = findings.length > 0 ? await reopen(input, results) : undefined;
  // A proof or a bundle has no files to tie a fingerprint to, so nothing in one is accepted.
  if (!copy) return bytes;
  try {
    const hasher = new FindingHasher(copy);
    for (const finding of findings) bytes.set(finding, await hasher.hashBytesOf(finding));
    return bytes;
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
