/** Changes records and comments to suit politeiawww's clients. A changed record does not verify. */
import * as Pi from '../../tstore/pi.js';
import type { ReadComment, ReadRecord } from '../../tstore/read-shapes.js';
import { STATUS, VOTE_TYPE, type File } from '../../tstore/shapes.js';
import { nameInGeneral } from '../../tstore/streams.js';
import { authorsMetadata, type ServedProposal } from './catalog.js';

/** `record` must come from `servedRecord`, so that a censored one gets no name and no links. */
export function filesForPi(proposal: ServedProposal, record: ReadRecord): File[] {
  const own = authorsMetadata(record);
  // The votes file is long, so it is read only for a submission, whose link depends on its vote type.
  const params = own?.linkTo ? proposal.terms().details?.params : undefined;
  const links = Pi.voteMetadata({
    linkBy: own?.linkBy,
    linkTo: own?.linkTo,
    isRunoff: params && params.type === VOTE_TYPE.runoff,
    isAbandoned: proposal.latest().status === STATUS.archived,
  });
  const metadata = Pi.piMetadata(own?.name ?? nameInGeneral(record) ?? '');
  return [
    ...Pi.attachments(record.files).map(({ file, name }) => ({ ...file, name })),
    ...Pi.metadataFiles(proposal.legacyToken, metadata, links),
  ];
}

/**
 * Clients do not show `legacyparentid`, so any text in it moves to the start of the comment. The
 * two were signed as one run of text, which is unchanged, so `check` still verifies the signature.
 */
export function commentForPi(comment: ReadComment): ReadComment {
  const text = Pi.textInParentId(comment.legacyparentid ?? '');
  return text ? { ...comment, legacyparentid: '', comment: text + comment.comment } : comment;
}
