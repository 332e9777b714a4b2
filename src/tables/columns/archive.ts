/** The columns of the tables that span proposals. */
import * as z from 'zod';
import { commitId, count, flag, hash, text, time, user, verdict } from './types.js';

export const participantRow = z.object({
  ...user,
  user_id: user.user_id.describe(
    "Politeia's id from `--evidence`, or else a UUIDv5 of the username or key.",
  ),
  public_keys: text.describe('The keys seen, with spaces between.'),
  proposals: count.describe('Proposals of which they signed a version.'),
  versions: count.describe('Versions that they signed.'),
  status_changes: count.describe('Status changes in their name, unsigned ones included.'),
  authorizations: count.describe('Authorizations and revocations.'),
  vote_starts: count.describe('Votes that they started.'),
  comments: count.describe('Comments, censored ones included.'),
  likes: count.describe('Clicks on like or dislike.'),
  censors: count.describe('Times that they censored a comment.'),
  first_seen: time.nullable().describe('The earliest known time of these acts.'),
  last_seen: time.nullable().describe('The latest.'),
  standing_likes: count.describe('Their likes that stand at the end.'),
  standing_dislikes: count.describe('Their dislikes that stand at the end.'),
});

export const anchorRow = z.object({
  root: hash.describe('The merkle root of the commits that it lists.'),
  time: time.nullable().describe('The time of `commit`.'),
  commit: commitId.nullable().describe('The commit that made the anchor. Null without history.'),
  commit_count: count.describe('The commits that it lists.'),
  anchor_check: verdict.describe('That it is the root of commits which history holds.'),
  confirmed: flag.describe('A valid dcrtime proof leads from `root` to `merkle_root`.'),
  merkle_root: hash.nullable().describe('The root that the transaction should carry.'),
  txid: text.nullable().describe('The transaction that the archive names.'),
  chain_time: time.nullable().describe("Its block's time, on the archive's word alone."),
  transaction_check: verdict
    .nullable()
    .describe('That the transaction carries `merkle_root`. Needs `--evidence`.'),
  block_height: count
    .nullable()
    .describe(
      "The transaction's block, from `--evidence`. Proven only if `block_check` is `verified`.",
    ),
  block_hash: hash.nullable().describe("That block's hash."),
  block_time: time.nullable().describe("The time in that block's header."),
  block_check: verdict
    .nullable()
    .describe('That the transaction is in a block which is linked to a checkpoint.'),
});
