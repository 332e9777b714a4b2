/**
 * The old API's reply to /proposals/{token}/votes: a vote's start and its ballot, with no receipts.
 * See `VoteResultsReply` in https://github.com/decred/politeia/blob/51a60c45/politeiawww/api/www/v1/v1.go.
 */
import * as z from 'zod';
import { noteUnsignedParameters } from '../../../checks/vote/start.js';
import { TicketTable } from '../../../checks/vote/ticket-table.js';
import { verifySignedText } from '../../../crypto/engine.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { decode, hex64, struct, uint32, uint64 } from '../../../io/shape.js';
import type { VoteStart } from '../../../legacy/model.js';
import { voteStartText } from '../../../legacy/signed-texts.js';
import { TicketList } from '../../../legacy/ticket-list.js';
import { goList } from '../../../tstore/read-shapes.js';
import { checkUserSignature, isLegacyToken } from '../entries.js';
import { findTickets, type FileContext, type ProposalContext } from '../file-context.js';
import { checkFileVotes, type FileBallot } from '../votes.js';
import { proposalContext, proposalStatement } from './context.js';

const text = z.string();
const startShape = struct({
  publickey: text,
  signature: text,
  vote: struct({
    token: text,
    mask: uint64,
    duration: uint32,
    quorumpercentage: uint32.default(0),
    passpercentage: uint32.default(0),
    options: goList(struct({ id: text, description: text, bits: uint64 })),
  }),
});
const replyShape = struct({
  startvote: startShape.nullish(),
  castvotes: goList(struct({ token: text, ticket: hex64, votebit: text, signature: text })),
  startvotereply: struct({ eligibletickets: goList(hex64) }).nullish(),
});

export function checkOldVotes(file: FileContext, json: unknown): Statement[] {
  const { startvote, castvotes, startvotereply } = decode(replyShape, json);
  // Before a vote had started, the server sent a start with every field empty.
  const start = startvote?.vote.token ? startvote : undefined;
  const tokens = [...(start ? [start.vote] : []), ...castvotes].map(({ token }) => token);
  const context = proposalContext(file, tokens);
  // The key pin counts as used, because the result warns that the server signed nothing here.
  if (tokens.length > 0) context.usedPins.add('serverKey');
  // Today's server also gives this reply, but drops a signed field that cannot be guessed.
  if (start && isLegacyToken(context.token)) checkStart(context, start);
  else if (start) context.ledger.unverifiable('voteStart', 'notUnderstood');

  const eligible = startvotereply?.eligibletickets ?? [];
  const ballot: FileBallot = {
    token: context.token,
    votes: castvotes.map((vote) => ({ ...vote, voteBit: vote.votebit, receipt: '' })),
    lacksReceipts: true,
    start: start?.vote,
    eligible: eligible.length > 0 ? TicketTable.of(TicketList.of(eligible)) : 'noSnapshot',
  };
  const ticketIds = castvotes.map(({ ticket }) => ticket);
  if (ticketIds.length > 0) checkFileVotes(context, [ballot], findTickets(context, ticketIds));
  return [
    proposalStatement(context),
    statement(
      'Not covered',
      "a vote's ticket and choice until voteSigner is verified, the list of eligible tickets, which is the file's own, heights, and whether any vote is missing",
    ),
    statement('Server key', 'none was used: this reply holds no receipts'),
  ];
}

/** Far more versions than any proposal had. */
const MOST_VERSIONS = 100;

/** From 2020 an admin also signed the proposal's version and the vote's type, which the reply omits. */
function checkStart(
  context: ProposalContext,
  { publickey: publicKey, signature, vote }: z.output<typeof startShape>,
): void {
  const { quorumpercentage: quorumPercentage, passpercentage: passPercentage } = vote;
  const start = { ...vote, publicKey, signature, quorumPercentage, passPercentage };
  const laterForms = Array.from({ length: MOST_VERSIONS }, (_, i) => i + 1).flatMap(
    (proposalVersion) =>
      (['standard', 'runoff'] as const).map((type): VoteStart => ({
        ...start,
        structVersion: 2,
        proposalVersion,
        type,
      })),
  );
  if (verifySignedText(context.engine, start, vote.token)) {
    noteUnsignedParameters(context.ledger, context.place);
  }
  const messages = [vote.token, ...laterForms.map(voteStartText)];
  checkUserSignature(context, 'voteStart', 'the vote start', start, messages);
}
