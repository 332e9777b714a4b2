/** The columns of the tables of signed acts: status changes, authorizations, comments and likes. */
import * as z from 'zod';
import { anchored, commitId, count, flag, receiptCheck, serverTime, signer } from './types.js';
import { status, text, time, token, verdict } from './types.js';

const sequence = count.describe("Its place among the proposal's rows, from 1.");

export const statusChangeRow = z.object({
  token,
  sequence,
  version: count.describe('The version that was then the latest.'),
  status: status.describe('The new status.'),
  reason: text.describe("The admin's message, often empty."),
  time: serverTime,
  ...signer,
  signature_check: verdict.describe(
    'Of the token, status and reason. `unverifiable` where the server stored no signature.',
  ),
});

export const authorizationRow = z.object({
  token,
  sequence,
  version: count.describe('The version that may be put to the vote.'),
  action: z.enum(['authorize', 'revoke']).describe('A revocation takes an authorization back.'),
  action_signed: flag.describe('False for the earliest ones, which sign no action.'),
  time: serverTime,
  ...signer,
  recovered_from: commitId.nullable().describe('If it was overwritten, the commit that holds it.'),
  signature_check: verdict.describe('Of the token, version and action.'),
  receipt_check: receiptCheck,
});

export const commentRow = z.object({
  token,
  comment_id: count.describe(
    'From 1 in each proposal. Two rows share one only where the journal repeats it.',
  ),
  parent_id: count.nullable().describe('The comment that it answers. Null at the top level.'),
  stated_parent: text
    .nullable()
    .describe(
      'The stored parent id, if it names no earlier comment. It is signed in one run with the text, and withheld with it.',
    ),
  depth: count.describe('0 at the top level.'),
  time: serverTime,
  ...signer,
  up: count.describe('Users whose like stands at the end.'),
  down: count.describe('Users whose dislike stands at the end.'),
  score: z.int().describe('`up - down`.'),
  signature_check: verdict.describe('Of the token, parent and text.'),
  receipt_check: receiptCheck,
  ...anchored,
  censored: flag.describe('An admin censored it. The next five columns are null otherwise.'),
  censored_at: time.nullable().describe("When, by the server's clock."),
  censor_reason: text.nullable().describe("The admin's reason."),
  censor_key: text.nullable().describe('The key that is said to have censored it.'),
  censor_signature_check: verdict.nullable().describe('Of the token, comment id and reason.'),
  censor_receipt_check: verdict.nullable().describe("The server's receipt of the censoring."),
  text: text
    .nullable()
    .describe(
      'In Markdown. Without `--include-censored`, it is null if the comment is censored or its journal has errors.',
    ),
});

export const likeRow = z.object({
  token,
  sequence,
  comment_id: count.describe('The comment that was liked.'),
  action: z.int().describe('1 or -1, as clicked. A repeat undoes a like, so do not sum this.'),
  standing: z.int().describe("The user's 1, 0 or -1 on the comment after this click."),
  change: z.int().describe("What it did to the comment's score. The sum is the score."),
  time: serverTime,
  ...signer,
  signature_check: verdict.describe('Of the token, comment id and action.'),
  receipt_check: receiptCheck,
  ...anchored,
});
