/** A bundle of a vote: its authorizations, its start and its ballot. */
import * as z from 'zod';
import { checkReceipt } from '../../../checks/context.js';
import { checkAuthorizationEntry } from '../../../checks/vote/authorization.js';
import { noteUnsignedParameters } from '../../../checks/vote/start.js';
import { TicketTable } from '../../../checks/vote/ticket-table.js';
import { verifySignedText } from '../../../crypto/engine.js';
import { sha256Hex } from '../../../crypto/hash.js';
import { FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { goJson } from '../../../io/go-json.js';
import { decode, struct } from '../../../io/shape.js';
import type { VoteStart } from '../../../legacy/model.js';
import { voteStartText } from '../../../legacy/signed-texts.js';
import { TicketList } from '../../../legacy/ticket-list.js';
import * as Read from '../../../tstore/read-shapes.js';
import { VOTE_TYPE } from '../../../tstore/shapes.js';
import { checkUserSignature, isLegacyToken, noteSignatureUse } from '../entries.js';
import { findTickets, type FileContext, type ProposalContext } from '../file-context.js';
import { noteRead } from '../unread.js';
import { checkFileVotes, type FileBallot } from '../votes.js';
import { proposalContext, proposalStatement } from './context.js';
import { areImported, countAsRemoved, IMPORTED } from './imported.js';
import { keyStatements, withNamedKey } from './server-key.js';
import { isOnNetwork } from './signed-message.js';

const bundleShape = struct({
  auths: Read.goList(Read.authShape),
  details: Read.voteDetailsShape.nullish(),
  votes: Read.goList(Read.castVoteShape),
  serverpublickey: z.string().optional(),
});
type Bundle = z.output<typeof bundleShape>;

export function checkVotesBundle(file: FileContext, json: unknown): Statement[] {
  const bundle = decode(bundleShape, json);
  const { auths, details, votes } = bundle;
  const starts = details ? [{ ...details, token: details.params.token }] : [];
  const entries = [...auths, ...starts, ...votes];
  const tokens = entries.map(({ token }) => token);
  const context = withNamedKey(proposalContext(file, tokens), bundle.serverpublickey);
  const isImported = areImported(entries);
  if (isImported) {
    countAsRemoved(context, auths, ['authorization', 'receipt']);
    countAsRemoved(context, starts, ['voteStart', 'receipt']);
    countAsRemoved(context, votes, ['voteSigner', 'eligibility', 'receipt']);
  } else {
    auths.forEach((auth, i) => checkAuth(context, auth, `authorization ${i + 1}`));
    if (details) checkStart(context, details);
    checkBallot(context, bundle);
  }
  return [
    proposalStatement(context),
    ...(isImported ? [IMPORTED] : []),
    statement(
      'Not covered',
      "the list of eligible tickets, which is the file's own, heights, times, and whether any vote is missing",
    ),
    ...keyStatements(context),
  ];
}

function checkAuth(context: ProposalContext, auth: Bundle['auths'][number], subject: string): void {
  const { token, action, legacyunsignedaction } = auth;
  const signsAction = !(legacyunsignedaction && isLegacyToken(token) && action === 'authorize');
  const entry = { ...auth, publicKey: auth.publickey, signsAction };
  const verdicts = checkAuthorizationEntry(context, entry, context.place, subject);
  noteSignatureUse(context, 'authorization', entry, verdicts);
}

function checkStart(context: ProposalContext, details: Read.ReadVoteDetails): void {
  const { params, publickey: publicKey, signature, receipt, startblockhash } = details;
  const { token } = params;
  const entry = { token, publicKey, signature };
  const isLegacy = isLegacyToken(token);
  let text: string;
  if (!isLegacy) text = sha256Hex(goJson({ ...params, parent: params.parent || undefined }));
  // The bundle does not say which of the old server's two forms was signed.
  else if (verifySignedText(context.engine, entry, token)) {
    text = token;
    noteUnsignedParameters(context.ledger, context.place);
  } else text = voteStartText(legacyStart(details));
  checkUserSignature(context, 'voteStart', 'the vote start', entry, [text]);
  // The old server gave a vote start no receipt. tstore's also covers the start block.
  if (isLegacy && receipt === '') return;
  const receipted = { signature: signature + startblockhash, receipt };
  noteRead(context, receipt);
  checkReceipt(context, receipted, context.place, 'the vote start');
}

function legacyStart({ params, publickey, signature }: Read.ReadVoteDetails): VoteStart {
  if (!Object.values<number>(VOTE_TYPE).includes(params.type)) {
    throw new FormatError(`details.params.type: there is no vote type ${params.type}`);
  }
  return {
    structVersion: 2,
    publicKey: publickey,
    signature,
    token: params.token,
    proposalVersion: params.version,
    type: params.type === VOTE_TYPE.runoff ? 'runoff' : 'standard',
    mask: params.mask,
    duration: params.duration,
    quorumPercentage: params.quorumpercentage,
    passPercentage: params.passpercentage,
    options: Read.legacyOptionsOf(params),
  };
}

function checkBallot(context: ProposalContext, { details, votes }: Bundle): void {
  const [first] = votes;
  if (!first || !isOnNetwork(context, first.address)) return;
  const ballot: FileBallot = {
    token: context.token,
    votes: votes.map((vote) => ({ ...vote, voteBit: vote.votebit })),
    start: details
      ? { mask: details.params.mask, options: Read.legacyOptionsOf(details.params) }
      : undefined,
    eligible: details ? TicketTable.of(TicketList.of(details.eligibletickets)) : 'noSnapshot',
  };
  const tickets = findTickets(
    context,
    votes.map(({ ticket }) => ticket),
  );
  checkFileVotes(context, [ballot], tickets);
}
