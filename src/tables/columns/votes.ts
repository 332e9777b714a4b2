/** The columns of `votes` and `vote_timeline`. */
import * as z from 'zod';
import { anchored, commitId, count, flag, hash, share, text, time } from './types.js';
import { token, verdict } from './types.js';

export const voteRow = z.object({
  token,
  ticket: hash.describe("The ticket's transaction id."),
  choice: text.nullable().describe('The option, such as `yes`. Null if the vote counts for none.'),
  vote_bit: text.describe('The choice as it was signed.'),
  time: time.nullable().describe('The time of `commit`, usually within an hour after the vote.'),
  commit: commitId
    .nullable()
    .describe('The commit that added the vote. Null without history, and for a live vote.'),
  address: text
    .nullable()
    .describe("Recovered from the signature: the ticket's only if `signer_check` is `verified`."),
  line: count.describe('Its line in `ballot.journal`.'),
  signer_check: verdict.describe(
    "That the ticket's own key signed this choice. Needs `--evidence`.",
  ),
  corroborated: flag
    .nullable()
    .describe(
      'The signer is unverifiable, but the ticket gives the same address on another proposal. Null under `--skip voteSigner`, as `address` is.',
    ),
  receipt_check: verdict.describe("The server's signature of the signature, not of the choice."),
  eligibility_check: verdict.describe("That the ticket is in the server's snapshot."),
});

export const voteStepRow = z.object({
  token,
  step: count.describe("From 1, in the ballot's order."),
  time: time.nullable().describe('The time of `commit`. Commit times can run backwards.'),
  commit: commitId
    .nullable()
    .describe('Null for live votes, and for votes whose commit is not known.'),
  new_yes: count.describe('Yes votes that this commit added.'),
  new_no: count.describe('No votes that this commit added.'),
  new_votes: count.describe('Counted votes that this commit added.'),
  cumulative_yes: count.describe('Yes votes so far.'),
  cumulative_no: count.describe('No votes so far.'),
  cumulative_votes: count.describe('Counted votes so far.'),
  turnout: share.nullable().describe('The turnout so far.'),
  approval: share.nullable().describe('The approval so far.'),
  ...anchored,
});
