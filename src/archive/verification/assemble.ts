/**
 * The second reading of a proposal. Outcomes and signer conflicts are known only when the whole
 * archive has been checked, and holding it all until then would take gigabytes. So outputs read each
 * proposal again, make sure that it is the same bytes, and join it to the verdicts.
 */
import type { ContentVerdicts } from '../../checks/record/content.js';
import type { Verdicts } from '../../findings/checks.js';
import { RunError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { Covers } from '../../git/anchors.js';
import { treesAlong } from '../../git/folder-history.js';
import { JournalGrowth } from '../../git/journal-growth.js';
import { couldHideCensor } from '../../governance/privacy.js';
import { replayThread } from '../../governance/thread.js';
import { Users, type KnownUser } from '../../governance/users.js';
import type * as Verified from '../../governance/verified-proposal.js';
import type { JournalName } from '../../legacy/layout.js';
import { votedVersion } from '../../legacy/proposal.js';
import { copyForRecord } from '../input/archive-copy.js';
import { filesOf, readProposal, type ReadProposal } from '../input/read-proposal.js';
import { Repairs } from '../input/repairs.js';
import { fingerprintOf, type CheckedProposal } from './check-proposal.js';
import type { Run } from './run.js';
import { verifiedVotes } from './verified-votes.js';

export async function assembleProposal(
  run: Run,
  checked: CheckedProposal,
  archiveCovers: Covers,
  knownUsers: ReadonlyMap<string, KnownUser> | undefined,
): Promise<Verified.VerifiedProposal> {
  const { copy: whole, pins } = run;
  const { token, verdicts, ballot } = checked;
  const [copy, branch] = [copyForRecord(whole, token), whole.branches.get(token)];
  const covers = branch ? new Covers([], []) : archiveCovers;
  const request = { ledger: new Ledger(), repairs: new Repairs() };
  const read = await readProposal(copy, token, pins.network, request);
  if (read.state !== 'read' || fingerprintOf(filesOf(read)) !== checked.fingerprint) {
    whole.refuseIfChanged?.();
    throw new RunError('input', `the files of ${token} changed while they were being read`);
  }
  const { proposal, folder, past } = read;
  const timeline = copy.history?.timeline;
  const journal = (name: JournalName): Verified.VerifiedProposal['journals'][JournalName] => ({
    file: proposal[name],
    growth: new JournalGrowth(checked.history.journals[name].states, timeline, covers),
  });
  const journals = { comments: journal('comments'), ballot: journal('ballot') };
  const users = new Users(knownUsers);
  const voting = votingOf(read, checked);
  const metadata = proposal.versions.at(-1)?.metadata;

  return {
    token,
    hasErrors: checked.ledger.hasErrors,
    mayBeCensored:
      checked.status === 'censored' || (!checked.isPublished && checked.ledger.hasErrors),
    mayLackCensors: checked.ledger.hasErrorsAt(couldHideCensor),
    name: checked.name,
    status: checked.status,
    linkBy: metadata?.linkBy,
    linkTo: metadata?.linkTo,
    versions: proposal.versions.map((version, i) => ({
      ...version,
      verdicts: verdicts.versions[i] as ContentVerdicts,
    })),
    statusChanges: verdicts.statusChanges,
    authorizations: withVerdicts(read.authorizations, verdicts.authorizations),
    ...replayThread<Verified.Checked>(
      withVerdicts(proposal.discussion, verdicts.discussion),
      (key) => users.of(key).id,
    ),
    voting,
    votes: () => (ballot ? verifiedVotes(run, journals.ballot, ballot, voting) : []),
    userOf: users.of,
    files: filesOf(read),
    journals,
    coverOf: ({ path, blobId }) => covers.ofBlob(past?.files.get(path) ?? [], blobId),
    async treesAlong({ index }, path) {
      const root = timeline?.rootTreeAt(index);
      const trees = root && folder.store && (await treesAlong(folder.store, root, path));
      if (!trees) throw new RunError('input', `git no longer has the trees that lead to ${path}`);
      return trees;
    },
    gitObjects: {
      objects: new Map([...(branch?.recorded ?? []), ...(folder.recording?.objects ?? [])]),
      sizes: folder.recording?.sizes ?? new Map(),
    },
  };
}

function withVerdicts<T>(entries: readonly T[], verdicts: Verdicts[]): (T & Verified.Checked)[] {
  if (entries.length !== verdicts.length) {
    throw new RunError('input', "git's objects changed while they were being read");
  }
  return entries.map((entry, i) => ({ ...entry, verdicts: verdicts[i] as Verdicts }));
}

function votingOf(
  { proposal, past }: ReadProposal,
  { vote, verdicts }: CheckedProposal,
): Verified.VerifiedVoting | undefined {
  const voted = votedVersion(proposal);
  if (!vote || !voted?.voteStart) return undefined;
  const { startCommit } = vote;
  const commit = startCommit === undefined ? undefined : past?.timeline.commitAt(startCommit);
  return {
    version: voted.number,
    start: voted.voteStart,
    startVerdict: verdicts.voteStart ?? 'failed',
    snapshot: voted.snapshot,
    started: commit && { commit: commit.id, time: commit.time },
    snapshotVerdict: vote.snapshot.verdict,
    openedAt: vote.snapshot.openedAt,
    closedAt: vote.snapshot.closedAt,
    tally: vote.tally,
    outcome: vote.outcome,
  };
}
