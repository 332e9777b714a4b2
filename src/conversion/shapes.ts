/**
 * A proposal as today's Politeia can hold it, with the key names and order of `legacypoliteia`'s
 * file.
 * https://github.com/decred/politeia/blob/26def75a/politeiad/cmd/legacypoliteia/proposal.go
 */
import type { FindingCode } from '../findings/catalogue.js';
import type { PlaceWithValues } from '../findings/ledger.js';
import type * as V2 from '../tstore/shapes.js';

/** What tstore stores of a comment; the rest it works out when the comment is read. */
export type CommentAdd = Omit<V2.Comment, 'username' | 'createdat' | 'downvotes' | 'upvotes'>;

export interface CommentDel {
  token: string;
  state: number;
  commentid: number;
  reason: string;
  publickey: string;
  signature: string;
  parentid: number;
  userid: string;
  timestamp: number;
  receipt: string;
}

export interface ImportedRecord {
  RecordMetadata: {
    token: string;
    version: number;
    iteration: number;
    state: number;
    status: number;
    timestamp: number;
    merkle: string;
  };
  Files: V2.File[];
  ProposalMetadata: { name: string; amount: 0; startdate: 0; enddate: 0; domain: '' };
  VoteMetadata: { linkby?: number | undefined; linkto?: string | undefined } | null;
  UserMetadata: V2.UserMetadata;
  StatusChanges: V2.StatusChangeMetadata[];
}

export interface ImportedComments {
  CommentAdds: CommentAdd[];
  CommentDels: CommentDel[];
  CommentVotes: V2.CommentVote[];
}

export interface ImportedVoting {
  AuthDetails: V2.AuthDetails | null;
  VoteDetails: Omit<V2.VoteDetails, 'eligibletickets'> | null;
}

/** The file without its eligible tickets and `CastVotes`, which are written in pieces after these. */
export type ImportedProposal = ImportedRecord & ImportedComments & ImportedVoting;

/** The parts of a proposal that `convert` and `import` write alike: all but the record's versions. */
export type ConvertedParts = Pick<ImportedRecord, 'UserMetadata' | 'VoteMetadata'> &
  ImportedComments &
  ImportedVoting;

/** Reports something that was changed or dropped because the importer cannot take it. */
export type Warn = (
  code: Extract<FindingCode, `convert.${string}`>,
  spot: PlaceWithValues,
  message: string,
) => void;
