/** The columns of `proposals`: those of every proposal, and those of its vote. */
import * as z from 'zod';
import { count, flag, hash, optional, share, signer, status, text, time } from './types.js';
import { token, user, verdict } from './types.js';

export const recordColumns = {
  token,
  name: text.describe("The latest version's name."),
  status: status.describe('Politeia showed `archived` as abandoned.'),
  has_errors: flag.describe('It has errors, and is here because of `--allow-errors`.'),
  ...optional({
    public_key: signer.public_key.describe("The key of the latest version's author."),
    ...user,
  }),
  is_rfp: flag.describe('It is a request for proposals.'),
  rfp_deadline: time.nullable().describe("An RFP's deadline for submissions."),
  rfp_token: text.nullable().describe('The RFP to which it is a submission.'),
  created_at: time.nullable().describe('The time of the first version.'),
  published_at: time.nullable().describe('When it was made public.'),
  updated_at: time.nullable().describe('The time of the latest version.'),
  archived_at: time.nullable().describe('When it was abandoned.'),
  version_count: count.describe('Its rows in `versions`.'),
  comment_count: count.describe('Its rows in `comments`, censored ones included.'),
  censored_count: count.describe('Its censored comments.'),
  commenter_count: count.describe('The distinct `user_id`s of its comments.'),
  like_count: count.describe('Its rows in `likes`: clicks, not the likes that stand.'),
};

export const standingColumns = {
  standing_likes: count.describe("Likes that stand at the end: the sum of its comments' `up`."),
  standing_dislikes: count.describe('Dislikes that stand at the end: the sum of `down`.'),
};

export const liveColumns = {
  live_lines: count.describe(
    "Its lines in a data folder's live journals that are in no commit and under no anchor.",
  ),
  live_votes: count.describe('The counted votes among those lines. They have no time.'),
};

export const voteColumns = {
  outcome: z
    .enum(['approved', 'rejected', 'tied', 'undetermined'])
    .describe(
      'That of the votes present; see `vote_ended`. Null, like all down to `snapshot_check`, if no vote was started.',
    ),
  vote_type: z.enum(['standard', 'runoff']).describe("A runoff is among an RFP's submissions."),
  yes: count.describe('Counted votes for the option `yes`.'),
  no: count.describe('Counted votes for the option `no`.'),
  total_votes: count.describe('Counted votes for any option.'),
  repeated_votes: count.describe('Later votes of tickets that had voted. They are in no table.'),
  eligible: count.nullable().describe("Tickets in the server's snapshot, which is unsigned."),
  turnout: share.nullable().describe('`total_votes / eligible`; 0.25 is 25%.'),
  approval: share.nullable().describe('`yes / total_votes`. Null without votes.'),
  quorum: count.nullable().describe('The votes needed in all.'),
  quorum_met: flag.nullable().describe('`total_votes >= quorum`.'),
  quorum_percentage: count.describe('The quorum, in percent of `eligible`.'),
  pass: count.describe('The yes votes needed, rounded down as on the server.'),
  pass_met: flag.describe(
    '`yes >= pass`, so true without votes. A runoff submission can meet both and lose.',
  ),
  pass_percentage: count.describe('The pass mark, in percent of `total_votes`.'),
  voted_version: count.describe('The version that was put to the vote.'),
  start_height: count.nullable().describe("The snapshot's block."),
  end_height: count.nullable().describe('The block at which the vote was to end.'),
  vote_started_at: time.nullable().describe('The time of the commit that started the vote.'),
  first_vote_at: time.nullable().describe("The `time` of the ballot's first vote."),
  last_vote_at: time
    .nullable()
    .describe("The `time` of the ballot's last vote. Null if that vote is live."),
  vote_start_key: text.describe('The key that is said to have started the vote.'),
  vote_start_check: verdict.describe('Its signature. See `vote_terms_signed` for what it covers.'),
  vote_terms_signed: flag.describe(
    'False if only the token is signed, and not the options, the quorum or the pass mark.',
  ),
  vote_ended: flag
    .nullable()
    .describe(
      "It had ended by the copy's last commit. Null where heights and times cannot tell. Never false in a copy with live lines, which can be newer than that commit.",
    ),
  vote_ended_at: time.nullable().describe('When it ended, or was to end.'),
  vote_ended_at_estimated: flag
    .nullable()
    .describe("False if that time is from a block's header, and true if it is an estimate."),
  vote_opened_at: time
    .nullable()
    .describe('The time of the block at which it opened. Needs headers in `--evidence`.'),
  snapshot_check: verdict.describe(
    "That the chain bears out the snapshot's block, its size and five drawn tickets; not each ticket.",
  ),
};

export const proposalRow = z.object({
  ...recordColumns,
  ...optional(voteColumns),
  ...standingColumns,
  ...liveColumns,
});

export const versionRow = z.object({
  token,
  version: count.describe('From 1.'),
  name: text.describe('The name in this version.'),
  time: time.nullable().describe("When it was submitted, by the server's clock."),
  ...optional(signer),
  file_count: count.describe(
    'Its files, `index.md` included. 0 for an unpublished record that was censored, unless `--include-censored`.',
  ),
  merkle_root: text.nullable().describe('The root of its files, as the record states it.'),
  merkle_check: verdict.describe('That the files have this root.'),
  signature_check: verdict.describe("The author's signature of the root."),
  anchor: hash.nullable().describe('The earliest confirmed anchor of its `index.md`.'),
  anchored_at: time.nullable().describe("That anchor's `chain_time`."),
  text: text
    .nullable()
    .describe(
      '`index.md`, in Markdown. Its first line can be the name. Null if it is missing or censored.',
    ),
});
