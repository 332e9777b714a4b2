/**
 * What the old server's users signed. The parts are joined with no separator.
 * https://github.com/decred/politeia/blob/51a60c45/politeiawww/api/www/v1/v1.go
 */
import { sha256Hex } from '../crypto/hash.js';
import { goJson } from '../io/go-json.js';
import type { CensorEntry, CommentEntry, LikeEntry, VoteStart } from './model.js';

export type DiscussionClaim =
  | Pick<CommentEntry, 'kind' | 'token' | 'parentId' | 'text'>
  | (Pick<LikeEntry, 'kind' | 'token' | 'commentId'> & { vote: number })
  | Pick<CensorEntry, 'kind' | 'token' | 'commentId' | 'reason'>;

/** The texts that the entry's signature may cover. It must fit one of them. */
export function discussionTexts(entry: DiscussionClaim): string[] {
  const { token } = entry;
  if (entry.kind === 'like') return [`${token}${entry.commentId}${entry.vote}`];
  if (entry.kind === 'censor') return [`${token}${entry.commentId}${entry.reason}`];
  // The server stored an empty parent id as "0" after it had checked the signature.
  const parents = entry.parentId === '0' ? ['0', ''] : [entry.parentId];
  return parents.map((parent) => token + parent + entry.text);
}

export function statusChangeText(token: string, statusNumber: number, reason: string): string {
  return `${token}${statusNumber}${reason}`;
}

/** The earliest authorizations signed no action. Today's Politeia signs the same text. */
export function authorizationText(token: string, version: number, action = ''): string {
  return `${token}${version}${action}`;
}

export function voteStartText(start: VoteStart): string {
  return start.structVersion === 1 ? start.token : sha256Hex(voteJson(start));
}

/** The vote's parameters as the server wrote them. */
export function voteJson(start: VoteStart): string {
  return goJson({
    token: start.token,
    ...(start.structVersion === 2 && {
      proposalversion: start.proposalVersion,
      type: start.type === 'runoff' ? 2 : 1,
    }),
    mask: start.mask,
    duration: start.duration,
    quorumpercentage: start.quorumPercentage,
    passpercentage: start.passPercentage,
    options: start.options.map(({ id, description, bits }) => ({ id, description, bits })),
  });
}
