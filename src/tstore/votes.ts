/** Authorizations, the vote's start and its ballot as v2 objects. */
import { MARK } from '../checks/vote/ballot.js';
import { addressAt } from '../checks/vote/signatures.js';
import type { Network } from '../decred/networks.js';
import type * as Verified from '../governance/verified-proposal.js';
import { goJson } from '../io/go-json.js';
import { linesOf, parseBallotLine } from '../legacy/journal.js';
import type { CastVote } from '../legacy/model.js';
import { readUsualVote } from '../legacy/usual-vote.js';
import { VOTE_TYPE, type AuthDetails, type CastVoteDetails, type VoteDetails } from './shapes.js';
import { v2Token } from './token.js';

export function authDetails(authorization: Verified.VerifiedAuthorization): AuthDetails {
  const { token, version, action, publicKey, signature, timestamp, receipt } = authorization;
  const details = { token, version, action, publickey: publicKey, signature, timestamp, receipt };
  return authorization.signsAction ? details : { ...details, legacyunsignedaction: true };
}

/** The last field of the vote's details. It is JSON already, so 41,000 tickets need not become strings. */
export function* eligibleTicketsField(
  proposal: Verified.VerifiedProposal,
): Generator<Uint8Array | string> {
  yield ',"eligibletickets":[';
  yield proposal.voting?.snapshot?.tickets.json ?? ']';
}

export function ticketsFieldOf(proposal: Verified.VerifiedProposal): Buffer {
  return Buffer.concat([...eligibleTicketsField(proposal)].map((piece) => Buffer.from(piece)));
}

export function detailsBeforeTickets(
  proposal: Verified.VerifiedProposal,
): Omit<VoteDetails, 'eligibletickets'> | undefined {
  if (!proposal.voting) return undefined;
  const { start, snapshot, version } = proposal.voting;
  const rfp = start.type === 'runoff' ? proposal.linkTo : undefined;
  return {
    params: {
      token: start.token,
      version,
      type: VOTE_TYPE[start.type],
      mask: start.mask,
      duration: start.duration,
      quorumpercentage: start.quorumPercentage,
      passpercentage: start.passPercentage,
      options: start.options.map(({ id, description, bits }) => ({ id, description, bit: bits })),
      parent: rfp && v2Token(rfp),
    },
    publickey: start.publicKey,
    signature: start.signature,
    // The old server gave no receipt for the start of a vote.
    receipt: '',
    startblockheight: snapshot?.startHeight ?? 0,
    startblockhash: snapshot?.startHash ?? '',
    endblockheight: snapshot?.endHeight ?? 0,
  };
}

type Cast = CastVote & Pick<Verified.VerifiedVote, 'address' | 'time'>;

export function castVoteDetails(vote: Cast): CastVoteDetails {
  const { token, ticket, voteBit, signature, address, receipt, time } = vote;
  return { token, ticket, votebit: voteBit, signature, address, receipt, timestamp: time };
}

/** A run of ballot lines, with an entry in each column for each line. */
export interface CastBatch {
  bytes: Uint8Array;
  signatures: Uint8Array;
  marks: Uint8Array;
  times: Float64Array;
}

/** The votes as JSON, each after a comma and `gap`. A ticket's repeated votes are left out. */
export function castVotesText(batch: CastBatch, network: Network, gap = '\n'): string {
  let text = '';
  let row = -1;
  for (const line of linesOf(batch.bytes)) {
    if (!((batch.marks[++row] ?? 0) & MARK.first)) continue;
    const address = addressAt(batch.signatures, row, network);
    const time = batch.times[row] ?? 0;
    const usual = readUsualVote(batch.bytes, line);
    const json = usual
      ? hexVoteJson(usual, address, time)
      : JSON.stringify(castVoteDetails({ ...parseBallotLine(batch.bytes, line), address, time }));
    text += `,${gap}${json}`;
  }
  return text;
}

/** `castVoteDetails` as JSON, for a vote that has nothing to escape. It halves the cost of a vote. */
function hexVoteJson(vote: CastVote, address: string, time: number): string {
  return (
    `{"token":"${vote.token}","ticket":"${vote.ticket}","votebit":"${vote.voteBit}",` +
    `"signature":"${vote.signature}","address":"${address}","receipt":"${vote.receipt}",` +
    `"timestamp":${time}}`
  );
}

/** Yields the bundle in pieces, one vote to a line, so that a large ballot is never whole in memory. */
export async function* votesBundle(
  proposal: Verified.VerifiedProposal,
  castVotes: AsyncIterable<Uint8Array>,
  serverKey: string,
): AsyncGenerator<Uint8Array | string> {
  const details = detailsBeforeTickets(proposal);
  yield `{"auths":${goJson(proposal.authorizations.map(authDetails))},`;
  if (details) {
    yield `\n"details":${goJson(details).slice(0, -'}'.length)}`;
    yield* eligibleTicketsField(proposal);
    yield '},';
  }
  yield '\n"votes":';
  yield* listOfVotes(castVotes, '[]');
  yield `,\n"serverpublickey":${goJson(serverKey)}}\n`;
}

/** Joins the pieces that `castVotesText` made. */
export async function* listOfVotes(
  castVotes: AsyncIterable<Uint8Array>,
  empty: '[]' | 'null',
): AsyncGenerator<Uint8Array | string> {
  let isFirst = true;
  for await (const piece of castVotes) {
    if (piece.length === 0) continue;
    if (isFirst) yield '[';
    yield isFirst ? piece.subarray(','.length) : piece;
    isFirst = false;
  }
  yield isFirst ? empty : ']';
}
