/** A small archive on a chain, with evidence that reaches a checkpoint. */
import { Chain, LegacyServer } from '../builder/index.js';
import { written } from './scenario.js';

const DURATION = 20;

export function minedServer(
  script: (server: LegacyServer) => unknown = () => 0,
  chain = new Chain(),
) {
  const server = new LegacyServer({ chain });
  const [alice, tickets] = [server.user('alice'), server.buyTickets(12)];
  const token = server.propose({ name: 'A plan', author: alice });
  server.hour();
  server.authorize(token);
  server.startVote(token, { eligible: tickets, duration: DURATION });
  for (const ticket of tickets.slice(0, 3)) server.vote(token, ticket, 'yes');
  server.hour();
  script(server);
  return { server, chain: chain.settle(2 * DURATION), token, tickets };
}

export function minedArchive(...args: Parameters<typeof minedServer>) {
  const made = minedServer(...args);
  const paths = written(made.server);
  const checkpoints = [made.chain.checkpoint];
  const pinned = { ...paths.options, evidence: paths.evidence, checkpoints };
  return { ...made, ...paths, checkpoints, pinned };
}
