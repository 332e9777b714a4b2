/** What happened to a proposal, in the order of time. Comments and votes appear as their first and last. */
import { countOf, formatCount, quote } from '../../findings/text.js';
import type { Proposal, TimelineEvent } from '../../tables/documents.js';
import { wrapHanging, minuteOf } from './lines.js';

interface Event {
  time: string | null;
  text: string;
}

const STATUS_WORDS = {
  public: 'Published',
  archived: 'Abandoned',
  censored: 'Censored',
  unreviewed: 'Marked as unreviewed',
};
const UNDATED = 'time unknown'.padEnd(16);

export function eventLines(proposal: Proposal, width: number): string[] {
  const events = proposal.timeline.flatMap((event): Event[] => {
    const text = isTold(event, proposal.timeline) && describe(event, proposal);
    return text ? [{ time: event.time, text }] : [];
  });
  return withEndOfVote(events, proposal.vote).flatMap(({ time, text }) =>
    wrapHanging(text, width, `${time ? minuteOf(time) : UNDATED}  `),
  );
}

function isTold(event: TimelineEvent, timeline: readonly TimelineEvent[]): boolean {
  if (event.type === 'like' || event.type === 'censor') return false;
  if (event.type !== 'comment' && event.type !== 'votes') return true;
  const isAlike = ({ type }: TimelineEvent): boolean => type === event.type;
  return event === timeline.find(isAlike) || event === timeline.findLast(isAlike);
}

function describe(event: TimelineEvent, proposal: Proposal): string | undefined {
  const { type, id } = event;
  const { vote } = proposal;
  switch (type) {
    case 'version':
      return describeVersion(id, proposal);
    case 'status_change': {
      const change = proposal.status_changes[id - 1];
      const reason = change?.reason ? `: "${change.reason}"` : '';
      return change && STATUS_WORDS[change.status] + failureMark(change.signature_check) + reason;
    }
    case 'authorization': {
      const entry = proposal.authorizations[id - 1];
      const action =
        entry?.action === 'revoke' ? 'Authorization revoked for' : 'Vote authorized on';
      const mark = failureMark(entry?.signature_check, entry?.receipt_check);
      return entry && `${action} version ${entry.version}${mark}`;
    }
    case 'vote_start': {
      const kind = vote?.vote_type === 'runoff' ? 'Runoff vote' : 'Vote';
      const end = vote?.end_height ? `, to end at block ${formatCount(vote.end_height)}` : '';
      return `${kind} started on version ${id}${end}${failureMark(vote?.vote_start_check)}`;
    }
    case 'votes':
      // Only the commit that added a vote dates it, so without history a ballot has no times.
      if (event.time === null) return undefined;
      if (vote?.timeline.length === 1) return 'All votes recorded';
      return id === 1 ? 'First votes recorded' : 'Last votes recorded';
    case 'comment':
      return event === proposal.timeline.find((each) => each.type === type)
        ? 'First comment'
        : 'Last comment';
    default:
      return undefined;
  }
}

function describeVersion(number: number, { versions }: Proposal): string | undefined {
  const index = versions.findIndex(({ version }) => version === number);
  const [previous, version] = [versions[index - 1], versions[index]];
  if (!version) return undefined;
  const { name, file_count: files, merkle_check: merkle, signature_check: signature } = version;
  const isNewName = name !== (previous ?? versions.at(-1))?.name;
  const named = isNewName ? `, named ${quote(name)}` : '';
  return `Version ${number} submitted, with ${countOf(files, 'file')}${failureMark(merkle, signature)}${named}`;
}

function failureMark(...verdicts: (string | undefined)[]): string {
  return verdicts.includes('failed') ? ' (FAILS its check)' : '';
}

function withEndOfVote(events: Event[], vote: Proposal['vote']): Event[] {
  const time = vote?.vote_ended_at;
  if (!time) return events;
  const verb = vote.vote_ended ? 'Vote ended' : 'Vote was due to end';
  const text = vote.vote_ended_at_estimated ? `${verb} (the time is an estimate)` : verb;
  const later = events.findIndex((event) => event.time !== null && event.time > time);
  return events.toSpliced(later < 0 ? events.length : later, 0, { time, text });
}
