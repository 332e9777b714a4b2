/** The checks that only an unpublished record gets: its branch, its status, and each earlier edit. */
import type { Context } from '../../checks/context.js';
import { shortCommit } from '../../checks/history/published-files.js';
import { checkContent, checkVersionNumbers, recordPlace } from '../../checks/record/content.js';
import { Ledger } from '../../findings/ledger.js';
import { LIMITS } from '../../findings/limits.js';
import { countOf } from '../../findings/text.js';
import type { Branch } from '../../git/branch.js';
import { parseProposal } from '../../legacy/proposal.js';
import { reportCorruptObjects } from '../input/archive-copy.js';
import type { Edit } from '../input/read-edits.js';
import type { ReadProposal } from '../input/read-proposal.js';
import { reportMissingFromBranch } from './run.js';

/** `published` holds the ids of the archive's commits, if the copy has them all. */
export function checkBranch(
  ledger: Ledger,
  { base, faults, timeline }: Branch,
  published: ReadonlySet<string> | undefined,
): void {
  reportCorruptObjects(ledger, faults);
  reportMissingFromBranch(ledger, faults);
  if (faults.missing.size + faults.corrupt.size > 0) return;
  if (timeline?.commits.length === LIMITS.branchCommits) {
    const message = `its branch reaches the limit of ${countOf(LIMITS.branchCommits, 'commit')}`;
    return ledger.report('limit.exceeded', { path: ledger.token }, message);
  }
  // With any other start, a commit that deletes the record could hide it, or its earlier edits.
  if (base !== undefined && published?.has(base) !== false) return;
  const message = 'its branch does not start at a commit of the published archive';
  ledger.report('history.fileChanged', { path: ledger.token }, message);
}

export function checkUnpublished(context: Context, { proposal, edits, past }: ReadProposal): void {
  for (const version of proposal.versions) {
    const status = version.record?.status;
    if (version.number === 1 && status !== 'public' && status !== 'archived') continue;
    const message =
      'it is not in vetted/, so it can only be the version 1 of an unreviewed or censored record';
    context.ledger.report('status.mismatch', recordPlace(version), message);
  }
  if (!past) return;
  for (const edit of edits) checkEdit(context, edit, shortCommit(past.timeline, edit.commit));
}

/** An edit's files have the paths of the present ones, so each finding names its commit. */
function checkEdit(context: Context, { files, tooLarge }: Edit, commit: string): void {
  const { token, network, ledger } = context;
  const ofEdit = { ...context, ledger: new Ledger(token) };
  for (const [path, cause] of tooLarge) ofEdit.ledger.report('limit.exceeded', { path }, cause);
  const edit = parseProposal(token, files, network, ofEdit.ledger);
  checkVersionNumbers(ofEdit, edit);
  const verdicts = edit.versions.map((version) => checkContent(ofEdit, version, edit.kind));
  ofEdit.ledger.settle();
  for (const check of ['merkle', 'author'] as const) {
    for (const { [check]: verdict } of verdicts) {
      if (verdict === 'verified') ledger.verified(check);
      else ledger.failed(check);
    }
  }
  for (const finding of ofEdit.ledger.findings()) {
    const spot = { ...finding, values: { ...finding.values, commit } };
    ledger.report(finding.code, spot, `as it stood in commit ${commit}: ${finding.message}`);
  }
}
