/**
 * Politeia's v2 objects, with upstream's key names and order. Keys that start with `legacy`, and a
 * stream's `encoding`, are additions; Go's decoder passes over them.
 * https://github.com/decred/politeia/tree/26def75a/politeiawww/api
 */
import type * as z from 'zod';
import type { RecordStatus } from '../legacy/model.js';
import type * as Read from './read-shapes.js';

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
/** The id of the `legacy` plugin's stream that marks a version which `import` added. */
export const MIGRATION_STREAM = 101;

export type File = Read.ReadRecord['files'][number];
export type MetadataStream = Read.ReadRecord['metadata'][number];
export type UserMetadata = z.output<typeof Read.userMetadataShape>;
export type CommentVote = Read.ReadCommentVote;
export type AuthDetails = z.output<typeof Read.authShape>;
export type VoteDetails = Read.ReadVoteDetails;

// These four are written with more fields than `read-shapes.ts` reads back.
export type V2Record = Read.ReadRecord & { username: string; legacytoken: string };
export type Comment = Read.ReadComment & { username: string };
export type CastVoteDetails = z.output<typeof Read.castVoteShape> & { timestamp: number };
export type StatusChangeMetadata = Omit<z.output<typeof Read.statusChangeShape>, 'reason'> & {
  reason?: string | undefined;
  timestamp: number;
};

export type Timestamp = z.output<typeof Read.timestampShape>;
export type Proof = Timestamp['proofs'][number];
