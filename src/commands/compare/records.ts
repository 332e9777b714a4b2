/** A record's status, versions and files on the server, against the migration's. */
import * as z from 'zod';
import { storedStreams } from '../../conversion/whole-proposal.js';
import { sha256Hex } from '../../crypto/hash.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { decodeFile, hex64 } from '../../io/shape.js';
import { METADATA_FILE } from '../../legacy/layout.js';
import { VOTE_METADATA_FILE } from '../../tstore/pi.js';
import type { ReadRecord } from '../../tstore/read-shapes.js';
import { v2Record } from '../../tstore/record.js';
import { USER_PLUGIN, type File, type V2Record } from '../../tstore/shapes.js';
import { authorOf, payloadOf } from '../../tstore/streams.js';
import { compareItem, isServe, reportExtra, type Comparison } from './comparison.js';

/** The old token, which either importer puts into a file, and `serve` into the record itself. */
export function legacyTokenOf(record: ReadRecord): string | undefined {
  const file = record.files.find(({ name }) => name === METADATA_FILE);
  const shape = z.object({ legacytoken: hex64.optional() });
  const stated = file && attempt(() => decodeFile(shape, Buffer.from(file.payload, 'base64')));
  return record.legacytoken ?? (stated instanceof FormatError ? undefined : stated?.legacytoken);
}

export async function compareRecord(comparison: Comparison): Promise<void> {
  const { politeiad, token, latest, proposal, whole, isByGoTool, ledger } = comparison;
  const versions = proposal.versions.map((version) => v2Record(proposal, version, () => ''));
  const newest = versions.at(-1) as V2Record;
  const statusOf = (record: ReadRecord): object => ({
    state: record.state,
    status: record.status,
    changes: isByGoTool ? undefined : payloadOf(record, USER_PLUGIN, 2),
  });
  compareItem(comparison, 'the status', statusOf(newest), latest && statusOf(latest));

  for (const ours of isByGoTool ? [] : versions) {
    const theirs = await politeiad.record(token, ours.version);
    compareItem(
      comparison,
      `version ${ours.version}`,
      contentOf(ours),
      theirs && contentOf(theirs),
    );
  }
  // The Go tool keeps neither the earlier versions nor the status changes as they were.
  if (isByGoTool)
    ledger.unverifiable(
      'liveServer',
      'notImported',
      versions.length - 1 + proposal.statusChanges.length,
    );
  // A censored record has no files, and `serve` has only the versions that were signed.
  const hasSiteVersion = proposal.status !== 'censored' && !isServe(comparison);
  const number = isByGoTool ? 1 : newest.version + Number(hasSiteVersion);
  reportExtra(comparison, (latest?.version ?? 0) - number, 'version');
  if (!hasSiteVersion) return;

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
}

function contentOf(record: ReadRecord): object {
  const { files, censorshiprecord, timestamp } = record;
  const author = attempt(() => authorOf(record));
  return {
    files: digestsOf(files),
    merkle: censorshiprecord.merkle,
    timestamp,
    ...(author instanceof FormatError ? {} : author),
    streams: storedStreams(record)
      .map(({ pluginid, streamid, payload }) => `${pluginid} ${streamid} ${payload}`)
      .sort(),
  };
}

/** The bytes are hashed again, because a file's stated digest shows nothing of them. */
function digestsOf(files: readonly File[]): string[] {
  return files
    .map(
      ({ name, mime, digest, payload }) =>
        `${name} ${mime} ${digest} ${sha256Hex(Buffer.from(payload, 'base64'))}`,
    )
    .sort();
}
