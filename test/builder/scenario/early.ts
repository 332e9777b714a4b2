/** Proposals in the formats of 2018 and 2019. */
import { at } from '../random.js';
import { BLOCK_TIME } from '../chain.js';
import type { LegacyServer } from '../server.js';
import { castVotes, type Electorate } from './electorate.js';

const V1 = { structVersion: 1 } as const;

/** An authorization with no action, and a start with no percentages, which passes on any count. */
export function earliest(server: LegacyServer, { voters, eligible }: Electorate): string {
  const token = server.propose(
    { ...V1, name: 'The first proposal', author: server.user('alice') },
    V1,
  );
  server.comment(token, server.user('bob'), 'Signed with an empty parent id.', '');
  server.hour();
  server.authorize(token, { action: null });
  server.startVote(token, { ...V1, eligible, percentages: null });
  castVotes(server, token, voters, 1, 2);
  server.hour();
  return token;
}

/** Two tickets twice (one changes its mind), a vote bit of "01", and a vote after the end height. */
export function untidyBallot(server: LegacyServer, { voters, eligible }: Electorate): string {
  const token = server.propose({ ...V1, name: 'An untidy ballot', author: server.user('bob') }, V1);
  const duration = 36;
  server.authorize(token);
  server.startVote(token, { ...V1, eligible, duration });
  castVotes(server, token, voters, 5, 2);
  server.vote(token, at(voters, 0), 'yes');
  server.hour({ confirm: false });
  server.vote(token, at(voters, 1), 'no');
  server.vote(token, at(voters, 7), '01');
  server.hour();
  server.wait(duration * BLOCK_TIME);
  server.vote(token, at(voters, 8), 'no');
  server.hour();
  return token;
}

/** A revoked authorization, and an unsigned and a signed status change in one file. */
export function abandoned(server: LegacyServer): string {
  const token = server.propose(
    { ...V1, name: 'An abandoned proposal', author: server.user('carol') },
    V1,
  );
  server.comment(token, server.user('alice'), 'Is anyone still working on this?');
  server.authorize(token);
  server.hour();
  server.revoke(token);
  server.abandon(token, { message: 'No reply from the author <carol> & no edits.' });
  server.hour();
  return token;
}
