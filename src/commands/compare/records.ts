/** A record's status, versions and files on the server, against the migration's. */
import * as z from 'zod';
import { sha256Hex } from '../../crypto/hash.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { decodeFile, hex64 } from '../../io/shape.js';
import { METADATA_FILE } from '../../legacy/layout.js';
import { VOTE_METADATA_FILE } from '../../tstore/pi.js';
import type { ReadRecord } from '../../tstore/read-shapes.js';
import { v2Record } from '../../tstore/record.js';
import { STATUS, type File, type V2Record } from '../../tstore/shapes.js';
import { authorOf, statusChangesOf } from '../../tstore/streams.js';
import { compareItem, reportExtra, type Comparison } from './comparison.js';

/** The old token, which either importer puts into a file, and `serve` into the record itself. */
export function legacyTokenOf(record: ReadRecord): string | undefined {
  const file = record.files.find(({ name }) => name === METADATA_FILE);
  const shape = z.object({ legacytoken: hex64.optional() });
  const stated = file && attempt(() => decodeFile(shape, Buffer.from(file.payload, 'base64')));
  return record.legacytoken ?? (stated instanceof FormatError ? undefined : stated?.legacytoken);
}

export async function compareRecord(comparison: Comparison): Promise<void> {
  const { politeiad, token, proposal, whole, isByGoTool, ledger } = comparison;
  const versions = proposal.versions.map((version) => v2Record(proposal, version, () => ''));
  const { state, status, version: newest } = versions.at(-1) as V2Record;
  const latest = await politeiad.record(token, 0);
  const changes = proposal.statusChanges.map((change) => [
    STATUS[change.status],
    change.reason,
    change.timestamp,
  ]);
  compareItem(
    comparison,
    'the status',
    { state, status, changes: isByGoTool ? undefined : changes },
    latest && { ...latest, changes: changesIn(latest) },
  );

  for (const ours of isByGoTool ? [] : versions) {
    const theirs = await politeiad.record(token, ours.version);
    compareItem(
      comparison,
      `version ${ours.version}`,
      contentOf(ours),
      theirs && contentOf(theirs),
    );
  }
  if (isByGoTool) ledger.unverifiable('liveServer', 'notImported', versions.length - 1);
  // A censored record has no files, and `serve` has only the versions that were signed.
  if (proposal.status === 'censored' || latest?.legacytoken) return;

  const number = isByGoTool ? 1 : newest + 1;
  const theirs = number === latest?.version ? latest : await politeiad.record(token, number);
  const { userid, publickey } = whole.UserMetadata;
  // The Go tool links by a new token, and drops some links. `convert` warns of those.
  const isCompared = ({ name }: File): boolean => !isByGoTool || name !== VOTE_METADATA_FILE;
  const files = whole.siteFiles.filter(isCompared);
  const shown = theirs && { ...theirs, files: theirs.files.filter(isCompared) };
  compareItem(
    comparison,
    "the version that today's site shows",
    { files: digestsOf(files), userid, publickey },
    shown && contentOf(shown),
  );
  reportExtra(comparison, (latest?.version ?? 0) - number, 'version');
}

function contentOf(record: ReadRecord): object {
  const { files, censorshiprecord, timestamp } = record;
  return {
    files: digestsOf(files),
    merkle: censorshiprecord.merkle,
    timestamp,
    ...authorOf(record),
  };
}

/** The bytes are hashed again, because a file's stated digest shows nothing of them. */
function digestsOf(files: readonly File[]): string[] {
  return files
    .map(
      ({ name, digest, payload }) =>
        `${name} ${digest} ${sha256Hex(Buffer.from(payload, 'base64'))}`,
    )
    .sort();
}

function changesIn(record: ReadRecord): unknown[] {
  return statusChangesOf(record).map(({ status, reason = '', timestamp }) => [
    status,
    reason,
    timestamp,
  ]);
}
