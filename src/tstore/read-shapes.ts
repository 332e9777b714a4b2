/**
 * v2 objects as they are read, from a migrated folder or from someone's bundle. Keys come out in
 * upstream's order, so what is read can be hashed again.
 */
import * as z from 'zod';
import { hex64, listOf, struct, uint32, uint64, unixTime } from '../io/shape.js';
import type { VoteOption } from '../legacy/model.js';

/** The most JSON values in a bundle. Timestamps of mainnet's largest ballot have over a million. */
export const MAX_BUNDLE_VALUES = 10_000_000;

const text = z.string();
const signed = { publickey: text, signature: text };

/** Go leaves an empty list out, or writes it as null. */
export function goList<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z
    .array(item)
    .nullish()
    .transform((list) => list ?? []);
}

const fileShape = struct({ name: text, mime: text, digest: text, payload: text });
export const censorshipShape = struct({ token: text, merkle: hex64, signature: text });
const streamShape = struct({
  pluginid: text,
  streamid: uint32,
  payload: text,
  /** Only for a legacy stream that is not UTF-8. */
  encoding: z.literal('base64').optional(),
});

const recordHead = {
  state: uint32,
  status: uint32,
  version: uint32,
  timestamp: unixTime,
  metadata: goList(streamShape),
};
export const recordHeadShape = struct(recordHead);
export const recordShape = struct({
  ...recordHead,
  files: goList(fileShape),
  censorshiprecord: censorshipShape,
  legacytoken: hex64.optional(),
});

export const userMetadataShape = struct({ userid: text, ...signed });
export const statusChangeShape = struct({
  token: text,
  version: uint32,
  status: uint32,
  reason: text.default(''),
  ...signed,
});

export const commentShape = struct({
  userid: text,
  state: uint32,
  token: text,
  parentid: uint32,
  comment: text,
  ...signed,
  commentid: uint32,
  version: uint32.default(1),
  createdat: unixTime.default(0),
  timestamp: unixTime,
  receipt: text,
  downvotes: uint32.default(0),
  upvotes: uint32.default(0),
  deleted: z.boolean().optional(),
  reason: text.optional(),
  extradata: text.optional(),
  extradatahint: text.optional(),
  /** The parent id that was signed, where it names no earlier comment. */
  legacyparentid: text.optional(),
});

export const commentVoteShape = struct({
  userid: text,
  state: uint32,
  token: text,
  commentid: uint32,
  vote: z.literal([1, -1]),
  ...signed,
  timestamp: unixTime,
  receipt: text,
});

export const authShape = struct({
  token: text,
  version: uint32,
  action: z.enum(['authorize', 'revoke']),
  ...signed,
  timestamp: unixTime,
  receipt: text,
  /** The signed text has no action, as in the earliest authorizations. */
  legacyunsignedaction: z.literal(true).optional(),
});

export const voteDetailsShape = struct({
  params: struct({
    token: text,
    version: uint32,
    type: uint32,
    mask: uint64,
    duration: uint32,
    quorumpercentage: uint32,
    passpercentage: uint32,
    options: z.array(struct({ id: text, description: text, bit: uint64 })),
    parent: text.optional(),
  }),
  ...signed,
  receipt: text,
  startblockheight: uint32,
  startblockhash: text,
  endblockheight: uint32,
  eligibletickets: listOf(/^[0-9a-f]{64}$/, 'a ticket id')
    .nullish()
    .transform((list) => list ?? []),
});

export const castVoteShape = struct({
  token: text,
  ticket: hex64,
  votebit: text,
  signature: text,
  address: text,
  receipt: text,
});

export const voteStartShape = struct({
  auths: goList(authShape),
  details: voteDetailsShape.nullish(),
});

const MAX_PROOFS = 8;
const MAX_PATH = 128;

/** Go writes an empty list as null. */
function shortList<T>(item: z.ZodType<T>, max: number): z.ZodType<T[]> {
  const bounded = z.array(z.unknown()).max(max).pipe(z.array(item));
  return bounded.nullable().transform((list) => list ?? []);
}

export const timestampShape = struct(
  {
    data: z.string(),
    digest: hex64.or(z.literal('')),
    txid: hex64.or(z.literal('')),
    merkleroot: hex64.or(z.literal('')),
    proofs: shortList(
      struct({
        type: z.string(),
        digest: hex64,
        merkleroot: hex64,
        merklepath: shortList(hex64, MAX_PATH),
        extradata: z.string(),
      }),
      MAX_PROOFS,
    ),
  },
  { strict: true },
);

export type ReadRecord = z.output<typeof recordShape>;
export type RecordHead = z.output<typeof recordHeadShape>;
export type ReadComment = z.output<typeof commentShape>;
export type ReadCommentVote = z.output<typeof commentVoteShape>;
export type ReadVoteDetails = z.output<typeof voteDetailsShape>;
export type ReadVoteStart = z.output<typeof voteStartShape>;

/** A vote's options as the old server named their fields. */
export function legacyOptionsOf({ options }: ReadVoteDetails['params']): VoteOption[] {
  return options.map(({ id, description, bit }) => ({ id, description, bits: bit }));
}
