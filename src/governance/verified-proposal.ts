/** A proposal after every check, with its outcome and threads: what all outputs are made from. */
import type { Verdict, Verdicts } from '../findings/checks.js';
import type { Cover } from '../git/anchors.js';
import type { JournalGrowth } from '../git/journal-growth.js';
import type { JournalName } from '../legacy/layout.js';
import type * as Legacy from '../legacy/model.js';
import type { Outcome, Tally } from './outcome.js';
import type { Thread } from './thread.js';
import type { User } from './users.js';

export interface Checked {
  verdicts: Verdicts;
}

export interface VerifiedVersion extends Legacy.Version {
  verdicts: { merkle: Verdict; author: Verdict };
}

export interface VerifiedStatusChange extends Legacy.StatusChange {
  /** The version that was the latest when the change was made. */
  version: number;
  verdict: Verdict;
}

export type VerifiedAuthorization = Legacy.PlacedAuthorization & Checked;

export interface VerifiedVote extends Legacy.CastVote {
  line: number;
  /** The offset in the journal just past the entry's text. */
  end: number;
  /** False for a ticket's later votes, which do not count. */
  first: boolean;
  /** The id of the option that counts it, if one does. */
  choice: string | undefined;
  /** The address that the signature recovers: the ticket's only if `signer` is verified. */
  readonly address: string;
  /** The commit that added the line, and its author date; undefined and 0 without history. */
  commit: string | undefined;
  time: number;
  signer: Verdict;
  /** The signer is unverifiable, but the ticket recovers the same key on another proposal. Null if skipped. */
  corroborated: boolean | null;
  receiptVerdict: Verdict;
  eligibility: Verdict;
}

export interface VerifiedVoting {
  /** The version that was put to the vote. */
  version: number;
  start: Legacy.VoteStart;
  startVerdict: Verdict;
  snapshot: Legacy.Snapshot | undefined;
  /** The commit that started the vote, and its author date, where history has it. */
  started: { commit: string; time: number } | undefined;
  /** The times of the blocks at which it opened and closed, where headers linked to a checkpoint give them. */
  openedAt?: number | undefined;
  closedAt?: number | undefined;
  /** Whether the chain confirms the snapshot's block, its size and five of its tickets. */
  snapshotVerdict?: Verdict | undefined;
  tally: Tally;
  outcome: Outcome;
}

/** Only a proposal with errors can lack a version's record, general stream or snapshot. */
export interface VerifiedProposal extends Thread<Checked> {
  /** The legacy token: 64 hex digits. */
  token: string;
  hasErrors: boolean;
  /** It is censored, or it was never published and has errors that could hide that. */
  mayBeCensored: boolean;
  /** Its comments journal has errors, so any comment could be a censored one. */
  mayLackCensors: boolean;
  /** The name, the status and the two links are those of the latest version. */
  name: string;
  status: Legacy.RecordStatus;
  linkBy: number | undefined;
  linkTo: string | undefined;
  versions: VerifiedVersion[];
  statusChanges: VerifiedStatusChange[];
  /** Oldest first, including those that a later one overwrote. */
  authorizations: VerifiedAuthorization[];
  voting: VerifiedVoting | undefined;
  /** Every line of the ballot that parses, read afresh on each call. Copy only what you keep. */
  votes(): Iterable<VerifiedVote>;
  userOf(publicKey: string): User;

  /** All of the proposal's files, by path. */
  files: readonly Legacy.ArchiveFile[];
  journals: Record<JournalName, { file: Legacy.ArchiveFile | undefined; growth: JournalGrowth }>;
  /** The earliest confirmed anchor of these bytes at this path. */
  coverOf(file: Legacy.ArchiveFile): Cover | undefined;
  /** The raw trees of the covering commit, from the root down to the folder of `path`. */
  treesAlong(cover: Cover, path: string): Promise<Uint8Array[]>;
  /** What was read from git for this proposal, apart from its files. */
  gitObjects: { objects: ReadonlyMap<string, Uint8Array>; sizes: ReadonlyMap<string, number> };
}
