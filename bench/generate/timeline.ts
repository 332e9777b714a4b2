/** Plays an archive's life on the server model, hour by hour. */
import { at, derive, type LegacyServer } from '../../test/builder/index.js';
import type { Ballot } from './ballots.js';
import { Discussion } from './discussion.js';
import { DISCUSSION_HOURS, PROPOSAL_HOURS, SEED, type Shape } from './shape.js';

type Schedule = (hour: number, action: () => void) => void;

/** An item's part when `total` is spread evenly over `count` items. */
function portion(total: number, count: number, index: number): number {
  return Math.ceil(((index + 1) * total) / count) - Math.ceil((index * total) / count);
}

function tokenOf(index: number): string {
  return derive(SEED, 'token', index).toString('hex');
}

/** The proposals that go to a vote, in order. */
export function votedTokens({ proposals, ballots }: Shape): string[] {
  return Array.from({ length: proposals }, (_, index) => index)
    .filter((index) => portion(ballots.length, proposals, index) > 0)
    .map(tokenOf);
}

function scheduleVote(
  server: LegacyServer,
  ballot: Ballot,
  structVersion: 1 | 2,
  schedule: Schedule,
): void {
  const { token, eligible, journal, states } = ballot;
  const growing = () => server.proposal(token).journals.ballot;
  schedule(0, () => {
    server.authorize(token);
    server.startVote(token, { eligible, structVersion });
    growing().reserve(journal.length);
  });
  states.forEach(({ size, blobId }, hour) =>
    schedule(hour, () => {
      growing().append(journal.subarray(growing().bytes.length, size));
      server.repository.blobIds.set(growing().bytes, blobId);
    }),
  );
}

export function playTimeline(server: LegacyServer, shape: Shape, ballots: Ballot[]): void {
  const discussion = new Discussion(server, shape);
  const actions = Array.from({ length: shape.hours }, (): (() => void)[] => []);
  const spacing = (shape.hours - PROPOSAL_HOURS) / Math.max(1, shape.proposals - 1);
  let newest = tokenOf(0);

  for (let index = 0; index < shape.proposals; index++) {
    const token = tokenOf(index);
    const schedule: Schedule = (hour, action) =>
      at(actions, Math.floor(index * spacing) + hour).push(action);
    // Mainnet changed to the signed struct versions about halfway through.
    const structVersion = index < shape.proposals / 2 ? 1 : 2;

    schedule(0, () => {
      server.submit({ ...discussion.content(index), structVersion }, token);
      server.publish(token, { structVersion });
      newest = token;
    });
    for (let version = 1; version < portion(shape.versions, shape.proposals, index); version++) {
      schedule(10 * version, () => server.edit(token, { text: discussion.proposalText() }));
    }
    const ballot = ballots.find((candidate) => candidate.token === token);
    if (ballot) {
      scheduleVote(server, ballot, structVersion, (hour, action) =>
        schedule(DISCUSSION_HOURS + hour, action),
      );
    } else {
      schedule(PROPOSAL_HOURS - 1, () => server.abandon(token, { structVersion }));
    }
  }

  actions.forEach((due, hour) => {
    for (const action of due) action();
    discussion.advance(newest, (hour + 1) / shape.hours);
    server.hour();
  });
}
