/** Authorizations, the vote's start and its ballot as v2 objects. */
import type * as Verified from '../governance/verified-proposal.js';
import { goJson } from '../legacy/go-json.js';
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

export function castVoteDetails(vote: Verified.VerifiedVote): CastVoteDetails {
  const { token, ticket, voteBit, signature, address, receipt, time } = vote;
  return { token, ticket, votebit: voteBit, signature, address, receipt, timestamp: time };
}

/** In pieces, a vote to a line: a large ballot is never one string. Repeated votes are left out. */
export function* votesBundle(
  proposal: Verified.VerifiedProposal,
  serverKey: string,
): Generator<string> {
  const details = voteDetails(proposal);
  yield `{"auths":${goJson(proposal.authorizations.map(authDetails))},`;
  if (details) yield `\n"details":${goJson(details)},`;
  yield '\n"votes":[';
  let separator = '\n';
  for (const vote of proposal.votes()) {
    if (!vote.first) continue;
    yield separator + JSON.stringify(castVoteDetails(vote));
    separator = ',\n';
  }
  yield `],\n"serverpublickey":${goJson(serverKey)}}\n`;
}
