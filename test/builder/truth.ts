/** What a correct reader must find in a scripted archive, once its journals are flushed. */
import type { UserKey } from './identity.js';
import { countVote, decideRunoff, type RunoffTruth, type VoteTruth } from './outcomes.js';
import { RECORD_STATUS, type Proposal } from './proposal.js';
import type { LegacyServer } from './server.js';

export interface Score {
  up: number;
  down: number;
  score: number;
}

export interface ProposalTruth {
  token: string;
  /** Of the latest version. */
  name: string;
  names: string[];
  status: 'public' | 'archived';
  versions: number;
  comments: number;
  likes: number;
  /** The ids of the censored comments. */
  censored: string[];
  /** By comment id, for each comment that has likes. */
  scoresByKey: Record<string, Score>;
  scoresByUser: Record<string, Score>;
  /** All of them, oldest first, overwritten ones included. */
  authorizations: Proposal['authorizations'];
  vote?: VoteTruth;
}

export interface Truth {
  head: string;
  serverKey: string;
  counts: Record<
    'proposals' | 'versions' | 'comments' | 'likes' | 'censors' | 'ballotLines' | 'votes',
    number
  >;
  history: { commits: number; anchors: number; confirmedAnchors: number; authorizations: number };
  /** By token. */
  proposals: Record<string, ProposalTruth>;
  /** By the RFP's token. */
  runoffs: Record<string, RunoffTruth>;
  /** The address of each ticket's largest commitment. */
  addresses: Record<string, string>;
}

function replayLikes(
  { likes }: Proposal,
  voterOf: (key: UserKey) => string,
): Record<string, Score> {
  const scores: Record<string, Score> = {};
  const held = new Map<string, number>();
  for (const { commentId, by, action } of likes) {
    const voter = `${commentId} ${voterOf(by)}`;
    const before = held.get(voter) ?? 0;
    const after = before === action ? 0 : action;
    held.set(voter, after);
    const score = (scores[commentId] ??= { up: 0, down: 0, score: 0 });
    score.up += Number(after === 1) - Number(before === 1);
    score.down += Number(after === -1) - Number(before === -1);
    score.score += after - before;
  }
  return scores;
}

function findRunoffs(proposals: Proposal[]): Record<string, RunoffTruth> {
  const submissions: Record<string, Proposal[]> = {};
  for (const proposal of proposals) {
    const rfp = proposal.content.linkTo;
    if (rfp && proposal.vote?.terms.type === 2) (submissions[rfp] ??= []).push(proposal);
  }
  return Object.fromEntries(
    Object.entries(submissions).map(([rfp, all]) => [rfp, decideRunoff(all)]),
  );
}

function describe(proposal: Proposal, runoffs: Record<string, RunoffTruth>): ProposalTruth {
  const { token, content } = proposal;
  const vote = countVote(proposal);
  const runoff = runoffs[content.linkTo ?? ''];
  if (vote && runoff?.submissions.includes(token) && runoff.winner !== token) {
    vote.outcome = runoff.tied.includes(token) ? 'tied' : 'rejected';
  }
  return {
    token,
    name: content.name,
    names: [...proposal.names],
    status: proposal.status === RECORD_STATUS.archived ? 'archived' : 'public',
    versions: proposal.version,
    comments: proposal.comments,
    likes: proposal.likes.length,
    censored: [...proposal.censored],
    scoresByKey: replayLikes(proposal, (key) => key.publicKey),
    scoresByUser: replayLikes(proposal, (key) => key.userId),
    authorizations: [...proposal.authorizations],
    vote,
  };
}

export function truthOf(server: LegacyServer): Truth {
  const published = [...server.proposals.values()].filter(({ isPublished }) => isPublished);
  const runoffs = findRunoffs(published);
  const proposals = published.map((proposal) => describe(proposal, runoffs));
  const sum = (count: (proposal: ProposalTruth) => number | undefined): number =>
    proposals.reduce((total, proposal) => total + (count(proposal) ?? 0), 0);
  return {
    head: server.repository.head,
    serverKey: server.identity.publicKey,
    counts: {
      proposals: proposals.length,
      versions: sum(({ versions }) => versions),
      comments: sum(({ comments }) => comments),
      likes: sum(({ likes }) => likes),
      censors: sum(({ censored }) => censored.length),
      ballotLines: sum(({ vote }) => vote?.ballotLines),
      votes: sum(({ vote }) => vote?.votes),
    },
    history: {
      commits: server.repository.commits.length,
      anchors: server.anchors.length,
      confirmedAnchors: server.anchors.filter(({ confirmation }) => confirmation).length,
      authorizations: sum(({ authorizations }) => authorizations.length),
    },
    proposals: Object.fromEntries(proposals.map((proposal) => [proposal.token, proposal])),
    runoffs,
    addresses: Object.fromEntries(server.tickets.map(({ id, address }) => [id, address])),
  };
}
