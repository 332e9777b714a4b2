/** One proposal as the file that `legacypoliteia import` reads. docs/convert.md has the rules. */
import type { VerifiedProposal } from '../../../governance/verified-proposal.js';
import { goJson } from '../../../io/go-json.js';
import type { OutputFile } from '../../../io/output-file.js';
import { castVoteDetails } from '../../../tstore/votes.js';
import { importedComments } from './comments.js';
import { importedRecord } from './record.js';
import type { ImportedProposal, Warn } from './shapes.js';
import { importedVoting } from './voting.js';

export const IMPORTER_FILE = /^[0-9a-f]{64}\.json$/;

export function importerFileName(token: string): string {
  return `${token}.json`;
}

/** Throws a FormatError for a proposal that the importer cannot take in any form. */
export function importedProposal(
  proposal: VerifiedProposal,
  includeCensored: boolean,
  warn: Warn,
): ImportedProposal {
  const record = importedRecord(proposal, warn);
  return {
    ...record,
    ...importedComments(proposal, includeCensored, warn),
    ...importedVoting(proposal, record.VoteMetadata?.linkto, warn),
  };
}

/** Compact and with no last newline, as the Go tool writes it. */
export function importerFile(proposal: VerifiedProposal, imported: ImportedProposal): OutputFile {
  return {
    path: importerFileName(proposal.token),
    *content() {
      yield `${goJson(imported).slice(0, -1)},"CastVotes":`;
      let separator = '[';
      for (const vote of imported.VoteDetails ? proposal.votes() : []) {
        if (!vote.first) continue;
        yield separator + JSON.stringify(castVoteDetails(vote));
        separator = ',';
      }
      yield separator === '[' ? 'null' : ']';
      // The importer passes over a key that it does not know.
      yield proposal.hasErrors ? ',"LegacyHasErrors":true}' : '}';
    },
  };
}
