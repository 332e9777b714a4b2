/** A proposal's latest version as the importer's record. */
import { FormatError } from '../../../findings/errors.js';
import { countOf, quote, shortToken } from '../../../findings/text.js';
import type { VerifiedProposal } from '../../../governance/verified-proposal.js';
import { METADATA_FILE, STREAM, streamPath } from '../../../legacy/layout.js';
import type { RecordStatus, Version } from '../../../legacy/model.js';
import { statusChangeMetadata, userMetadata, v2File } from '../../../tstore/record.js';
import { STATE, STATUS, type File, type StatusChangeMetadata } from '../../../tstore/shapes.js';
import type { ImportedRecord, Warn } from './shapes.js';

/** tstore reads a file of this name as the record's links, whoever wrote it. */
const VOTE_METADATA_FILE = 'votemetadata.json';

/** Throws a FormatError for a proposal that the importer cannot take in any form. */
export function importedRecord(proposal: VerifiedProposal, warn: Warn): ImportedRecord {
  const latest = proposal.versions.at(-1);
  if (!latest?.record || !latest.general) throw new FormatError('its metadata cannot be read');
  const { iteration, status, timestamp, merkle } = latest.record;
  if (status !== 'public' && status !== 'archived') {
    throw new FormatError(`it is ${status}, and the importer takes only public and archived ones`);
  }
  return {
    RecordMetadata: {
      token: proposal.token,
      version: latest.number,
      iteration,
      state: STATE.vetted,
      status: STATUS[status],
      timestamp,
      merkle,
    },
    Files: files(latest, warn),
    ProposalMetadata: { name: proposal.name, amount: 0, startdate: 0, enddate: 0, domain: '' },
    VoteMetadata: links(proposal, latest, warn),
    UserMetadata: userMetadata(proposal, latest),
    StatusChanges: statusChanges(proposal, latest, warn),
  };
}

function files({ payload }: Version, warn: Warn): File[] {
  const kept = payload.filter(({ name }) => name !== METADATA_FILE);
  return kept.map(({ name: original, path, bytes }) => {
    let name = original;
    if (name === VOTE_METADATA_FILE) {
      while (kept.some((file) => file.name === name)) name = `legacy-${name}`;
      const message = `the attachment is renamed ${quote(name)}, as tstore reserves its name`;
      warn('convert.changed', { path }, message);
    }
    return v2File({ name, bytes });
  });
}

/** The importer takes the first entry as publication and the second as abandonment, unread. */
function statusChanges(
  proposal: VerifiedProposal,
  latest: Version,
  warn: Warn,
): StatusChangeMetadata[] {
  const due: RecordStatus[] = proposal.status === 'archived' ? ['public', 'archived'] : ['public'];
  const kept = due.map((status) => {
    const change = proposal.statusChanges.find((found) => found.status === status);
    if (!change) throw new FormatError(`no status change made it ${status}`);
    return statusChangeMetadata(proposal.token, { ...change, version: latest.number });
  });
  const others = proposal.statusChanges.length - kept.length;
  if (others > 0) {
    const message = `the importer has no place for ${countOf(others, 'further status change')}`;
    warn('convert.dropped', { path: streamPath(latest.folder, STREAM.statusChanges) }, message);
  }
  return kept;
}

function links(
  proposal: VerifiedProposal,
  latest: Version,
  warn: Warn,
): ImportedRecord['VoteMetadata'] {
  const linkby = proposal.linkBy || undefined;
  let linkto = proposal.linkTo || undefined;
  const obstacle = linkto && obstacleToLink(proposal);
  if (linkto && obstacle) {
    const message = `the link to RFP ${shortToken(linkto)} is left out: ${obstacle}`;
    warn('convert.dropped', { path: `${latest.folder}/payload/${METADATA_FILE}` }, message);
    linkto = undefined;
  }
  return linkby || linkto ? { linkby, linkto } : null;
}

/** The importer enters whatever has a link into its RFP's runoff. */
function obstacleToLink({ voting, status, linkBy }: VerifiedProposal): string | undefined {
  if (!voting) return 'the importer crashes on a submission that had no vote';
  if (voting.start.type !== 'runoff') return 'its vote was no part of the runoff';
  if (status === 'archived') return 'politeiad would let an abandoned submission win the runoff';
  return linkBy ? 'the importer cannot link a proposal that is an RFP itself' : undefined;
}
