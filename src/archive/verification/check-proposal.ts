/** Runs every check that needs only one proposal. Its result is small, as all stay in memory. */
import { checkLastCommentId, checkLiveJournals } from '../../checks/history/live-journals.js';
import type { Link } from '../../checks/record/links.js';
import { checkBallot, type CheckedBallot } from '../../checks/vote/ballot.js';
import { sha256Hex } from '../../crypto/hash.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import type { Counts, Coverage } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import { linesOf } from '../../legacy/journal.js';
import { roleOf } from '../../legacy/layout.js';
import type { ArchiveFile, DiscussionEntry, Proposal, RecordStatus } from '../../legacy/model.js';
import { votedVersion } from '../../legacy/proposal.js';
import { hasCmsSign, isCms, type RecordKind } from '../../legacy/record-kinds.js';
import { parseRecordMetadata } from '../../legacy/streams.js';
import type { Folder } from '../input/read-folder.js';
import { filesOf, readProposal, type ReadProposal } from '../input/read-proposal.js';
import { countAsAbsent } from './absence.js';
import { checkHistory, type CheckedHistory } from './check-history.js';
import { checkRecord, type RecordVerdicts } from './check-record.js';
import { checkUnpublished } from './check-unpublished.js';
import { ballotSignatures, checkVote, type CheckedVote, type OnBatch } from './check-vote.js';
import { accountForGaps, ledgerFor, type Run } from './run.js';
import { signersOf, type Signers } from './signers.js';

interface RecordResult {
  token: string;
  ledger: Ledger;
  isPublished: boolean;
}

export interface CheckedProposal extends RecordResult {
  state: 'checked';
  /** A hash of its paths and contents, to notice an archive that changes between two readings. */
  fingerprint: string;
  kind: RecordKind;
  hasCmsSign: boolean;
  name: string;
  status: RecordStatus;
  isRfp: boolean;
  links: Link[];
  counts: Counts;
  /** The kind of each line of the comments journal, in order. */
  entryKinds: DiscussionEntry['kind'][];
  /** How much of it a confirmed anchor covers. All zeros until the anchors have been checked. */
  coverage: Coverage;
  history: CheckedHistory;
  ballot: CheckedBallot | undefined;
  vote: CheckedVote | undefined;
  verdicts: RecordVerdicts;
  signers: Signers;
}

/** A proposal whose files a partial clone does not have. */
interface UnavailableProposal extends RecordResult {
  state: 'unavailable';
}

export type ProposalResult = CheckedProposal | UnavailableProposal;

export function wasChecked(result: ProposalResult): result is CheckedProposal {
  return result.state === 'checked';
}

const NONE = { anchored: 0, unanchored: 0 };
const NOTHING_COVERED = { files: NONE, commentLines: NONE, ballotLines: NONE };

export async function checkProposal(
  run: Run,
  token: string,
  onBatch: OnBatch,
): Promise<ProposalResult> {
  const ledger = ledgerFor(run, token);
  const read = await readProposal(run.copy, token, run.pins.network, { ...run, ledger });
  accountForGaps(run, ledger, read.folder);
  if (read.state === 'unavailable') return reportUnavailable(run, ledger, read.folder);

  const { proposal } = read;
  const context = { ...run.pins, token, ledger };
  const votes = isCms(proposal.kind) ? undefined : proposal.ballot;
  // The workers start on the ballot first, and run while this thread does the rest.
  const [signatures, history, verdicts] = await Promise.all([
    votes && ballotSignatures(run, token, votes, onBatch),
    checkHistory(run, ledger, read),
    Promise.resolve().then(() => checkRecord(context, read)),
  ]);
  const voted = votedVersion(proposal);
  const ballot = votes && signatures && checkBallot(context, votes, signatures, voted, run.tickets);
  const vote = checkVote(context, run.chain, read, ballot);
  checkLiveJournals(ledger, proposal, run.pins.expectCommit !== undefined);
  if (read.lastCommentId) checkLastCommentId(ledger, proposal, read.lastCommentId);
  if (run.copy.isBranch) checkUnpublished(context, read);
  const counts = countsOf(proposal, ballot, countCmsVotes(ledger, proposal));

  const latest = proposal.versions.at(-1);
  return {
    state: 'checked',
    token,
    ledger,
    isPublished: !run.copy.isBranch && (wasEverPublic(proposal) || wasPublicInGit(read)),
    fingerprint: fingerprintOf(filesOf(read)),
    kind: proposal.kind,
    hasCmsSign: hasCmsSign([...filesOf(read).map(({ path }) => path), ...read.folder.unread]),
    name: latest?.name ?? '',
    status: latest?.record?.status ?? 'unreviewed',
    isRfp: proposal.versions.some(({ metadata }) => metadata?.linkBy),
    links: proposal.versions.flatMap(({ folder, metadata }) =>
      metadata?.linkTo ? { versionFolder: folder, target: metadata.linkTo } : [],
    ),
    counts,
    entryKinds: proposal.discussion.map(({ kind }) => kind),
    coverage: NOTHING_COVERED,
    history,
    ballot,
    vote,
    verdicts,
    signers: signersOf(ledger, read, verdicts),
  };
}

export function fingerprintOf(files: readonly ArchiveFile[]): string {
  return sha256Hex(files.map(({ path, blobId }) => `${path}\0${blobId}`).join('\0'));
}

/** A copy of `unvetted/` under another name can have an unpublished record checked out. */
function wasEverPublic({ versions }: Proposal): boolean {
  const statuses = versions.flatMap(({ record, statusChanges = [] }) => [
    record?.status,
    ...statusChanges.map(({ status }) => status),
  ]);
  return versions.length === 0 || statuses.includes('public') || statuses.includes('archived');
}

/** A record whose status cannot be read counts as private, unless a commit shows it as public. */
function wasPublicInGit({ past }: ReadProposal): boolean {
  const records = [...(past?.files ?? [])].filter(([path]) => roleOf(path).kind === 'record');
  return records
    .flatMap(([, states]) => states)
    .some(({ entry }) => {
      const bytes = entry && past?.blobs.get(entry.id);
      const record = bytes && attempt(() => parseRecordMetadata(bytes));
      return !(record instanceof FormatError) && record?.status === 'public';
    });
}

function reportUnavailable({ copy }: Run, ledger: Ledger, folder: Folder): UnavailableProposal {
  const [token, files] = [folder.name, folder.unavailable.size];
  const message = `it was not checked: the clone lacks at least ${countOf(files, 'file')} of it; use a full clone`;
  countAsAbsent(ledger, token, message);
  return { state: 'unavailable', token, ledger, isPublished: !copy.isBranch };
}

/** The votes on a DCC are carried as they are, so each line counts as not checked. */
function countCmsVotes(ledger: Ledger, { kind, ballot, cmsBallot }: Proposal): number {
  const journals = isCms(kind) ? [ballot, cmsBallot] : [];
  const lines = journals.flatMap((file) => (file ? [...linesOf(file.bytes)] : [])).length;
  ledger.unverifiable('receipt', 'notInterpreted', lines);
  ledger.unverifiable('voteSigner', 'notInterpreted', lines);
  return lines;
}

function countsOf(
  { versions, discussion, live }: Proposal,
  ballot: CheckedBallot | undefined,
  cmsVotes: number,
): Counts {
  const entries = (kind: string): number =>
    discussion.filter((entry) => entry.kind === kind).length;
  return {
    proposals: 1,
    versions: versions.length,
    comments: entries('comment'),
    likes: entries('like'),
    censors: entries('censor'),
    ballotLines: (ballot?.lines.length ?? 0) + cmsVotes,
    votes: (ballot?.votes ?? 0) + cmsVotes,
    liveLines: live.reduce((sum, { liveLines }) => sum + liveLines, 0),
  };
}
