/** The files of one migrated proposal. `migrate` writes them, and `check` makes them again. */
import type { Timeline } from '../../git/timeline.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { fixedFile, jsonFile, type OutputFile } from '../../io/output-file.js';
import type { JournalName } from '../../legacy/layout.js';
import type { Version } from '../../legacy/model.js';
import { v2Comments, v2CommentVote } from '../../tstore/comments.js';
import { v2Record } from '../../tstore/record.js';
import { v2Token } from '../../tstore/token.js';
import { votesBundle } from '../../tstore/votes.js';
import { proposalPath, type ProposalPart } from './names.js';
import { originalsFiles } from './originals.js';

const JOURNALS_VERSION = 1;

export interface RenderSettings {
  /** The key of the receipts; empty if it is not known. */
  serverKey: string;
  /** Signs the censorship record that goes into the file at `path`. */
  identity: { publicKey: string; sign(message: string, path: string): string } | undefined;
}

/** The parts of a proposal's files that the caller renders, some of them on the workers. */
interface ProposalParts {
  timeline: Timeline | undefined;
  /** The text of the signers file, if the ballot has one. */
  signers: string | undefined;
  castVotes: () => AsyncIterable<Uint8Array>;
  /** The content of a version's timestamps file, at `path`. */
  timestamps: (version: Version, path: string) => OutputFile['content'];
}

export function proposalFiles(
  proposal: VerifiedProposal,
  { timeline, signers, castVotes, timestamps }: ProposalParts,
  { serverKey, identity }: RenderSettings,
): OutputFile[] {
  const pathOf = (part: ProposalPart): string => proposalPath(proposal.token, part);
  const versions = proposal.versions.flatMap((version) => {
    const recordPath = pathOf(`v${version.number}`);
    const timestampsPath = pathOf(`v${version.number}-timestamps`);
    return [
      jsonFile(recordPath, () => ({
        record: v2Record(proposal, version, (message) => identity?.sign(message, recordPath) ?? ''),
        serverpublickey: identity?.publicKey ?? serverKey,
      })),
      { path: timestampsPath, content: timestamps(version, timestampsPath) },
    ];
  });
  return [
    { path: pathOf('votes'), content: () => votesBundle(proposal, castVotes(), serverKey) },
    ...versions,
    jsonFile(pathOf('comments'), () => ({
      comments: v2Comments(proposal),
      serverpublickey: serverKey,
    })),
    jsonFile(pathOf('comment-votes'), () => ({
      votes: proposal.likes.map((like) => v2CommentVote(proposal, like)),
      serverpublickey: serverKey,
    })),
    jsonFile(pathOf('journals'), () => ({
      formatVersion: JOURNALS_VERSION,
      comments: journalStates(proposal, 'comments', timeline),
      ballot: journalStates(proposal, 'ballot', timeline),
    })),
    ...(signers === undefined ? [] : [fixedFile(pathOf('signers'), signers)]),
    ...originalsFiles(v2Token(proposal.token), proposal.files, proposal.gitObjects),
  ];
}

function journalStates(
  proposal: VerifiedProposal,
  name: JournalName,
  timeline: Timeline | undefined,
): object[] {
  return proposal.journals[name].growth.states.map(({ path, blobId, size, commit, cover }) => ({
    path,
    blob: blobId,
    size,
    commit: timeline?.commitAt(commit).id,
    time: timeline?.commitAt(commit).time,
    anchor: cover
      ? {
          commit: cover.commit.id,
          root: cover.anchor.root,
          txid: cover.confirmation.transaction,
          merkleroot: cover.confirmation.merkleRoot,
          chaintimestamp: cover.confirmation.chainTime,
        }
      : null,
  }));
}
