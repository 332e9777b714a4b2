/** Timestamps that carry the archive's original anchoring: data, commit, anchor root, transaction. */
import { asBuffer } from '../../crypto/bytes.js';
import { sha256Hex } from '../../crypto/hash.js';
import { MerkleTree } from '../../crypto/merkle.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { Cover } from '../../history/anchors.js';
import { padCommitId } from '../../history/objects.js';
import { goJson } from '../../legacy/go-json.js';
import type { ArchiveFile, Version } from '../../legacy/model.js';
import { userStreams } from '../record.js';
import { LEGACY_PLUGIN, USER_PLUGIN, type Timestamp } from '../shapes.js';
import { dcrtimeProof } from './dcrtime-proof.js';
import { dataFor, gitProof } from './git-proof.js';

export function unanchored(data: string): Timestamp {
  return { data, digest: sha256Hex(data), txid: '', merkleroot: '', proofs: [] };
}

export async function timestampOf(
  proposal: VerifiedProposal,
  { path, bytes }: Pick<ArchiveFile, 'path' | 'bytes'>,
  cover: Cover | undefined,
): Promise<Timestamp> {
  const data = dataFor(path, bytes);
  const timestamp = unanchored(data ?? asBuffer(bytes).toString());
  if (!cover || data === undefined) return timestamp;

  const { commit, anchor, confirmation } = cover;
  const leaf = padCommitId(commit.id);
  const commits = new MerkleTree(anchor.digests.map((digest) => Buffer.from(digest, 'hex')));
  return {
    ...timestamp,
    txid: confirmation.transaction,
    merkleroot: confirmation.merkleRoot,
    proofs: [
      gitProof(timestamp.digest, path, commit, await proposal.treesAlong(cover, path)),
      dcrtimeProof(leaf, anchor.root, commits.branchTo(Buffer.from(leaf, 'hex'))),
      dcrtimeProof(anchor.root, confirmation.merkleRoot, confirmation.branch),
    ],
  };
}

export interface RecordTimestamps {
  recordmetadata: Timestamp;
  metadata: Map<string, Map<number, Timestamp>>;
  files: Map<string, Timestamp>;
}

export async function recordTimestamps(
  proposal: VerifiedProposal,
  version: Version,
): Promise<RecordTimestamps> {
  const stamp = (file: ArchiveFile): Promise<Timestamp> =>
    timestampOf(proposal, file, proposal.coverOf(file));
  const streams = new Map<number, Timestamp>();
  const files = new Map<string, Timestamp>();
  for (const [id, file] of version.streams) streams.set(id, await stamp(file));
  for (const file of version.payload) files.set(file.name, await stamp(file));
  const derived = userStreams(proposal, version).map(
    (stream) => [stream.streamid, unanchored(goJson(stream))] as const,
  );
  return {
    recordmetadata: version.recordFile ? await stamp(version.recordFile) : unanchored(''),
    metadata: new Map([
      [LEGACY_PLUGIN, streams],
      [USER_PLUGIN, new Map(derived)],
    ]),
    files,
  };
}
