/** Everything that happened to a proposal, in one order. */
import { compareText, countOf } from '../../findings/text.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { Proposal, TimelineEvent } from '../documents.js';
import { timeOf } from './cells.js';

export interface Act extends TimelineEvent {
  /** The key of the user who acted. A batch of votes has none. */
  publicKey: string | undefined;
}

/** Sorted by time. An event without a time follows the events that must have come before it. */
export function actsOf(proposal: VerifiedProposal, vote: Proposal['vote']): Act[] {
  const act = (
    type: Act['type'],
    id: number,
    summary: string,
    by: { publicKey: string; timestamp: number | undefined } | undefined,
  ): Act => ({
    time: timeOf(by?.timestamp),
    type,
    id,
    user_id: by ? proposal.userOf(by.publicKey).id : null,
    summary,
    publicKey: by?.publicKey,
  });
  const { voting } = proposal;
  const starter = voting && { publicKey: voting.start.publicKey, timestamp: voting.started?.time };

  const stages = [
    ...proposal.versions.map((v) => act('version', v.number, `Version ${v.number}`, v.general)),
    ...proposal.statusChanges.map((c, i) => act('status_change', i + 1, `Made ${c.status}`, c)),
    ...proposal.authorizations.map((a, i) =>
      act(
        'authorization',
        i + 1,
        a.action === 'revoke' ? 'Authorization revoked' : 'Vote authorized',
        a,
      ),
    ),
    ...(voting ? [act('vote_start', voting.version, 'Vote started', starter)] : []),
    ...(vote?.timeline ?? []).map(({ step, time, new_votes }) => ({
      ...act('votes', step, countOf(new_votes, 'vote'), undefined),
      time,
    })),
  ];
  const likes = new Map(proposal.likes.map(({ line }, i) => [line, i + 1]));
  const discussion = [...proposal.comments, ...proposal.likes, ...proposal.censors]
    .sort((a, b) => a.line - b.line)
    .map((entry) => {
      const { kind, commentId } = entry;
      if (kind === 'comment') return act(kind, commentId, `Comment ${commentId}`, entry);
      if (kind === 'censor') return act(kind, commentId, `Comment ${commentId} censored`, entry);
      const summary = `${entry.vote === 1 ? 'Like' : 'Dislike'} of comment ${commentId}`;
      return act(kind, likes.get(entry.line) ?? 0, summary, entry);
    });

  return [...withSortTimes(stages), ...withSortTimes(discussion)]
    .sort((a, b) => compareText(a.sortTime, b.sortTime))
    .map(({ event }) => event);
}

/** An event without a time is sorted by the latest time before it in the list. */
function withSortTimes(events: readonly Act[]): { event: Act; sortTime: string }[] {
  let latest = '';
  return events.map((event) => {
    if (event.time !== null && event.time > latest) latest = event.time;
    return { event, sortTime: event.time ?? latest };
  });
}
