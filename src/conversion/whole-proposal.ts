/** A proposal as `import` writes it and `compare` expects it: with every version, link and signature. */
import { isDeepStrictEqual } from 'node:util';
import { FormatError } from '../findings/errors.js';
import { quote, shortToken } from '../findings/text.js';
import type { VerifiedProposal } from '../governance/verified-proposal.js';
import type { Version } from '../legacy/model.js';
import { attachments, metadataFiles, piMetadata } from '../tstore/pi.js';
import { userMetadata, v2File } from '../tstore/record.js';
import type { AuthDetails, File, V2Record } from '../tstore/shapes.js';
import { v2Token } from '../tstore/token.js';
import { authDetails } from '../tstore/votes.js';
import { importedComments } from './comments.js';
import type { ConvertedParts, Warn } from './shapes.js';
import { importedVoting } from './voting.js';

export interface WholeProposal extends ConvertedParts {
  /** The latest version's files, and those from which today's site takes the name and the links. */
  siteFiles: File[];
  authorizations: AuthDetails[];
}

/** Throws a FormatError for a proposal that politeiad cannot hold in any form. */
export function wholeProposal(
  proposal: VerifiedProposal,
  isImported: (token: string) => boolean,
  warn: Warn,
): WholeProposal {
  const latest = proposal.versions.at(-1);
  if (!latest?.record) throw new FormatError('its metadata cannot be read');
  const linkby = proposal.linkBy || undefined;
  const linkto = proposal.linkTo && isImported(proposal.linkTo) ? proposal.linkTo : undefined;
  if (proposal.linkTo && !linkto) {
    const message = `the link to RFP ${shortToken(proposal.linkTo)} is left out, as that is not imported`;
    warn('convert.dropped', { path: proposal.token }, message);
  }
  const links = linkby || linkto ? { linkby, linkto } : null;
  const isRunoff = proposal.voting?.start.type === 'runoff';
  const { AuthDetails, VoteDetails } = importedVoting(
    proposal,
    isRunoff ? linkto : undefined,
    warn,
  );
  const { CommentAdds, CommentDels, CommentVotes } = importedComments(proposal, warn);
  const authors = new Map(CommentAdds.map(({ commentid, userid }) => [commentid, userid]));
  const token = v2Token(proposal.token);
  return {
    UserMetadata: userMetadata(proposal, latest),
    VoteMetadata: links,
    siteFiles: [
      ...authorsFiles(latest, warn),
      ...metadataFiles(proposal.token, piMetadata(proposal.name), links),
    ],
    CommentAdds,
    CommentDels: CommentDels.map((del) => ({ ...del, userid: authors.get(del.commentid) ?? '' })),
    CommentVotes,
    AuthDetails,
    authorizations: standingAuthorizations(proposal, AuthDetails !== null, warn),
    VoteDetails: VoteDetails && {
      ...VoteDetails,
      params: {
        ...VoteDetails.params,
        token,
        parent: VoteDetails.params.parent && v2Token(VoteDetails.params.parent),
      },
      signature: proposal.voting?.start.signature ?? '',
    },
  };
}

export function authorsFiles({ payload }: Version, warn: Warn): File[] {
  return attachments(payload).map(({ file: { name: original, path, bytes }, name }) => {
    if (name !== original) {
      const message = `the attachment is renamed ${quote(name)}, as tstore reserves its name`;
      warn('convert.changed', { path }, message);
    }
    return v2File({ name, bytes });
  });
}

/** An edit voided an authorization, but politeiad goes by the last one, whatever its version. */
function standingAuthorizations(
  { authorizations, token }: VerifiedProposal,
  hasCurrent: boolean,
  warn: Warn,
): AuthDetails[] {
  const end = hasCurrent
    ? authorizations.length
    : authorizations.findLastIndex(({ action }) => action === 'revoke') + 1;
  if (end < authorizations.length) {
    const message =
      'an authorization that an edit voided is left out, as politeiad would let it stand';
    warn('convert.dropped', { path: token }, message);
  }
  return authorizations.slice(0, end).map(authDetails);
}

/** A tree takes a value once. The last authorization decides, so of equal ones the last is kept. */
export function lastOfEqual<T>(authorizations: readonly T[]): T[] {
  return authorizations.filter(
    (each, i) => !authorizations.slice(i + 1).some((later) => isDeepStrictEqual(each, later)),
  );
}

/** politeiad refuses a later save of a record with a stream 0, so the old stream 0 gets this id. */
const GENERAL_STREAM = 100;

export function storedStreams({ metadata }: Pick<V2Record, 'metadata'>): V2Record['metadata'] {
  return metadata
    .filter(({ payload }) => payload !== '')
    .map((stream) => ({ ...stream, streamid: stream.streamid || GENERAL_STREAM }));
}
