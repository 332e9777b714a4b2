/** A bundle of a vote: its authorizations, its start and its ballot. */
import * as z from 'zod';
import { findTransactions } from '../../../archive/evidence/transactions.js';
import { noteUnsignedParameters } from '../../../checks/vote/start.js';
import { verifySignedText } from '../../../crypto/engine.js';
import { sha256Hex } from '../../../crypto/hash.js';
import { FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { goJson } from '../../../io/go-json.js';
import { decode, struct } from '../../../io/shape.js';
import type { VoteStart } from '../../../legacy/model.js';
import { authorizationText, voteStartText } from '../../../legacy/signed-texts.js';
import * as Read from '../../../tstore/read-shapes.js';
import { VOTE_TYPE } from '../../../tstore/shapes.js';
import { checkVoteSigner } from '../cast-vote.js';
import { checkOneToken, isLegacyToken, type ForeignContext } from './context.js';
import { checkUserSignature, ServerKey, voteSignatureWatch } from './signatures.js';
import { isOnNetwork } from './signed-message.js';
import { countAsRemoved, IMPORTED, isBlanked, unpinOldKey } from './tstore-era.js';

const bundleShape = struct({
  auths: Read.goList(Read.authShape),
  details: Read.voteDetailsShape.nullish(),
  votes: Read.goList(Read.castVoteShape),
  serverpublickey: z.string().optional(),
});
type Bundle = z.output<typeof bundleShape>;

export function checkVotesBundle(context: ForeignContext, json: unknown): Statement[] {
  const bundle = decode(bundleShape, json);
  const { auths, details, votes } = bundle;
  const entries = [
    ...auths,
    ...(details ? [{ ...details, token: details.params.token }] : []),
    ...votes,
  ];
  const tokens = entries.map(({ token }) => token);
  const advice = unpinOldKey(context, tokens);
  const key = new ServerKey(context, bundle.serverpublickey);
  // Only finished votes were imported, so nothing in one is signed.
  const isImported = entries.length > 0 && entries.every(isBlanked);
  if (isImported) {
    countAsRemoved(context, ['authorization'], auths.length);
    countAsRemoved(context, ['voteStart'], details ? 1 : 0);
    countAsRemoved(context, ['voteSigner', 'eligibility'], votes.length);
    countAsRemoved(context, ['receipt'], entries.length);
  } else checkEntries(context, bundle, key);
  return [
    checkOneToken(context, tokens),
    ...(isImported ? [IMPORTED] : []),
    statement(
      'Not covered',
      "the list of eligible tickets, which is the file's own, heights, times, and whether any vote is missing",
    ),
    key.statement,
    ...advice,
  ];
}

function checkEntries(context: ForeignContext, bundle: Bundle, key: ServerKey): void {
  const { auths, details } = bundle;
  auths.forEach((auth, i) => {
    const { token, version, action } = auth;
    const unsigned = auth.legacyunsignedaction && isLegacyToken(token) && action === 'authorize';
    const subject = `authorization ${i + 1}`;
    checkUserSignature(context, 'authorization', subject, auth, [
      authorizationText(token, version, unsigned ? undefined : action),
    ]);
    key.checkReceipt(subject, auth);
  });
  if (details) checkStart(context, details, key);
  checkBallot(context, bundle, key);
}

function checkStart(context: ForeignContext, details: Read.ReadVoteDetails, key: ServerKey): void {
  const { params, publickey: publicKey, signature } = details;
  if (!isLegacyToken(params.token)) {
    const text = sha256Hex(goJson({ ...params, parent: params.parent || undefined }));
    checkUserSignature(context, 'voteStart', 'the vote start', details, [text]);
    return key.checkReceipt('the vote start', details, details.startblockhash);
  }
  // The bundle does not say which of the two old forms was signed, and neither had a receipt.
  const start = legacyStart(details);
  const tokenOnly = verifySignedText(context.engine, { publicKey, signature }, params.token);
  if (tokenOnly) noteUnsignedParameters(context.ledger, context.place);
  const text = tokenOnly ? params.token : voteStartText(start);
  checkUserSignature(context, 'voteStart', 'the vote start', details, [text]);
  if (details.receipt !== '') key.checkReceipt('the vote start', details, details.startblockhash);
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
    options: params.options.map(({ id, description, bit }) => ({ id, description, bits: bit })),
  };
}

function checkBallot(context: ForeignContext, { details, votes }: Bundle, key: ServerKey): void {
  const { ledger, place, options } = context;
  const [first] = votes;
  if (!first || !isOnNetwork(context, first.address)) return;
  const tickets = findTransactions(
    options.evidence,
    votes.map(({ ticket }) => ticket),
  );
  const absent = options.evidence === undefined ? 'noEvidence' : 'notInEvidence';
  const eligible = details && new Set(details.eligibletickets);
  const seen = new Set<string>();
  const noteSignature = voteSignatureWatch(ledger);
  for (const vote of votes) {
    const { token, ticket, votebit: voteBit } = vote;
    checkVoteSigner(
      { ...context, token },
      { ...vote, voteBit },
      tickets.get(ticket) ?? absent,
      place,
    );
    key.checkReceipt(`the vote of ticket ${ticket}`, vote);
    if (seen.has(ticket)) ledger.report('bundle.invalid', place, `ticket ${ticket} votes twice`);
    seen.add(ticket);
    noteSignature(vote.signature, `the vote of ticket ${ticket}`, place);
    if (!eligible) ledger.unverifiable('eligibility', 'noSnapshot');
    else {
      const message = `ticket ${ticket} is not among the eligible tickets`;
      ledger.judge('eligibility', eligible.has(ticket), {
        code: 'vote.ineligible',
        ...place,
        message,
      });
    }
    if (details && !isOption(details, voteBit)) {
      ledger.report('vote.invalidBit', place, `no option has the vote bit ${quote(voteBit)}`);
    }
  }
}

/** By its value, as both servers accepted it. */
function isOption({ params }: Read.ReadVoteDetails, voteBit: string): boolean {
  const value = /^[0-9a-f]+$/i.test(voteBit) ? BigInt(`0x${voteBit}`) : 0n;
  return (
    value > 0n && (params.mask & value) === value && params.options.some(({ bit }) => bit === value)
  );
}
