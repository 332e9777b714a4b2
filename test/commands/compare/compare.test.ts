/** Against our own `serve`, whose replies are changed on their way. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { migrateArchive } from '../../../src/index.js';
import { LegacyServer } from '../../builder/index.js';
import { put } from '../../support/archives.js';
import { scratch } from '../../support/folders.js';
import { serve } from '../../support/migrations.js';
import { run } from '../../support/run.js';
import { standardArchive, written } from '../../support/scenario.js';
import { serve as serveMock } from '../../support/services.js';
import { itSlow } from '../../support/slow.js';

const server = new LegacyServer();
const [alice, bob, eligible] = [server.user('alice'), server.user('bob'), server.buyTickets(3)];
const token = server.propose({ name: 'Plan', author: alice });
server.edit(token, { text: 'Edited' });
server.comment(token, bob, 'Why?');
server.like(token, alice, '1');
server.censor(token, server.comment(token, bob, 'Hidden words'), 'Spam');
for (const action of ['authorize', 'revoke', 'authorize'] as const) {
  server.authorize(token, { action });
  server.wait(60);
}
server.startVote(token, { eligible });
for (const ticket of eligible) server.vote(token, ticket, 'yes');
server.hour();
const [{ archive, options, flags, evidence }, out, short] = [
  written(server),
  scratch(),
  token.slice(0, 16),
];
await migrateArchive(archive, { ...options, out, evidence });
const { ask } = await serve(out);

/** `change` gets each reply to `route`, which is a path or a plugin's command. */
async function compared(route = '', change: (reply) => unknown = () => 0, ...more: string[]) {
  const { url, requests } = await serveMock(async ({ url: path, body }) => {
    const reply = (await ask(path, body)).body;
    const [read] = reply.replies ?? [];
    const payload = read && JSON.parse(read.payload);
    if (path === route || read?.command === route) change(payload ?? reply);
    if (read) read.payload = JSON.stringify(payload);
    return { body: JSON.stringify(reply) };
  });
  return { ...(await run(['compare', out, ...flags, '--politeiad', url, ...more])), requests };
}

const inVersion =
  (number: number, change: (record, records) => unknown) =>
  ({ records }) =>
    records[short]?.version === number && change(records[short], records);

it('finds no difference, and gives what the switch needs', async () => {
  const [links, password] = [join(scratch(), 'links.csv'), join(scratch(), 'password')];
  put(password, 'hunter2\n');
  const login = ['--rpc-user', 'operator', '--rpc-password-file', password];
  const { code, stdout, requests } = await compared(
    '',
    undefined,
    '--redirects',
    links,
    '--json',
    ...login,
  );
  const { checks, handover, findings } = JSON.parse(stdout);
  expect([code, checks.liveServer]).toEqual([0, { verified: 14, failed: 0, unverifiable: 0 }]);
  expect(findings.filter((finding) => finding.code.startsWith('compare.'))).toEqual([]);
  expect(handover.accounts.map(({ username }) => username).sort()).toEqual(['alice', 'bob']);
  expect(handover.unbilled).toEqual([token]);
  const link = `,/record/${token.slice(0, 7)}\r\n`;
  expect(readFileSync(links, 'utf8')).toBe(
    `old,new\r\n/proposals/${token}${link}/proposals/${token.slice(0, 7)}${link}`,
  );
  expect(requests[0].headers.authorization).toBe(`Basic ${btoa('operator:hunter2')}`);
});

it.each<[string, string, (reply) => unknown]>([
  ['the server lacks the record', '/v2/inventoryordered', (reply) => (reply.tokens = [])],
  [
    'the server lacks version 1',
    '/v2/records',
    inVersion(1, (_, records) => delete records[short]),
  ],
  [
    'version 1 differs in: files',
    '/v2/records',
    inVersion(1, ({ files }) => (files[0].payload = btoa('Other'))),
  ],
  [
    'version 2 differs in: signature',
    '/v2/records',
    inVersion(
      2,
      ({ metadata: [user] }) => (user.payload = user.payload.replace(/(?<="signature":")\w+/, '')),
    ),
  ],
  ['the status differs in: status', '/v2/records', inVersion(2, (record) => (record.status = 4))],
  [
    "lacks the version that today's site shows",
    '/v2/records',
    inVersion(2, (record) => delete record.legacytoken),
  ],
  ['the server lacks comment 1', 'getall', ({ comments }) => comments.shift()],
  ['comment 1 differs in: comment', 'getall', ({ comments }) => (comments[0].comment = 'Because')],
  ['comment 1 differs in: upvotes', 'getall', ({ comments }) => (comments[0].upvotes = 0)],
  [
    'comment 2 differs in: comment',
    'getall',
    ({ comments }) => (comments[1].comment = 'Hidden words'),
  ],
  ['the server lacks authorization 3', 'details', ({ auths }) => auths.pop()],
  [
    'authorization 2 differs in: action',
    'details',
    ({ auths }) => auths.push(...auths.splice(1, 1)),
  ],
  ['authorization 1 differs in: version', 'details', ({ auths }) => auths[0].version++],
  [
    'the status differs in: changes',
    '/v2/records',
    inVersion(
      2,
      ({ metadata: [, changes] }) =>
        (changes.payload = changes.payload.replace('"publickey":"', '$&00')),
    ),
  ],
  ['version 1 differs in: streams', '/v2/records', inVersion(1, ({ metadata }) => metadata.pop())],
  [
    'version 1 differs in: userid',
    '/v2/records',
    inVersion(1, ({ metadata }) => (metadata[0].payload = 'junk')),
  ],
  [
    'version 2 differs in: files',
    '/v2/records',
    inVersion(2, ({ files }) => files.forEach((file) => (file.mime = 'text/html'))),
  ],
  ['comment 2 differs in: userid', 'getall', ({ comments }) => (comments[1].userid = 'other')],
  [
    'comments differs in: repeats',
    'getall',
    ({ comments }) => comments.unshift({ ...comments[1], comment: 'Hidden words' }),
  ],
  [
    'votes differs in: repeats',
    'results',
    ({ votes }) => votes.unshift({ ...votes[0], votebit: '1' }),
  ],
  ['differs in: timestamp', 'results', ({ votes }) => votes[0].timestamp++],
  [
    'the start of the vote differs in: eligibletickets',
    'details',
    ({ vote }) => vote.eligibletickets.pop(),
  ],
  ['the server lacks the vote of ticket', 'results', ({ votes }) => votes.pop()],
  ['differs in: votebit', 'results', ({ votes }) => (votes[0].votebit = '1')],
  ['the tally differs', 'summary', ({ results }) => results[0].votes++],
  ['the result differs in: outcome', 'summary', (summary) => (summary.status = 6)],
])('fails, and says: %s', async (said, route, change) => {
  const { code, stdout } = await compared(route, change);
  expect([code, stdout]).toEqual([1, expect.stringContaining(said)]);
  expect(stdout).not.toContain('Hidden words');
});

it.each<[string, string, (reply) => unknown]>([
  [
    '1 comment that the migration lacks',
    'getall',
    ({ comments }) => comments.push({ ...comments[0], commentid: 3 }),
  ],
  [
    '1 record beside those',
    '/v2/inventoryordered',
    (reply) => reply.tokens?.push('0123456789abcdef'),
  ],
  ['1 authorization that', 'details', ({ auths }) => auths.push({ ...auths[0], action: 'revoke' })],
  ['1 version that', '/v2/records', inVersion(2, (record) => record.version++)],
  ['The vote is running', 'summary', (summary) => (summary.status = 3)],
])('passes, and says: %s', async (said, route, change) => {
  const { code, stdout } = await compared(route, change);
  expect([code, stdout]).toEqual([0, expect.stringContaining(said)]);
});

it('does not write over its password file', async () => {
  const file = join(scratch(), 'password');
  put(file, 'hunter2');
  const flags = ['--rpc-user', 'me', '--rpc-password-file', file, '--redirects', file];
  const { code } = await compared('', undefined, ...flags);
  expect([code, readFileSync(file, 'utf8')]).toEqual([2, 'hunter2']);
});

it('cannot run against what is no politeiad', async () => {
  const { code, stderr } = await compared('results', (reply) => (reply.votes = 7));
  expect([code, stderr]).toEqual([2, expect.stringContaining("its reply is not politeiad's")]);
});

itSlow('finds no difference in an archive with every oddity', async () => {
  const [standard, folder] = [standardArchive(), scratch()];
  await migrateArchive(standard.archive, { ...standard.options, out: folder });
  const { stdout } = await run([
    'compare',
    folder,
    ...standard.flags,
    '--politeiad',
    (await serve(folder)).url,
    '--json',
  ]);
  const { findings, checks } = JSON.parse(stdout);
  expect(
    findings.filter(({ code }) => code.startsWith('compare.')).map(({ message }) => message),
  ).toEqual([]);
  expect(checks.liveServer.verified).toBeGreaterThan(standard.truth.counts.votes);
});
