/** Authorizations, the vote's start and its ballot as v2 objects. */
import { encodeAddress } from '../decred/address.js';
import type { Network } from '../decred/networks.js';
import type * as Verified from '../governance/verified-proposal.js';
import { goJson } from '../legacy/go-json.js';
import { linesOf, parseBallotLine } from '../legacy/journal.js';
import type { CastVote } from '../legacy/model.js';
import { MARK } from '../verify/vote/ballot.js';
import { signerAt } from '../verify/vote/signatures.js';
import { VOTE_TYPE, type AuthDetails, type CastVoteDetails, type VoteDetails } from './shapes.js';
import { v2Token } from './token.js';

export function authDetails(authorization: Verified.VerifiedAuthorization): AuthDetails {
  const { token, version, action, publicKey, signature, timestamp, receipt } = authorization;
  const details = { token, version, action, publickey: publicKey, signature, timestamp, receipt };
  return authorization.signsAction ? details : { ...details, legacyunsignedaction: true };
}

export function voteDetails(proposal: Verified.VerifiedProposal): VoteDetails | undefined {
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
    // The old server gave none.
    receipt: '',
    startblockheight: snapshot?.startHeight ?? 0,
    startblockhash: snapshot?.startHash ?? '',
    endblockheight: snapshot?.endHeight ?? 0,
    eligibletickets: snapshot?.eligibleTickets ?? [],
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

/** Each vote behind a comma and a newline. A ticket's repeated votes are left out. */
export function castVotesText(batch: CastBatch, network: Network): string {
  let text = '';
  let row = -1;
  for (const line of linesOf(batch.bytes)) {
    if (!((batch.marks[++row] ?? 0) & MARK.first)) continue;
    const { token, ticket, voteBit, signature, receipt } = parseBallotLine(batch.bytes, line);
    const signer = signerAt(batch.signatures, row);
    const address = signer ? encodeAddress(signer, network) : '';
    const time = batch.times[row] ?? 0;
    const vote = castVoteDetails({ token, ticket, voteBit, signature, receipt, address, time });
    text += `,\n${JSON.stringify(vote)}`;
  }
  return text;
}

/** In pieces, a vote to a line: a large ballot is never whole in memory. */
export async function* votesBundle(
  proposal: Verified.VerifiedProposal,
  castVotes: AsyncIterable<Uint8Array>,
  serverKey: string,
): AsyncGenerator<Uint8Array | string> {
  const details = voteDetails(proposal);
  yield `{"auths":${goJson(proposal.authorizations.map(authDetails))},`;
  if (details) yield `\n"details":${goJson(details)},`;
  yield '\n"votes":[';
  let isFirst = true;
  for await (const piece of castVotes) {
    yield isFirst ? piece.subarray(','.length) : piece;
    if (piece.length > 0) isFirst = false;
  }
  yield `],\n"serverpublickey":${goJson(serverKey)}}\n`;
}
