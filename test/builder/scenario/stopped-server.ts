/** Small servers whose data folders hold more than their archives. */
import { at } from '../random.js';
import { LegacyServer } from '../server.js';
import { CENSORED_TEXT } from './discussion.js';

/** Every name, text and file name of an unpublished record starts with this. */
export const PRIVATE_MARK = 'Confidential';

/**
 * In git, `voted` is rejected 0 to 1 and its second comment stands. With the live lines it is
 * approved 3 to 1, and that comment is censored. `fresh` has a comment that was never flushed.
 */
export function stoppedServerScenario() {
  const server = new LegacyServer();
  const [alice, bob, carol] = [server.user('alice'), server.user('bob'), server.user('carol')];
  const tickets = server.buyTickets(4);
  const secret = (what: string): string => `${PRIVATE_MARK} ${what}`;

  const censored = server.submit({
    name: secret('spam'),
    author: carol,
    text: secret('first spam text'),
    attachments: { [`${PRIVATE_MARK}.txt`]: secret('attachment') },
  });
  server.edit(censored, { text: secret('second spam text'), attachments: {} });
  server.censorRecord(censored, secret('reason'));

  const voted = server.propose({ name: 'A plan', author: alice });
  server.comment(voted, bob, 'Why?');
  server.comment(voted, bob, CENSORED_TEXT);
  server.authorize(voted);
  server.startVote(voted, { eligible: tickets });
  server.vote(voted, at(tickets, 0), 'no');
  server.hour();

  const edited = server.submit({
    name: secret('draft'),
    author: carol,
    text: secret('first text'),
  });
  server.edit(edited, { text: secret('second text') });

  for (const ticket of tickets.slice(1)) server.vote(voted, ticket, 'yes');
  server.comment(voted, alice, 'A late answer', '1');
  server.like(voted, alice, '1');
  server.censor(voted, '2', 'Spam');
  const fresh = server.propose({ name: 'A new plan', author: bob });
  server.comment(fresh, alice, 'Never flushed');
  return { server, tickets, tokens: { voted, fresh, edited, censored } };
}

/** An invoice and a DCC, each with one flushed and one live line. */
export function cmsScenario() {
  const server = new LegacyServer();
  const [alice, bob] = [server.user('alice'), server.user('bob')];
  const invoice = server.propose({
    cms: 'invoice',
    name: 'Alice',
    author: alice,
    streams: { 4: '{"version":1,"newstatus":2}' },
  });
  const dcc = server.propose({
    cms: 'dcc',
    name: bob.userId,
    author: alice,
    streams: { 16: '{"version":1}' },
  });
  server.comment(invoice, server.admin, 'Which month?');
  server.voteOnDcc(dcc, alice, '2');
  server.hour();
  server.comment(invoice, alice, 'November', '1');
  server.voteOnDcc(dcc, bob, '1');
  return { server, tokens: { invoice, dcc } };
}
