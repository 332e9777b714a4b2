/** One verified proposal as researchers get it: a document, and the same as rows. */
import type { Report } from '../findings/report.js';
import type { VerifiedProposal, VerifiedVote } from '../governance/verified-proposal.js';
import type { Proposal } from './documents.js';
import { DOCUMENT_KIND, EXPORT_VERSION, type TableName } from './names.js';
import { CitedAnchors } from './rows/cells.js';
import { commentsOf, likesOf, treeOf } from './rows/discussion.js';
import { authorizationsOf, recordCells, statusChangesOf, versionsOf } from './rows/record.js';
import { actsOf, type Act } from './rows/timeline.js';
import { voteOf, votesOf } from './rows/votes.js';
import { columnsOf, type AnyRow, type Row } from './tables.js';

export interface HistoryOptions {
  source: Report['source'];
  includeCensored: boolean;
  addressOf: (vote: VerifiedVote) => string;
}

export interface History {
  verified: VerifiedProposal;
  document: Proposal;
  /** In the journal's order; the document has them as a tree. */
  comments: Row<'comments'>[];
  acts: Act[];
}

export function historyOf(verified: VerifiedProposal, options: HistoryOptions): History {
  const anchors = new CitedAnchors();
  const versions = versionsOf(verified, anchors, options.includeCensored);
  const comments = commentsOf(verified, anchors, options.includeCensored);
  const likes = likesOf(verified, anchors);
  const vote = voteOf(verified, anchors);
  const acts = actsOf(verified, vote);
  const document: Proposal = {
    formatVersion: EXPORT_VERSION,
    kind: DOCUMENT_KIND,
    source: options.source,
    ...recordCells(verified),
    versions,
    status_changes: statusChangesOf(verified),
    authorizations: authorizationsOf(verified),
    comments: treeOf(comments),
    likes,
    vote,
    anchors: anchors.rows(),
    timeline: acts.map(({ time, type, id, user_id, summary }) => ({ time, type, id, user_id, summary })),
    votes: () => votesOf(verified, options.addressOf),
  };
  return { verified, document, comments, acts };
}

export function proposalRowOf(document: Proposal): Row<'proposals'> {
  return onlyColumns('proposals', { ...document, ...document.vote });
}

/** The proposal's rows of a table. The two tables that span proposals get none here. */
export function rowsOf({ document, comments }: History, table: TableName): Iterable<AnyRow> {
  switch (table) {
    case 'proposals':
      return [proposalRowOf(document)];
    case 'versions':
      return document.versions.map((version) => onlyColumns(table, version));
    case 'comments':
      return comments;
    case 'votes':
      return document.votes();
    case 'vote_timeline':
      return document.vote?.timeline ?? [];
    case 'status_changes':
    case 'authorizations':
    case 'likes':
      return document[table];
    case 'participants':
    case 'anchors':
      return [];
  }
}

function onlyColumns<Name extends TableName>(table: Name, from: Record<string, unknown>): Row<Name> {
  const cells = columnsOf(table).map(({ name }) => [name, from[name] ?? null]);
  return Object.fromEntries(cells) as Row<Name>;
}
