/** The standard scenario: an untouched archive with every oddity that the real ones have. */
import type { ServerOptions } from '../backend.js';
import { LegacyServer } from '../server.js';
import { truthOf, type Truth } from '../truth.js';
import { discussed, edited, hostile } from './discussion.js';
import { abandoned, earliest, untidyBallot } from './early.js';
import { buyElectorate, type Electorate } from './electorate.js';
import { Polls, WIDE_TERMS, YES_FIRST } from './votes.js';

function runoffs(server: LegacyServer, polls: Polls) {
  const rfp = polls.rfp('An RFP with a winner');
  const withdrawnSubmission = polls.submission(rfp, 'A withdrawn submission');
  server.abandon(withdrawnSubmission);
  const won = polls.runoff(rfp, { runoffWinner: [6, 1], runoffPassingLoser: [4, 1] });

  const rfpWithoutWinner = polls.rfp('An RFP with no winner');
  const lost = polls.runoff(rfpWithoutWinner, {
    runoffRejected: [1, 4],
    runoffBelowQuorum: [2, 0],
  });

  const rfpTied = polls.rfp('An RFP that ends in a tie');
  const tied = polls.runoff(rfpTied, { runoffTiedA: [4, 0], runoffTiedB: [5, 1] });

  const rfpDisputed = polls.rfp('An RFP that the old server decided otherwise');
  const disputed = polls.runoff(
    rfpDisputed,
    { runoffMostNet: [5, 0], runoffMostYes: [6, 3] },
    YES_FIRST,
  );

  const rfps = { rfp, rfpWithoutWinner, rfpTied, rfpDisputed };
  return { ...rfps, withdrawnSubmission, ...won, ...lost, ...tied, ...disputed };
}

function play(server: LegacyServer, electorate: Electorate) {
  const polls = new Polls(server, electorate);
  const author = server.user('alice');
  // Bought for one vote, so that no other proposal corroborates its key.
  const loner = server.buyTicket();
  const withLoner = {
    voters: [loner, ...electorate.voters],
    eligible: [loner, ...electorate.eligible],
  };
  const tokens = {
    earliest: earliest(server, electorate),
    untidyBallot: untidyBallot(server, electorate),
    abandoned: abandoned(server),
    edited: edited(server, electorate),
    discussed: discussed(server),
    hostile: hostile(server),
    quiet: server.propose({ name: 'No comments and no vote', author }),
    rejected: new Polls(server, withLoner).standard('A rejected proposal', [2, 4]),
    belowQuorum: polls.standard('Too few votes', [3, 0]),
    barelyApproved: polls.standard('Two of four meet 60%', [2, 2]),
    emptyBallot: polls.standard('Started, with no ballot', [0, 0]),
    wideBits: polls.standard('Vote bits beyond 2^53', [3, 1], WIDE_TERMS),
    ...runoffs(server, polls),
  };
  // Never published, so it leaves no trace.
  server.submit({ name: 'Never reviewed', author });

  const unconfirmed = server.propose({ name: 'Anchored but never confirmed', author });
  server.authorize(unconfirmed);
  server.hour({ confirm: false });
  const unanchored = server.propose({ name: 'Published after the last anchor', author });
  server.comment(unanchored, server.user('bob'), 'No anchor covers this comment.');
  server.flush();
  return { ...tokens, unconfirmed, unanchored };
}

export type Role = keyof ReturnType<typeof play>;

export interface Scenario extends Electorate {
  /** It can be scripted further before `write`; `truthOf` then gives the new truth. */
  server: LegacyServer;
  tokens: Record<Role, string>;
  truth: Truth;
}

export function standardScenario(options?: ServerOptions): Scenario {
  const server = new LegacyServer(options);
  const electorate = buyElectorate(server);
  const tokens = play(server, electorate);
  return { server, tokens, truth: truthOf(server), ...electorate };
}
