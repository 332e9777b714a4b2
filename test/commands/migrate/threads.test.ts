/** A ballot of several batches is split among the workers, which a small one never is. */
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { LegacyServer } from '../../builder/index.js';
import { cli } from '../../support/cli.js';
import { copyOf, hashesOf, readJson, scratch } from '../../support/folders.js';
import { written } from '../../support/scenario.js';
import { itSlow } from '../../support/slow.js';

const VOTES = 1200;
const VERSIONS = 6;
const server = new LegacyServer({ network: 'simnet' });
const tickets = server.buyTickets(VOTES);
const tokens = ['One', 'Another'].map((name) => {
  const token = server.propose({ name, author: server.user('alice') });
  // More versions than are rendered ahead.
  for (let i = 1; i < VERSIONS; i++) server.edit(token, { text: `Draft ${i}` });
  server.authorize(token);
  server.startVote(token, { eligible: tickets });
  tickets.forEach((ticket, i) => {
    server.vote(token, ticket, i % 3 ? 'yes' : 'no');
    if (i % 500 === 0) server.hour();
  });
  return token;
});
server.hour();
server.hour();
const { archive, flags } = written(server);
const short = tokens[0].slice(0, 16);
const votesFile = `${short}/${short}-votes.json`;

async function migrate(from: string, jobs: string, out = join(scratch(), 'out')) {
  const args = ['migrate', from, ...flags, '--out', out, '--jobs', jobs, '--allow-errors'];
  return { out, ...(await cli(args)) };
}

itSlow(
  'two threads write what one does, check it, and write a damaged proposal again',
  async () => {
    const [one, two] = await Promise.all([migrate(archive, '1'), migrate(archive, '2')]);
    expect([one.code, two.code], two.stderr).toEqual([0, 0]);
    const hashes = hashesOf(one.out);
    expect(hashesOf(two.out)).toEqual(hashes);
    const { details, votes } = readJson(two.out, votesFile);
    expect(details.eligibletickets.toSorted()).toEqual(tickets.map(({ id }) => id).sort());
    expect(votes.map(({ ticket, address }) => [ticket, address])).toEqual(
      tickets.map(({ id, address }) => [id, address]),
    );

    const report = join(scratch(), 'report.json');
    const check = () => cli(['check', two.out, ...flags, '--jobs', '2', '--report', report]);
    expect((await check()).code).toBe(0);
    // A version has its record metadata, two streams and two files; the last, three streams more.
    expect(readJson(report).checks.timestamp).toMatchObject({
      verified: 2 * (5 * VERSIONS + 3),
      failed: 0,
    });

    // The last file to be compared, so that all the large ones are made twice.
    appendFileSync(join(two.out, `${short}/${short}-originals.json`), ' ');
    expect((await check()).stdout).toContain('output.modified');
    expect((await migrate(archive, '2', two.out)).code).toBe(0);
    expect(hashesOf(two.out)).toEqual(hashes);
  },
);

it('two threads place each bad line as one does', async () => {
  const damaged = copyOf(archive);
  const path = join(damaged, tokens[0], `${VERSIONS}/plugins/decred/ballot.journal`);
  const lines = readFileSync(path, 'utf8').split('\n');
  lines[3] = ` ${lines[3]}`;
  lines[600] = lines[600].replace('{', `{${' '.repeat(300_000)}`);
  lines[700] = 'x'.repeat(2 ** 20 + 1);
  lines[1100] = lines[1100].replace(/"receipt":"(.)/, (_, c) => `"receipt":"${c === '0' ? 1 : 0}`);
  writeFileSync(path, lines.join('\n'));

  const [one, two] = await Promise.all([migrate(damaged, '1'), migrate(damaged, '2')]);
  expect(hashesOf(two.out)).toEqual(hashesOf(one.out));
  const placed = readJson(two.out, 'report.json').findings.filter(({ line }) => line > 1);
  expect(placed.map(({ code, line }) => [code, line])).toEqual([
    ['history.modified', 4],
    ['journal.invalid', 701],
    ['receipt.invalid', 1101],
  ]);
  expect(readJson(two.out, votesFile).votes).toHaveLength(VOTES - 1);
});
