/** Every check that needs only one proposal. What it keeps is small, so that all can be kept. */
import { checkSnapshot, type SnapshotResult } from '../../checks/chain/snapshot.js';
import type { Context } from '../../checks/context.js';
import { checkDiscussion, checkJournalCopies } from '../../checks/discussion.js';
import { checkLastCommentId, checkLiveJournals } from '../../checks/history/live-journals.js';
import type { Past } from '../../checks/history/published-files.js';
import { checkContent, checkVersionNumbers } from '../../checks/record/content.js';
import type { ContentVerdicts } from '../../checks/record/content.js';
import type { Link } from '../../checks/record/links.js';
import { checkStatusChanges, type CheckedStatusChange } from '../../checks/record/status.js';
import { checkAuthorization } from '../../checks/vote/authorization.js';
import { checkBallot, type CheckedBallot } from '../../checks/vote/ballot.js';
import { checkVoteStarts } from '../../checks/vote/start.js';
import { sha256Hex } from '../../crypto/hash.js';
import { CHECKS, type Verdict, type Verdicts } from '../../findings/checks.js';
import { Ledger } from '../../findings/ledger.js';
import type { Counts, Coverage } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import { tallyVotes, type Outcome, type Tally } from '../../governance/outcome.js';
import { linesOf } from '../../legacy/journal.js';
import { streamPath, STREAM } from '../../legacy/layout.js';
import type { ArchiveFile, Proposal, RecordStatus, Version } from '../../legacy/model.js';
import { votedVersion } from '../../legacy/proposal.js';
import type { RecordKind } from '../../legacy/record-kinds.js';
import type { Folder } from '../input/read-folder.js';
import { filesOf, readProposal, type ReadProposal } from '../input/read-proposal.js';
import { checkBallotSignatures } from '../workers/journal-work.js';
import { freeFiles } from '../workers/memory.js';
import { checkHistory, type CheckedHistory } from './check-history.js';
import { checkUnpublished } from './check-unpublished.js';
import { accountForGaps, type Run } from './run.js';
import { type Signers, signersOf } from './signers.js';

interface RecordResult {
  token: string;
  ledger: Ledger;
  isPublished: boolean;
}

export interface CheckedProposal extends RecordResult {
  state: 'checked';
  /** Of its paths and contents, to notice an archive that changes between two readings. */
  fingerprint: string;
  kind: RecordKind;
  name: string;
  status: RecordStatus;
  isRfp: boolean;
  links: Link[];
  counts: Counts;
  /** Nothing is covered until the anchors have been checked. */
  coverage: Coverage;
  history: CheckedHistory;
  ballot: CheckedBallot | undefined;
  vote: CheckedVote | undefined;
  onChain: SnapshotResult | undefined;
  verdicts: RecordVerdicts;
  signers: Signers;
}

export interface CheckedVote {
  runoffOf: string | undefined;
  /** The commit that started it, where history has that. */
  startCommit: number | undefined;
  /** The best block when it started, as its snapshot and duration give it. */
  openingHeight: number | undefined;
  /** The blocks between its snapshot and its opening, which differ between networks. */
  impliedMaturity: number | undefined;
  tally: Tally;
  /** Undetermined until the whole archive has been checked. */
  outcome: Outcome;
  /** What an undetermined vote could be for one who has the rest, or who overlooks the damage. */
  possible: Outcome[];
}

export interface RecordVerdicts {
  versions: ContentVerdicts[];
  statusChanges: CheckedStatusChange[];
  authorizations: Verdicts[];
  voteStart: Verdict | undefined;
  discussion: Verdicts[];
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

type OnBatch = (votes: number, share: number) => void;

export async function checkProposal(
  run: Run,
  token: string,
  onBatch: OnBatch,
): Promise<ProposalResult> {
  const ledger = new Ledger(token);
  const read = await readProposal(run.copy, token, run.pins.network, { ...run, ledger });
  accountForGaps(run, ledger, read.folder);
  if (read.state === 'unavailable') return reportUnavailable(run, ledger, read.folder);

  const { proposal } = read;
  const context = { ...run.pins, token, ledger };
  // The workers start on the ballot first, and run while this thread does the rest.
  const [signatures, history, verdicts] = await Promise.all([
    proposal.ballot && ballotSignatures(run, token, proposal.ballot, onBatch),
    checkHistory(run, ledger, read),
    Promise.resolve().then(() => checkRecord(context, read)),
  ]);
  const voted = votedVersion(proposal);
  const ballot =
    proposal.ballot &&
    signatures &&
    checkBallot(context, proposal.ballot, signatures, voted, run.tickets);
  const vote = voteOf(voted, ballot, read.past);
  const startCommit = vote?.startCommit;
  const startedAt =
    startCommit === undefined ? undefined : read.past?.timeline.commitAt(startCommit).time;
  const onChain = voted && checkSnapshot(context, run.chain, voted, startedAt);
  checkLiveJournals(ledger, proposal, run.pins.expectCommit !== undefined);
  if (read.lastCommentId) checkLastCommentId(ledger, proposal, read.lastCommentId);
  if (run.copy.kind === 'branch') checkUnpublished(context, read);
  const counts = countsOf(proposal, ballot, countCmsVotes(ledger, proposal));
  freeFiles(filesOf(read));

  const latest = proposal.versions.at(-1);
  return {
    state: 'checked',
    token,
    ledger,
    isPublished: run.copy.kind !== 'branch' && wasEverPublic(proposal),
    fingerprint: fingerprintOf(filesOf(read)),
    kind: proposal.kind,
    name: latest?.name ?? '',
    status: latest?.record?.status ?? 'unreviewed',
    isRfp: proposal.versions.some(({ metadata }) => metadata?.linkBy),
    links: proposal.versions.flatMap(({ folder, metadata }) =>
      metadata?.linkTo ? { versionFolder: folder, target: metadata.linkTo } : [],
    ),
    counts,
    coverage: NOTHING_COVERED,
    history,
    ballot,
    vote,
    onChain,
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
    // A record whose status cannot be read stays in the report, with its error.
    record?.status ?? 'public',
    ...statusChanges.map(({ status }) => status),
  ]);
  return versions.length === 0 || statuses.includes('public') || statuses.includes('archived');
}

function reportUnavailable({ copy }: Run, ledger: Ledger, folder: Folder): UnavailableProposal {
  const [token, files] = [folder.name, folder.unavailable.size];
  const message = `it was not checked: the clone lacks at least ${countOf(files, 'file')} of it; use a full clone`;
  countAsAbsent(ledger, token, message);
  return { state: 'unavailable', token, ledger, isPublished: copy.kind !== 'branch' };
}

/** Nobody knows how many items an absent proposal has, but no check may look complete. */
export function countAsAbsent(ledger: Ledger, token: string, message: string): void {
  ledger.report('copy.partial', { path: token }, message);
  for (const check of CHECKS)
    if (!check.startsWith('anchor')) ledger.unverifiable(check, 'notInCopy');
}

async function ballotSignatures(
  { pool, pins, savedBallots }: Run,
  token: string,
  ballot: ArchiveFile,
  onBatch: OnBatch,
): Promise<Uint8Array> {
  const recalled = savedBallots?.recall(token, ballot);
  if (recalled) return recalled;
  const signatures = await checkBallotSignatures(pool, pins, ballot.bytes, onBatch);
  await savedBallots?.remember(token, ballot, signatures);
  return signatures;
}

function checkRecord(context: Context, read: ReadProposal): RecordVerdicts {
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

/** The votes on a DCC are carried as they are, so each line counts as not checked. */
function countCmsVotes(ledger: Ledger, { cmsBallot }: Proposal): number {
  const lines = cmsBallot ? [...linesOf(cmsBallot.bytes)].length : 0;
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

function voteOf(
  voted: Version | undefined,
  ballot: CheckedBallot | undefined,
  past: Past | undefined,
): CheckedVote | undefined {
  if (!voted?.voteStart) return undefined;
  const { voteStart, snapshot, metadata } = voted;
  const eligible = snapshot?.tickets.length ?? 0;
  const tally = tallyVotes(voteStart, eligible, ballot?.votesByBit ?? new Map());
  const runoffOf = voteStart.type === 'runoff' ? metadata?.linkTo : undefined;
  const first = past?.files.get(streamPath(voted.folder, STREAM.voteStart))?.[0];
  const startCommit = first?.dated ? first.commit : undefined;
  const openingHeight = snapshot && snapshot.endHeight - voteStart.duration;
  const impliedMaturity =
    snapshot && snapshot.endHeight - voteStart.duration - snapshot.startHeight;
  return {
    runoffOf,
    startCommit,
    openingHeight,
    impliedMaturity,
    tally,
    outcome: 'undetermined',
    possible: [],
  };
}
