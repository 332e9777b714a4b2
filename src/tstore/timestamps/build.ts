/** Timestamps that carry the archive's original anchoring: data, commit, anchor root, transaction. */
import { asBuffer } from '../../crypto/bytes.js';
import { sha256Hex } from '../../crypto/hash.js';
import { MerkleTree } from '../../crypto/merkle.js';
import type { Anchor, Confirmation, Cover } from '../../git/anchors.js';
import { padCommitId, type Commit } from '../../git/objects.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { goJson } from '../../io/go-json.js';
import type { ArchiveFile, Version } from '../../legacy/model.js';
import { userStreams } from '../record.js';
import { LEGACY_PLUGIN, USER_PLUGIN, type MetadataStream, type Timestamp } from '../shapes.js';
import { dcrtimeProof } from './dcrtime-proof.js';
import { timestampDataOf, gitProof } from './git-proof.js';

export function unanchored(data: string): Timestamp {
  return { data, digest: sha256Hex(data), txid: '', merkleroot: '', proofs: [] };
}

/** All that a file's timestamp is made from, as plain data that a worker can be sent. */
interface Stampable {
  path: string;
  bytes: Uint8Array;
  anchoring: Anchoring | undefined;
}

interface Anchoring extends Pick<Anchor, 'root' | 'digests'> {
  trees: Uint8Array[];
  commit: Commit;
  confirmation: Omit<Confirmation, 'chainTime'>;
}

type File = Pick<ArchiveFile, 'path' | 'bytes'>;

async function stampable(
  proposal: VerifiedProposal,
  { path, bytes }: File,
  cover: Cover | undefined,
): Promise<Stampable> {
  if (!cover) return { path, bytes, anchoring: undefined };
  const { root, digests } = cover.anchor;
  const { transaction, merkleRoot, branch } = cover.confirmation;
  const confirmation = { transaction, merkleRoot, branch };
  const trees = await proposal.treesAlong(cover, path);
  return { path, bytes, anchoring: { trees, commit: cover.commit, root, digests, confirmation } };
}

function stamp({ path, bytes, anchoring }: Stampable): Timestamp {
  const data = timestampDataOf(path, bytes);
  const timestamp = unanchored(data ?? asBuffer(bytes).toString());
  if (!anchoring || data === undefined) return timestamp;

  const { trees, commit, root, digests, confirmation } = anchoring;
  const leaf = padCommitId(commit.id);
  const commits = new MerkleTree(digests.map((digest) => Buffer.from(digest, 'hex')));
  return {
    ...timestamp,
    txid: confirmation.transaction,
    merkleroot: confirmation.merkleRoot,
    proofs: [
      gitProof(timestamp.digest, path, commit, trees),
      dcrtimeProof(leaf, root, commits.branchTo(Buffer.from(leaf, 'hex'))),
      dcrtimeProof(root, confirmation.merkleRoot, confirmation.branch),
    ],
  };
}

export async function timestampOf(
  proposal: VerifiedProposal,
  file: File,
  cover: Cover | undefined,
): Promise<Timestamp> {
  return stamp(await stampable(proposal, file, cover));
}

export interface StampableRecord {
  recordFile: Stampable | undefined;
  streams: Map<number, Stampable>;
  payload: Map<string, Stampable>;
  derived: MetadataStream[];
}

export async function stampableRecord(
  proposal: VerifiedProposal,
  version: Version,
): Promise<StampableRecord> {
  const gather = (file: ArchiveFile): Promise<Stampable> =>
    stampable(proposal, file, proposal.coverOf(file));
  const record: StampableRecord = {
    recordFile: version.recordFile && (await gather(version.recordFile)),
    streams: new Map(),
    payload: new Map(),
    derived: userStreams(proposal, version),
  };
  for (const [id, file] of version.streams) record.streams.set(id, await gather(file));
  for (const file of version.payload) record.payload.set(file.name, await gather(file));
  return record;
}

export interface RecordTimestamps {
  recordmetadata: Timestamp;
  metadata: Map<string, Map<number, Timestamp>>;
  files: Map<string, Timestamp>;
}

export function recordTimestamps(record: StampableRecord): RecordTimestamps {
  const stampEach = <Key>(files: Map<Key, Stampable>): Map<Key, Timestamp> =>
    new Map([...files].map(([key, file]) => [key, stamp(file)]));
  const derived = record.derived.map(
    (stream) => [stream.streamid, unanchored(goJson(stream))] as const,
  );
  return {
    recordmetadata: record.recordFile ? stamp(record.recordFile) : unanchored(''),
    metadata: new Map([
      [LEGACY_PLUGIN, stampEach(record.streams)],
      [USER_PLUGIN, new Map(derived)],
    ]),
    files: stampEach(record.payload),
  };
}

/** The timestamps of the archive's own bytes, without those of the derived streams. */
export function timestampsOfOriginals({
  recordmetadata,
  metadata,
  files,
}: RecordTimestamps): Timestamp[] {
  return [recordmetadata, ...(metadata.get(LEGACY_PLUGIN)?.values() ?? []), ...files.values()];
}
