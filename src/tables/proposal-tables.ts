/** One verified proposal as researchers get it: a document, and the same as rows. */
import type { Report } from '../findings/report.js';
import type { VerifiedProposal } from '../governance/verified-proposal.js';
import type { Proposal } from './documents.js';
import { DOCUMENT_KIND, EXPORT_VERSION, type TableName } from './names.js';
import { Ballot } from './rows/ballot.js';
import { CitedAnchors, timeOf } from './rows/cells.js';
import { commentsOf, likesOf, treeOf } from './rows/discussion.js';
import { countLiveLines } from './rows/live-lines.js';
import { authorizationsOf, recordCells, statusChangesOf, versionsOf } from './rows/record.js';
import { actsOf, type Act } from './rows/timeline.js';
import type { ChainClock } from './rows/vote-end.js';
import { voteOf, votesOf } from './rows/votes.js';
import { columnsOf, type AnyRow, type Row } from './tables.js';
import type { ComparedVersion } from './version-changes.js';

interface TableOptions {
  source: Report['source'];
  eligibleTickets: ProposalTables['eligibleTickets'];
  clock: ChainClock;
}

interface Parts {
  document: Proposal;
  /** The comments in the journal's order. The document has them as a tree. */
  comments: Row<'comments'>[];
  acts: Act[];
}

/** Read `votes` before `document` if you need both. The document then reuses their sums, and the ballot is parsed once. */
export interface ProposalTables extends Readonly<Parts> {
  verified: VerifiedProposal;
  votes: Proposal['votes'];
  eligibleTickets: () => Iterable<Row<'eligible_tickets'>>;
}

export function tablesOf(verified: VerifiedProposal, options: TableOptions): ProposalTables {
  const ballot = new Ballot(verified);
  const votes: Proposal['votes'] = () => votesOf(verified.token, ballot);
  let cachedParts: Parts | undefined;
  const parts = (): Parts => (cachedParts ??= partsOf(verified, ballot, votes, options));
  return {
    verified,
    votes,
    eligibleTickets: options.eligibleTickets,
    get document() {
      return parts().document;
    },
    get comments() {
      return parts().comments;
    },
    get acts() {
      return parts().acts;
    },
  };
}

function partsOf(
  verified: VerifiedProposal,
  ballot: Ballot,
  votes: Proposal['votes'],
  options: TableOptions,
): Parts {
  const anchors = new CitedAnchors();
  const versions = versionsOf(verified, anchors);
  const comments = commentsOf(verified, anchors);
  const likes = likesOf(verified, anchors);
  const vote = voteOf(verified, ballot, anchors, options.clock);
  const acts = actsOf(verified, vote);
  const fields: Omit<Proposal, 'allComments'> = {
    formatVersion: EXPORT_VERSION,
    kind: DOCUMENT_KIND,
    source: options.source,
    ...recordCells(verified),
    live_lines: countLiveLines(verified),
    live_votes: ballot.sums().live,
    versions,
    status_changes: statusChangesOf(verified),
    authorizations: authorizationsOf(verified),
    comments: treeOf(comments),
    likes,
    vote,
    anchors: anchors.rows(),
    timeline: acts.map(({ time, type, id, user_id, summary }) => ({
      time,
      type,
      id,
      user_id,
      summary,
    })),
    // `JSON.stringify` leaves a function out in silence, unless the function has a `toJSON`.
    votes: Object.assign(() => votes(), { toJSON: () => [...votes()] }),
  };
  // Not enumerable, so that a spread or a clone of a proposal has only the document's keys.
  const document = Object.defineProperty(fields, 'allComments', {
    value: () => [...comments],
  }) as Proposal;
  return { document, comments, acts };
}

/** The versions, each with its own deadline and link. A document has those of the latest alone. */
export function comparedVersionsOf({ document, verified }: ProposalTables): ComparedVersion[] {
  return document.versions.map(({ version, name, public_key, text, files }, i) => {
    const { linkBy, linkTo } = verified.versions[i]?.metadata ?? {};
    const links = { rfp_deadline: timeOf(linkBy), rfp_token: linkTo ?? null };
    return { version, name, public_key, text, files, ...links };
  });
}

export function proposalRowOf(document: Proposal): Row<'proposals'> {
  return onlyColumns('proposals', { ...document, ...document.vote });
}

/** One proposal's rows of a table. A table that spans proposals, such as `participants`, gets none here. */
export function rowsOf(
  { document, comments }: ProposalTables,
  table: Exclude<TableName, 'votes' | 'eligible_tickets'>,
): AnyRow[] {
  switch (table) {
    case 'proposals':
      return [proposalRowOf(document)];
    case 'versions':
      return document.versions.map((version) => onlyColumns(table, version));
    case 'comments':
      return comments;
    case 'vote_timeline':
      return document.vote?.timeline ?? [];
    case 'status_changes':
    case 'authorizations':
    case 'likes':
      return document[table];
    case 'participants':
    case 'anchors':
    case 'tickets':
      return [];
  }
}

function onlyColumns<Name extends TableName>(
  table: Name,
  from: Record<string, unknown>,
): Row<Name> {
  const cells = columnsOf(table).map(({ name }) => [name, from[name] ?? null]);
  return Object.fromEntries(cells) as Row<Name>;
}
