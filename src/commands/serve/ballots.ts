/**
 * A vote's two long lists, its cast votes and its eligible tickets. Both are sent as they are
 * stored, because parsing them would keep every other client waiting.
 */
import { goJson } from '../../io/go-json.js';
import { proposalPath } from '../../migrated/format/names.js';
import { cachedForLastProposal, type ServedProposal } from './catalog.js';
import { LongJson, PIECE_BYTES } from './reply.js';

/** About what V8 needs for the Buffer that points at one vote. */
const BYTES_PER_VIEW = 100;
const VOTES_PER_PIECE = 100;
/** Every vote's JSON starts with the same token and then its ticket. */
const TICKET_OFFSET = '{"token":"'.length + 64 + '","ticket":"'.length;
const STORED_TICKETS = /"eligibletickets":(\[[0-9a-f",]*\])\}$/;

interface Ballot {
  /** The votes, grouped by their ticket's first two digits. A group is sorted only when sent. */
  groups: Buffer[][];
  jsonBytes: number;
  memoryBytes: number;
}

/** Weak, so that a ballot stays in memory only while some reply is being sent from it. */
const ballotsInUse = new WeakMap<ServedProposal, WeakRef<Ballot>>();

export const votesInJournalOrder = cachedForLastProposal((proposal) => proposal.castVotes());

function ballotOf(proposal: ServedProposal): Ballot {
  const inUse = ballotsInUse.get(proposal)?.deref();
  if (inUse) return inUse;
  const votes = votesInJournalOrder(proposal);
  const groups = new Map<number, Buffer[]>();
  for (const vote of votes) {
    const digits = 256 * (vote[TICKET_OFFSET] ?? 0) + (vote[TICKET_OFFSET + 1] ?? 0);
    if (!groups.has(digits)) groups.set(digits, []);
    groups.get(digits)?.push(vote);
  }
  const ballot = {
    groups: [...groups].sort(([a], [b]) => a - b).map(([, group]) => group),
    jsonBytes: votes.reduce((sum, { length }) => sum + length, 1),
    // The votes are views of their file, and keep all of it in memory.
    memoryBytes: (votes[0]?.buffer.byteLength ?? 0) + votes.length * BYTES_PER_VIEW,
  };
  ballotsInUse.set(proposal, new WeakRef(ballot));
  return ballot;
}

/** All replies that are sending one ballot share one copy of it. */
export function votesByTicket(
  proposal: ServedProposal,
  jsonOf: (stored: Buffer) => string = String,
): LongJson {
  const ballot = ballotOf(proposal);
  return new LongJson(ballot.jsonBytes, new Map([[proposal, ballot.memoryBytes]]), function* () {
    yield '[';
    let separator = '';
    for (const group of ballot.groups) {
      group.sort((a, b) => a.compare(b));
      for (let at = 0; at < group.length; at += VOTES_PER_PIECE) {
        const votes = group.slice(at, at + VOTES_PER_PIECE);
        yield separator + votes.map(jsonOf).join(',');
        separator = ',';
      }
    }
    yield ']';
  });
}

export function eligibleTickets(proposal: ServedProposal): LongJson {
  const path = proposalPath(proposal.token, 'votes');
  const stored = proposal.store.readUntil(path, [',\n"votes":['], (text) => text);
  const json = Buffer.from(
    STORED_TICKETS.exec(stored)?.[1] ??
      goJson(proposal.voteStart({ tickets: true }).details?.eligibletickets),
  );
  // No other reply shares these bytes, so the memory budget counts them under a key of their own.
  return new LongJson(json.length, new Map([[{}, json.length]]), function* () {
    for (let at = 0; at < json.length; at += PIECE_BYTES)
      yield json.toString('latin1', at, at + PIECE_BYTES);
  });
}
