/** A proposal's vote: its ballot, its snapshot and its tally. `outcomes.ts` decides it later. */
import { checkSnapshot, type SnapshotResult } from '../../checks/chain/snapshot.js';
import type { Context } from '../../checks/context.js';
import type { CheckedBallot } from '../../checks/vote/ballot.js';
import { heightsOf } from '../../checks/vote/heights.js';
import { tallyVotes, type Outcome, type Tally } from '../../governance/outcome.js';
import { STREAM, streamPath } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { votedVersion } from '../../legacy/proposal.js';
import type { ReadProposal } from '../input/read-proposal.js';
import { checkBallotSignatures } from '../workers/journal-work.js';
import type { Run } from './run.js';

export interface CheckedVote {
  runoffOf: string | undefined;
  /** The index of the commit that started the vote, where history has that. */
  startCommit: number | undefined;
  /** The height of the newest block when the vote started. */
  openingHeight: number | undefined;
  /** The blocks between its snapshot and its opening, which differ between networks. */
  impliedMaturity: number | undefined;
  snapshot: SnapshotResult;
  tally: Tally;
  /** Undetermined until the whole archive has been checked. */
  outcome: Outcome;
}

/** Called after each batch with its number of votes, and their share of the ballot. */
export type OnBatch = (votes: number, share: number) => void;

export async function ballotSignatures(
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

export function checkVote(
  context: Context,
  chain: Run['chain'],
  { proposal, past }: ReadProposal,
  ballot: CheckedBallot | undefined,
): CheckedVote | undefined {
  const voted = votedVersion(proposal);
  if (!voted?.voteStart) return undefined;
  const { voteStart, snapshot, metadata } = voted;
  const firstState = past?.files.get(streamPath(voted.folder, STREAM.voteStart))?.[0];
  const startCommit = firstState?.dated ? firstState.commit : undefined;
  const startedAt =
    startCommit === undefined ? undefined : past?.timeline.commitAt(startCommit).time;
  const heights = snapshot && heightsOf(context.network, voteStart, snapshot);
  return {
    runoffOf: voteStart.type === 'runoff' ? metadata?.linkTo : undefined,
    startCommit,
    openingHeight: heights?.opening,
    impliedMaturity: heights?.impliedMaturity,
    snapshot: checkSnapshot(context, chain, voted, startedAt),
    tally: tallyVotes(voteStart, snapshot?.tickets.length ?? 0, ballot?.votesByBit ?? new Map()),
    outcome: 'undetermined',
  };
}
