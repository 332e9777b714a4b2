/**
 * One proposal as the leaves of its tree, in the order in which politeiad would have written them.
 * https://github.com/decred/politeia/tree/26def75a/politeiad/backendv2/tstorebe/tstore
 */
import type { CastVotes } from '../../archive/verification/cast-votes.js';
import { lastOfEqual, storedStreams, type WholeProposal } from '../../conversion/whole-proposal.js';
import { asBuffer, toHex } from '../../crypto/bytes.js';
import { sha256 } from '../../crypto/hash.js';
import { MerkleTree } from '../../crypto/merkle.js';
import { LogTree } from '../../crypto/rfc6962.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { goJson } from '../../io/go-json.js';
import { v2Record } from '../../tstore/record.js';
import {
  LEGACY_PLUGIN,
  MIGRATION_STREAM,
  USER_PLUGIN,
  type CastVoteDetails,
  type V2Record,
} from '../../tstore/shapes.js';
import { v2Token } from '../../tstore/token.js';
import { ticketsFieldOf } from '../../tstore/votes.js';

export interface Leaf {
  descriptor: string;
  payload: Uint8Array;
  /** The SHA-256 of the payload, which is the leaf's value. */
  digest: Uint8Array;
}

export interface Tree {
  /** The v2 token. */
  token: string;
  isVetted: boolean;
  leaves: Leaf[];
  /** In hex. */
  root: string;
}

/** The submissions of a runoff, and the vote of one of them. The RFP's tree holds both. */
export interface Runoff {
  submissions: string[];
  details: NonNullable<WholeProposal['VoteDetails']>;
  ticketsField: Buffer;
}

function leafOf(descriptor: string, content: object | Uint8Array): Leaf {
  const payload = content instanceof Uint8Array ? content : Buffer.from(goJson(content));
  return { descriptor, payload, digest: sha256(payload) };
}

/** The hash by which an index and Trillian know a leaf, as in RFC 6962. */
export function leafHash({ digest }: Leaf): Buffer {
  return sha256(Uint8Array.of(0), digest);
}

export function treeWith({ token, status }: VerifiedProposal, leaves: Leaf[]): Tree {
  const root = toHex(new LogTree(leaves.map(({ digest }) => digest)).root);
  return {
    token: v2Token(token),
    isVetted: status === 'public' || status === 'archived',
    leaves,
    root,
  };
}

/** All but the cast votes. A tree takes a value once, so versions share their unchanged files. */
export function leavesOf(
  proposal: VerifiedProposal,
  whole: WholeProposal,
  runoff: Runoff | undefined,
): Leaf[] {
  const { CommentAdds, CommentDels, CommentVotes, authorizations, VoteDetails } = whole;
  const censored = new Set(CommentDels.map(({ commentid }) => commentid));
  const entries = (descriptor: string, list: object[]): Leaf[] =>
    list.map((each) => leafOf(descriptor, each));
  const leaves = [
    ...recordLeaves(proposal, whole),
    ...entries(
      'comments-add-v1',
      CommentAdds.filter(({ commentid }) => !censored.has(commentid)),
    ),
    ...entries('comments-del-v1', CommentDels),
    ...entries('comments-vote-v1', CommentVotes),
    ...entries('ticketvote-auth-v1', lastOfEqual(authorizations)),
    ...(VoteDetails
      ? [leafOf('ticketvote-vote-v1', withTickets(VoteDetails, ticketsFieldOf(proposal)))]
      : []),
    ...(runoff ? [runoffLeaf(runoff)] : []),
  ];

  return [...new Map(leaves.map((leaf) => [toHex(leaf.digest), leaf])).values()];
}

function recordLeaves(proposal: VerifiedProposal, whole: WholeProposal): Leaf[] {
  const records = proposal.versions.map((version) => v2Record(proposal, version, () => ''));
  const latest = records.at(-1) as V2Record;
  // A censored record has no files, and so no place for a name.
  if (proposal.status !== 'censored') records.push(siteVersion(latest, whole));
  return records.flatMap((record, i) => {
    const {
      version,
      state,
      status,
      timestamp,
      censorshiprecord: { token, merkle },
    } = record;
    const iteration = i + 1;
    const head = leafOf('pd-recordmd-v1', {
      token,
      version,
      iteration,
      state,
      status,
      timestamp,
      merkle,
    });
    const files = new Map(record.files.map((file) => [file.name, leafOf('pd-file-v1', file)]));

    const metadata: Record<string, Record<number, string>> = {};
    const streamLeaves = storedStreams(record).map((stream) => {
      const leaf = leafOf('pd-mdstream-v1', stream);
      (metadata[stream.pluginid] ??= {})[stream.streamid] = pointerTo(leaf);
      return leaf;
    });
    const isFinal = record === records.at(-1) && ['archived', 'censored'].includes(proposal.status);
    const index = {
      state,
      version,
      iteration,
      recordmetadata: pointerTo(head),
      files: new Map([...files].map(([name, leaf]) => [name, pointerTo(leaf)])),
      metadata,
      frozen: isFinal || undefined,
    };
    return [head, ...streamLeaves, ...files.values(), leafOf('pd-rindex-v1', index)];
  });
}

function pointerTo(leaf: Leaf): string {
  return leafHash(leaf).toString('base64');
}

/** Adding a file would break the author's signature, so today's files go into one more version. */
function siteVersion(latest: V2Record, { siteFiles, UserMetadata }: WholeProposal): V2Record {
  const merkle = toHex(
    new MerkleTree(siteFiles.map(({ digest }) => Buffer.from(digest, 'hex'))).root,
  );
  const mark = {
    addedby: 'politeia-archive import',
    signedversion: latest.version,
    legacytoken: latest.legacytoken,
  };
  return {
    ...latest,
    version: latest.version + 1,
    files: siteFiles,
    metadata: [
      { pluginid: USER_PLUGIN, streamid: 1, payload: goJson({ ...UserMetadata, signature: '' }) },
      ...latest.metadata.filter(
        ({ pluginid, streamid }) => pluginid === USER_PLUGIN && streamid !== 1,
      ),
      { pluginid: LEGACY_PLUGIN, streamid: MIGRATION_STREAM, payload: goJson(mark) },
    ],
    censorshiprecord: { ...latest.censorshiprecord, merkle },
  };
}

function withTickets(fields: object, ticketsField: Buffer): Buffer {
  return Buffer.concat([Buffer.from(goJson(fields).slice(0, -1)), ticketsField, Buffer.from('}')]);
}

function runoffLeaf({ submissions, details, ticketsField }: Runoff): Leaf {
  const { mask, duration, quorumpercentage, passpercentage } = details.params;
  const { startblockheight, startblockhash, endblockheight } = details;
  const terms = { submissions, mask, duration, quorumpercentage, passpercentage };
  const fields = { ...terms, startblockheight, startblockhash, endblockheight };
  return leafOf('ticketvote-startrunoff-v1', withTickets(fields, ticketsField));
}

export const VOTE_DESCRIPTORS = ['ticketvote-castvote-v1', 'ticketvote-vcollider-v1'] as const;

/** A vote counts only with a collider behind it. `castVotes` must have a line for each vote. */
export async function voteLeaves(token: string, castVotes: CastVotes): Promise<Leaf[]> {
  const leaves: Leaf[] = [];
  for await (const batch of castVotes()) {
    for (const json of asBuffer(batch).toString().split(',\n').slice(1)) {
      const { ticket } = JSON.parse(json) as CastVoteDetails;
      const collider = JSON.stringify({ token: v2Token(token), ticket });
      leaves.push(
        leafOf(VOTE_DESCRIPTORS[0], Buffer.from(json)),
        leafOf(VOTE_DESCRIPTORS[1], Buffer.from(collider)),
      );
    }
  }
  return leaves;
}
