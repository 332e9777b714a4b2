/** What `npm start` and the manual's guides run on: a small server with no oddity. */
import { Chain } from '../chain.js';
import { LegacyServer } from '../server.js';
import { buyElectorate, castVotes } from './electorate.js';
import { Polls } from './votes.js';

/** All of it is published and anchored. */
export function exampleScenario(): { server: LegacyServer; token: string; checkpoint: string } {
  const chain = new Chain();
  const server = new LegacyServer({ chain });
  const electorate = buyElectorate(server);
  const [alice, bob, carol] = ['alice', 'bob', 'carol'].map((name) => server.user(name));

  const text = 'We ask for funds to translate the manual into five languages.\n';
  const token = server.propose({ name: 'Translate the manual', author: alice, text });
  const question = server.comment(token, bob, 'Which languages?');
  const answer = server.comment(token, alice, 'The five that visitors ask for most.', question);
  server.like(token, carol, question);
  server.like(token, bob, answer);
  server.censor(token, server.comment(token, server.user('mallory'), 'Buy my coins!'), 'Spam');
  server.hour();
  server.authorize(token);
  server.startVote(token, { eligible: electorate.eligible });
  castVotes(server, token, electorate.voters, 13, 3);
  server.hour();

  const polls = new Polls(server, electorate);
  polls.standard('Sponsor a racing team', [4, 11]);
  polls.standard('Audit the wallet', [15, 1]);
  polls.runoff(polls.rfp('Redesign the website'), { North: [12, 3], South: [7, 8] });
  server.hour();
  return { server, token, checkpoint: chain.settle().checkpoint };
}

/** Adds what only the data folder holds: an unreviewed proposal, and a comment that git lacks. */
export function stopExampleServer(server: LegacyServer, token: string): void {
  const text = 'We ask for funds to print posters.\n';
  server.submit({ name: 'Print posters', author: server.user('carol'), text });
  server.comment(token, server.user('carol'), 'When will the work start?');
}
