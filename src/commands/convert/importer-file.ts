/** One proposal as the file that `legacypoliteia import` reads. See docs/reference/convert.md. */
import { importedComments } from '../../conversion/comments.js';
import type { ImportedProposal, Warn } from '../../conversion/shapes.js';
import { importedVoting } from '../../conversion/voting.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { goJson } from '../../io/go-json.js';
import type { OutputFile } from '../../io/output-file.js';
import { eligibleTicketsField, listOfVotes } from '../../tstore/votes.js';
import { importedRecord } from './importer-record.js';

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
