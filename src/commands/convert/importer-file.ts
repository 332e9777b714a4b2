/** One proposal as the file that `legacypoliteia import` reads. See docs/reference/convert.md. */
import { importedComments } from '../../conversion/comments.js';
import type { ImportedProposal, ImportedRecord, Warn } from '../../conversion/shapes.js';
import { importedVoting } from '../../conversion/voting.js';
import { authorsFiles } from '../../conversion/whole-proposal.js';
import { FormatError } from '../../findings/errors.js';
import { countOf, shortToken } from '../../findings/text.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { goJson } from '../../io/go-json.js';
import type { OutputFile } from '../../io/output-file.js';
import { METADATA_FILE, STREAM, streamPath } from '../../legacy/layout.js';
import type { RecordStatus, Version } from '../../legacy/model.js';
import { obstacleToLink, piMetadata, voteMetadata } from '../../tstore/pi.js';
import { statusChangeMetadata, userMetadata } from '../../tstore/record.js';
import { STATE, STATUS, type StatusChangeMetadata } from '../../tstore/shapes.js';
import { eligibleTicketsField, listOfVotes } from '../../tstore/votes.js';

export const IMPORTER_FILE = /^[0-9a-f]{64}\.json$/;

export function importerFileName(token: string): string {
  return `${token}.json`;
}

/** Throws a FormatError for a proposal that the importer cannot take in any form. */
export function importedProposal(proposal: VerifiedProposal, warn: Warn): ImportedProposal {
  const record = importedRecord(proposal, warn);
  return {
    ...record,
    ...importedComments(proposal, warn),
    ...importedVoting(proposal, record.VoteMetadata?.linkto, warn),
  };
}

/** Compact and with no last newline, as the Go tool writes it. */
export function importerFile(
  proposal: VerifiedProposal,
  imported: ImportedProposal,
  castVotes: () => AsyncIterable<Uint8Array>,
): OutputFile {
  return {
    path: importerFileName(proposal.token),
    async *content() {
      const { VoteDetails, ...before } = imported;
      yield `${goJson(before).slice(0, -'}'.length)},"VoteDetails":`;
      if (VoteDetails) {
        yield goJson(VoteDetails).slice(0, -'}'.length);
        yield* eligibleTicketsField(proposal);
        yield '},"CastVotes":';
        yield* listOfVotes(castVotes(), 'null');
      } else yield 'null,"CastVotes":null';
      // The importer passes over a key that it does not know.
      yield proposal.hasErrors ? ',"LegacyHasErrors":true}' : '}';
    },
  };
}

/** The latest version as the importer's record. Throws a FormatError if it cannot be one. */
function importedRecord(proposal: VerifiedProposal, warn: Warn): ImportedRecord {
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
    Files: authorsFiles(latest, warn),
    ProposalMetadata: piMetadata(proposal.name),
    VoteMetadata: links(proposal, latest, warn),
    UserMetadata: userMetadata(proposal, latest),
    StatusChanges: statusChanges(proposal, latest, warn),
  };
}

/** The importer takes the first change as publication and the second as abandonment, whatever they say. */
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
  const { linkBy, linkTo, voting, status } = proposal;
  const isRunoff = voting && voting.start.type === 'runoff';
  const linked = { linkBy, linkTo, isRunoff, isAbandoned: status === 'archived' };
  const obstacle = obstacleToLink(linked);
  if (linkTo && obstacle) {
    const message = `the link to RFP ${shortToken(linkTo)} is left out: ${obstacle}`;
    warn('convert.dropped', { path: `${latest.folder}/payload/${METADATA_FILE}` }, message);
  }
  return voteMetadata(linked);
}
