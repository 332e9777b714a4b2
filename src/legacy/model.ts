/** A proposal as the archive holds it: parsed, but not yet verified. */
import type { RecordKind } from './record-kinds.js';
import type { TicketList } from './ticket-list.js';

export interface ArchiveFile {
  /** Relative to the archive, with forward slashes. */
  path: string;
  bytes: Uint8Array;
  /** The id that these bytes have as a git blob. */
  blobId: string;
}

export type RecordStatus = 'unreviewed' | 'public' | 'censored' | 'archived';

/** Keys and signatures stay in the hex that was stored, because receipts sign that text. */
export interface Signed {
  publicKey: string;
  signature: string;
}

export interface RecordMetadata {
  iteration: number;
  status: RecordStatus;
  merkle: string;
  timestamp: number;
  token: string;
}

/** The author's stream, which for a proposal is stream 0. Only struct version 1 has a name. */
export interface General extends Signed {
  timestamp: number;
  name?: string;
}

/** `payload/proposalmetadata.json`. */
export interface ProposalMetadata {
  name: string;
  /** An RFP's deadline for submissions. */
  linkBy?: number;
  /** The RFP to which this is a submission. */
  linkTo?: string;
}

/** An entry of stream 2. Struct version 1 has no signature. */
export interface StatusChange {
  status: RecordStatus;
  /** The number that was signed, in politeiawww's v1 numbering. */
  statusNumber: number;
  reason: string;
  publicKey: string;
  signature?: string;
  timestamp: number;
}

/** Stream 13: the author's permission to start a vote, or its revocation. */
export interface Authorization extends Signed {
  token: string;
  action: 'authorize' | 'revoke';
  /** False for the earliest authorizations, which had no action. */
  signsAction: boolean;
  receipt: string;
  timestamp: number;
}

export interface PlacedAuthorization extends Authorization {
  version: number;
  /** For an authorization that a later one overwrote: the commit that holds it. */
  recoveredFrom?: string | undefined;
  /** The authorization's file, as it stood in that commit. */
  file: ArchiveFile;
}

export interface VoteOption {
  id: string;
  description: string;
  bits: bigint;
}

/** Stream 14: an admin's start of a vote, with its terms. */
export interface VoteStart extends Signed {
  /** Version 1 signs only the token; version 2 signs every parameter. */
  structVersion: 1 | 2;
  token: string;
  proposalVersion?: number;
  type: 'standard' | 'runoff';
  mask: bigint;
  duration: number;
  quorumPercentage: number;
  passPercentage: number;
  options: VoteOption[];
}

/** Stream 15: the tickets that may vote, and the heights of the vote. */
export interface Snapshot {
  startHeight: number;
  startHash: string;
  endHeight: number;
  tickets: TicketList;
}

interface JournalEntry extends Signed {
  line: number;
  /** The offset in the journal just past the entry's text. */
  end: number;
  token: string;
  commentId: number;
  receipt: string;
  timestamp: number;
}

export interface CommentEntry extends JournalEntry {
  kind: 'comment';
  /** This can be any text, because the server did not check it. */
  parentId: string;
  text: string;
}

export interface LikeEntry extends JournalEntry {
  kind: 'like';
  vote: 1 | -1;
}

export interface CensorEntry extends JournalEntry {
  kind: 'censor';
  reason: string;
}

export type DiscussionEntry = CommentEntry | LikeEntry | CensorEntry;

export interface CastVote {
  token: string;
  ticket: string;
  voteBit: string;
  signature: string;
  receipt: string;
}

export interface PayloadFile extends ArchiveFile {
  name: string;
  /** SHA-256, in hex. */
  digest: string;
}

/** A part is undefined when its file is absent or, with a finding, unreadable. */
export interface Version {
  number: number;
  folder: string;
  /** The proposal's name in this version; empty if it cannot be read. */
  name: string;
  recordFile?: ArchiveFile | undefined;
  record?: RecordMetadata | undefined;
  general?: General | undefined;
  metadata?: ProposalMetadata | undefined;
  statusChanges?: StatusChange[] | undefined;
  authorization?: Authorization | undefined;
  voteStart?: VoteStart | undefined;
  snapshot?: Snapshot | undefined;
  /** Every numbered stream, known or not, by id. */
  streams: Map<number, ArchiveFile>;
  /** `index.md` first, then by name. */
  payload: PayloadFile[];
  comments?: ArchiveFile | undefined;
  ballot?: ArchiveFile | undefined;
  cmsBallot?: ArchiveFile | undefined;
}

/** A journal of the server's own that differs from git's copy. */
export interface LiveJournal extends ArchiveFile {
  /** The lines beyond git's copy. It is 0 if the file does not begin with that copy. */
  liveLines: number;
}

export interface Proposal {
  token: string;
  kind: RecordKind;
  /** Oldest first. */
  versions: Version[];
  /** Each journal at its longest: the live file, or else git's newest copy. Older ones are prefixes. */
  comments?: ArchiveFile | undefined;
  ballot?: ArchiveFile | undefined;
  cmsBallot?: ArchiveFile | undefined;
  live: LiveJournal[];
  discussion: DiscussionEntry[];
}
