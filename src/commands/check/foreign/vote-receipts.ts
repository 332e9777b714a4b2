/**
 * The server's replies to cast votes, alone or in politeiavoter's journals. Its `success.json` has
 * the replies, and its `work.json` the votes. See `jsonLog` in
 * https://github.com/decred/politeia/blob/26def75a/politeiawww/cmd/politeiavoter/politeiavoter.go.
 */
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { checkReceipt, isReceiptValid } from '../../../checks/context.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { decode, hex64, struct } from '../../../io/shape.js';
import { goList } from '../../../tstore/read-shapes.js';
import { keyStatement, type FileContext } from '../file-context.js';
import { noteRead } from '../unread.js';
import type { FileVote } from '../votes.js';
import { fieldsOf, refuseMalformedTokens } from './context.js';
import { checkLooseVotes } from './journal-lines.js';

const text = z.string();
/** The length tells a vote's signature from the other texts that the server's key signed. */
const voteSignature = text.regex(/^(?:[0-9a-f]{130})?$/i, "expected a vote's signature");
const oldReplyShape = struct({ clientsignature: voteSignature, signature: text });
const oldEntryShape = struct({ ticket: hex64, receipt: oldReplyShape });
const replyShape = struct({ ticket: hex64, receipt: text });
const workShape = z.array(
  struct({ vote: struct({ token: text, ticket: hex64, votebit: text, signature: voteSignature }) }),
);
const fileShape = struct({ receipts: goList(z.unknown()) });

interface Reply {
  ticket?: string;
  /** The vote's signature. Today's reply does not repeat it. */
  signature?: string;
  /** Empty if the server refused the vote. */
  receipt: string;
}

/** The journals also hold times, and notes of requests that failed. */
function isReply(entry: unknown): boolean {
  return 'receipt' in fieldsOf(entry) || 'clientsignature' in fieldsOf(entry);
}

function replyOf(entry: unknown): Reply {
  const { receipt } = fieldsOf(entry);
  if (typeof receipt === 'string') return decode(replyShape, entry);
  const old =
    receipt === undefined
      ? { receipt: decode(oldReplyShape, entry) }
      : decode(oldEntryShape, entry);
  return { ...old, signature: old.receipt.clientsignature, receipt: old.receipt.signature };
}

export function checkVoteReceipts(context: FileContext, json: unknown): Statement[] {
  const { ledger, place, usedPins } = context;
  const entries = decode(fileShape, json).receipts;
  const plannedByTicket = new Map<string | undefined, Omit<FileVote, 'receipt'>[]>();
  for (const { vote } of decode(workShape, entries.filter(Array.isArray).flat())) {
    refuseMalformedTokens([vote.token]);
    const others = plannedByTicket.get(vote.ticket) ?? [];
    plannedByTicket.set(vote.ticket, [...others, { ...vote, voteBit: vote.votebit }]);
  }
  const votes: FileVote[] = [];
  const replies = entries.filter(isReply).map(replyOf);
  for (const [i, { ticket, signature, receipt }] of replies.entries()) {
    // A ticket is planned again in each run, perhaps with another choice.
    const planned = plannedByTicket.get(ticket) ?? [];
    const vote =
      signature === undefined
        ? (planned.find((each) => isReceiptValid(context, { ...each, receipt })) ?? planned.at(-1))
        : planned.find((each) => each.signature === signature);
    noteRead(context, signature, vote && receipt ? undefined : receipt);
    const copies = planned.filter((each) => each !== vote && isDeepStrictEqual(each, vote));
    for (const copy of copies) noteRead(context, copy.signature);
    if (receipt === '') ledger.unverifiable('receipt', 'noReceipt');
    else if (vote) votes.push({ ...vote, receipt });
    else if (signature === undefined) ledger.unverifiable('receipt', 'noVoteSignature');
    else checkReceipt({ ...context, token: '' }, { signature, receipt }, place, `reply ${i + 1}`);
  }
  // The key pin counts as used even if no receipt fits it, because the result then warns of that.
  if (replies.length > 0) usedPins.add('serverKey');
  return [
    ...checkLooseVotes(context, votes),
    statement(
      'Not covered',
      `times, whether a vote counted, and its proposal, ticket and choice until voteSigner is verified${votes.length > 0 ? '' : "; for that, put politeiavoter's work.json in the same file"}`,
    ),
    keyStatement(context),
  ];
}
