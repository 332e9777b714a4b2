/** A built archive, its chain and its users, for `lookup` to be run on. */
import { join } from 'node:path';
import { lookUp, type LookupOptions } from '../../../src/commands/lookup/lookup.js';
import { Chain, LegacyServer, transactionsOf, usersOf } from '../../builder/index.js';
import { scratch } from '../../support/folders.js';
import { written } from '../../support/scenario.js';

/** Eight tickets that vote on both proposals, one more on the second, two anchors and three keys. */
export function smallArchive({ git = true } = {}) {
  const mined = new Chain();
  const server = new LegacyServer({ chain: mined });
  const voters = [server.buyTicket('pool'), ...server.buyTickets(8)];
  const tokens = [voters.slice(0, -1), voters].map((voting, i) => {
    const token = server.propose({ name: `Plan ${i}`, author: server.user('alice') });
    server.comment(token, server.user('bob'), 'Why?');
    server.authorize(token);
    server.startVote(token, { eligible: voters });
    for (const ticket of voting) server.vote(token, ticket, 'yes');
    server.hour();
    return token;
  });
  mined.settle();
  return { ...setupOf(server, { git }), tokens, voters, mined };
}

export function setupOf(server: LegacyServer, { git = true } = {}) {
  const paths = written(server, { git });
  const run = (options: Partial<LookupOptions> & { evidence: string }, archive = paths.archive) =>
    lookUp(archive, { network: server.networkName, backoffMs: 1, ...options });
  return { ...paths, server, run, chain: transactionsOf(server), users: usersOf(server) };
}

export function newFolder(): string {
  return join(scratch(), 'evidence');
}
