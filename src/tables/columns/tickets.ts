/** The columns of `eligible_tickets` and `tickets`. */
import * as z from 'zod';
import { count, flag, text, time, token, verdict } from './types.js';
import { voteRow } from './votes.js';

const { ticket } = voteRow.shape;

export const eligibleTicketRow = z.object({
  token,
  ticket,
  voted: flag.describe('It has a row in `votes` for this proposal.'),
});

export const ticketRow = z.object({
  ticket,
  proposals_eligible: count.describe('Its rows in `eligible_tickets`.'),
  proposals_voted: count.describe('Its rows in `votes`, any from outside a snapshot included.'),
  first_vote_at: time.nullable().describe('The earliest known `time` of its votes.'),
  last_vote_at: time.nullable().describe('The latest.'),
  address: text
    .nullable()
    .describe("From its votes: the ticket's only if `signer_check` is `verified`."),
  signer_check: verdict
    .nullable()
    .describe(
      'The best among its votes. Null without votes; `address` is null then, or if `failed`.',
    ),
});
