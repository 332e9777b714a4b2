/** A small archive with one of everything that a forger could want, and what is true of it. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { LegacyServer, truthOf } from '../../builder/index.js';
import { written } from '../scenario.js';

/** What an output says of one proposal. */
export type Facts = Partial<
  Record<'name' | 'status' | 'files' | 'comments' | 'scores' | 'vote' | 'outcome', unknown>
>;

function script(server: LegacyServer) {
  const [alice, bob] = [server.user('alice'), server.user('bob')];
  const eligible = server.buyTickets(10);
  const cast = (token: string, choices: string, first = 0) =>
    [...choices].forEach((c, i) =>
      server.vote(token, eligible[first + i], c === 'y' ? 'yes' : 'no'),
    );

  const plan = server.propose({ name: 'Plan', author: alice, text: 'Pay 5 DCR.' });
  server.edit(plan, { text: 'Pay 10 DCR.', attachments: { 'budget.txt': 'Ten.' } });
  server.comment(plan, bob, 'Not worth it.');
  server.comment(plan, alice, 'It is.', '1');
  server.comment(plan, bob, 'Spam.');
  server.like(plan, bob, '2');
  server.censor(plan, '3', 'Spam');
  server.comment(plan, alice, 'Last word.');
  server.authorize(plan);
  server.startVote(plan, { eligible, structVersion: 1 });
  cast(plan, 'yn');
  server.hour();
  cast(plan, 'nny', 2);

  const rfp = server.propose({ name: 'RFP', author: alice, linkBy: server.now + 60 });
  const [winner, loser] = ['Winner', 'Loser'].map((name) =>
    server.propose({ name, author: bob, linkTo: rfp }),
  );
  server.hour();
  server.startRunoff([winner, loser], { eligible });
  cast(winner, 'yyyy');
  cast(loser, 'yyyn', 3);
  server.hour();
  return { plan, rfp, winner, loser };
}

const COMMENTS = [
  [1, 0, 'Not worth it.'],
  [2, 1, 'It is.'],
  [3, 0, null],
  [4, 0, 'Last word.'],
];

export function buildWorld() {
  const server = new LegacyServer();
  const tokens = script(server);
  const paths = written(server);
  unpackObjects(paths.archive);
  const payloadOf = (token: string) =>
    [...server.repository.files]
      .filter(([path]) => path.startsWith(token) && path.includes('/payload/'))
      .map(
        ([path, bytes]) => `${path.slice(65).replace('/payload', '')} ${bytes.toString('base64')}`,
      )
      .sort();
  const truth = Object.fromEntries(
    Object.values(truthOf(server).proposals).map(({ token, name, status, vote, scoresByKey }) => {
      const facts: Facts = {
        name,
        status,
        files: payloadOf(token),
        comments: token === tokens.plan ? COMMENTS : [],
        scores: Object.entries(scoresByKey).map(([id, { score }]) => [Number(id), score]),
        vote: vote ? [vote.eligible, vote.tally] : null,
        outcome: vote?.outcome ?? null,
      };
      return [token, facts];
    }),
  );
  return { server, tokens, truth, ...paths };
}

export type World = ReturnType<typeof buildWorld>;

/** So that single objects can be taken away. */
function unpackObjects(archive: string): void {
  const folder = join(archive, '.git/objects/pack');
  const packs = readdirSync(folder).filter((name) => name.endsWith('.pack'));
  const inputs = packs.map((name) => readFileSync(join(folder, name)));
  rmSync(folder, { recursive: true });
  for (const input of inputs)
    execFileSync('git', ['-C', archive, 'unpack-objects', '-q'], { input });
}
