/**
 * Politeia's v2 objects, with upstream's key names and order. Keys that start with `legacy`, and a
 * stream's `encoding`, are additions; Go's decoder passes over them.
 */
import type { RecordStatus } from '../legacy/model.js';

export const STATUS: Record<RecordStatus, number> = {
  unreviewed: 1,
  public: 2,
  censored: 3,
  archived: 4,
};
export const STATE = { unvetted: 1, vetted: 2 } as const;
export const VOTE_TYPE = { standard: 1, runoff: 2 } as const;
export const USER_PLUGIN = 'usermd';
export const LEGACY_PLUGIN = 'legacy';

export interface File {
  name: string;
  mime: string;
  digest: string;
  payload: string;
}

export interface MetadataStream {
  pluginid: string;
  streamid: number;
  payload: string;
  /** Only for a legacy stream that is not UTF-8. */
  encoding?: 'base64';
}

export interface UserMetadata {
  userid: string;
  publickey: string;
  signature: string;
}

export interface StatusChangeMetadata {
  token: string;
  version: number;
  status: number;
  reason?: string | undefined;
  publickey: string;
  signature: string;
  timestamp: number;
}

export interface V2Record {
  state: number;
  status: number;
  version: number;
  timestamp: number;
  username: string;
  metadata: MetadataStream[];
  files: File[];
  censorshiprecord: { token: string; merkle: string; signature: string };
  legacytoken: string;
}

export interface Comment {
  userid: string;
  username: string;
  state: number;
  token: string;
  parentid: number;
  comment: string;
  publickey: string;
  signature: string;
  commentid: number;
  version: number;
  createdat: number;
  timestamp: number;
  receipt: string;
  downvotes: number;
  upvotes: number;
  deleted?: true;
  reason?: string;
  /** The parent id that was signed, where it names no earlier comment. */
  legacyparentid?: string;
}

export interface CommentVote {
  userid: string;
  state: number;
  token: string;
  commentid: number;
  vote: 1 | -1;
  publickey: string;
  signature: string;
  timestamp: number;
  receipt: string;
}

export interface AuthDetails {
  token: string;
  version: number;
  action: string;
  publickey: string;
  signature: string;
  timestamp: number;
  receipt: string;
  /** The signed text has no action, as in the earliest authorizations. */
  legacyunsignedaction?: true;
}

export interface VoteParams {
  token: string;
  version: number;
  type: number;
  mask: bigint;
  duration: number;
  quorumpercentage: number;
  passpercentage: number;
  options: { id: string; description: string; bit: bigint }[];
  parent?: string | undefined;
}

export interface VoteDetails {
  params: VoteParams;
  publickey: string;
  signature: string;
  receipt: string;
  startblockheight: number;
  startblockhash: string;
  endblockheight: number;
  eligibletickets: string[];
}

export interface CastVoteDetails {
  token: string;
  ticket: string;
  votebit: string;
  signature: string;
  address: string;
  receipt: string;
  timestamp: number;
}

export interface Proof {
  type: string;
  digest: string;
  merkleroot: string;
  merklepath: string[];
  extradata: string;
}

export interface Timestamp {
  data: string;
  digest: string;
  txid: string;
  merkleroot: string;
  proofs: Proof[];
}
