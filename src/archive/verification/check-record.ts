/** The signed parts of one record, other than its ballot. */
import type { Context } from '../../checks/context.js';
import { checkDiscussion, checkJournalCopies } from '../../checks/discussion.js';
import { checkContent, checkVersionNumbers } from '../../checks/record/content.js';
import type { ContentVerdicts } from '../../checks/record/content.js';
import { checkStatusChanges, type CheckedStatusChange } from '../../checks/record/status.js';
import { checkAuthorization } from '../../checks/vote/authorization.js';
import { checkVoteStarts } from '../../checks/vote/start.js';
import type { Verdict, Verdicts } from '../../findings/checks.js';
import type { Version } from '../../legacy/model.js';
import type { ReadProposal } from '../input/read-proposal.js';

export interface RecordVerdicts {
  versions: ContentVerdicts[];
  statusChanges: CheckedStatusChange[];
  authorizations: Verdicts[];
  voteStart: Verdict | undefined;
  discussion: Verdicts[];
}

export function checkRecord(context: Context, read: ReadProposal): RecordVerdicts {
  const { proposal, authorizations } = read;
  const versions = new Map(proposal.versions.map((version) => [version.number, version]));
  checkVersionNumbers(context, proposal);
  checkJournalCopies(context, proposal);
  return {
    versions: proposal.versions.map((version) => checkContent(context, version, proposal.kind)),
    statusChanges: checkStatusChanges(context, proposal),
    authorizations: authorizations.map((authorization) =>
      checkAuthorization(context, authorization, versions.get(authorization.version) as Version),
    ),
    voteStart: checkVoteStarts(context, proposal),
    discussion: checkDiscussion(context, proposal),
  };
}
