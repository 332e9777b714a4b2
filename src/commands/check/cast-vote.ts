/** One vote outside its ballot: who signed it, and whether that is the ticket's voter. */
import { checkToken, receiptHolds, recordReceipt, type Context } from '../../checks/context.js';
import { recoverVoter } from '../../checks/vote/signatures.js';
import { NO_SIGNER, wrongSigner } from '../../checks/vote/signers.js';
import { encodeAddress } from '../../decred/address.js';
import { ticketVoter } from '../../decred/ticket.js';
import type { Transaction } from '../../decred/transaction.js';
import type { Place } from '../../findings/catalogue.js';
import type { Reason } from '../../findings/checks.js';
import { statement, type Statement } from '../../findings/statement.js';
import { quote } from '../../findings/text.js';
import type { CastVote } from '../../legacy/model.js';

/** Gives the address that the signature recovers. A vote that states one must recover that one. */
export function checkVoteSigner(
  context: Context,
  vote: CastVote & { address?: string },
  ticket: Transaction | Reason,
  place: Place,
): string | undefined {
  const { ledger, network } = context;
  const signer = recoverVoter(context, vote);
  const address = signer && encodeAddress(signer, network);
  let fault = signer ? undefined : NO_SIGNER;
  if (signer && vote.address !== undefined && vote.address !== address) {
    const message = `the vote of ticket ${vote.ticket} is signed by ${address}, not by its address ${quote(vote.address)}`;
    fault = { code: 'vote.signature', message };
  } else if (signer && typeof ticket !== 'string') {
    fault = wrongSigner(signer, ticketVoter(ticket), network);
  }
  if (fault) ledger.failed('voteSigner', { ...fault, ...place });
  else if (typeof ticket === 'string') ledger.unverifiable('voteSigner', ticket);
  else ledger.verified('voteSigner');
  return address;
}

/** The vote of a proof. Gives what it shows, in words. */
export function checkVote(
  context: Context,
  vote: CastVote & { address?: string },
  ticket: Transaction | undefined,
  place: Place,
): Statement {
  checkToken(context, vote.token, place);
  recordReceipt(context, receiptHolds(context, vote), place);
  context.ledger.unverifiable('eligibility', 'notInProof');
  const address = checkVoteSigner(context, vote, ticket ?? 'noEvidence', place);
  const signer = address ? `; its signature gives ${address}` : '';
  return statement('Vote', `ticket ${vote.ticket}, vote bit ${quote(vote.voteBit)}${signer}`);
}
