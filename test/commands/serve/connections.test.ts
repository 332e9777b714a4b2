/** Clients that pipeline, hang up and stall, on raw sockets. The server's timers are fake. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { connect as connectTls } from 'node:tls';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { MAX_WAIT_MS } from '../../../src/commands/serve/admission.js';
import { MAX_PIPELINED, STALL_MS } from '../../../src/commands/serve/connections.js';
import { migrateArchive } from '../../../src/index.js';
import { LegacyServer, Random } from '../../builder/index.js';
import { scratch } from '../../support/folders.js';
import { CHALLENGE, selfSigned, serve } from '../../support/migrations.js';
import { written } from '../../support/scenario.js';

const old = new LegacyServer();
const author = old.user('alice');
const token = old.propose({ name: 'A long discussion', author });
for (let i = 0; i < 40; i++) old.comment(token, author, `${i} ${'word '.repeat(1500)}`);
const tickets = old.buyTickets(8);
old.authorize(token);
// The list of tickets makes the ballot's file a large one without many votes to sign.
const others = Array.from({ length: 4000 }, (_, i) => ({ id: String(i).padStart(64, '0') }));
old.startVote(token, { eligible: [...tickets, ...others] });
for (const ticket of tickets) old.vote(token, ticket, 'yes');
old.hour();
const { archive, options } = written(old);
const out = join(scratch(), 'out');
await migrateArchive(archive, { ...options, out });

type Server = Awaited<ReturnType<typeof serve>>;
type Request = [path: string, body?: object];

const batch = (count: number, id: string, command: string): Request => [
  '/v2/pluginreads',
  { challenge: CHALLENGE, cmds: Array(count).fill({ token, id, command }) },
];
const POLICY: Request = ['/api/records/v1/policy', {}];
const BALLOT: Request = ['/api/ticketvote/v1/results', { token }];
const COMMENTS: Request = ['/api/comments/v1/comments', { token }];
/** 10 MB, which is more than the system's buffers take from the server for a stalled reader. */
const HUGE = batch(32, 'comments', 'getall');
/** One for each kind of reply in each family of routes. */
const READS: Request[] = [
  POLICY,
  BALLOT,
  COMMENTS,
  batch(2, 'ticketvote', 'results'),
  ['/v1/version'],
  ['/v1/policy'],
  [`/v1/proposals/${token}/votes`],
  [`/v2/vote/${token}`],
  ['/v1/proposals/batch', { tokens: [token] }],
  ['/pi/v1/summaries', { tokens: [token] }],
  ['/records/v1/details', { token }],
  ['/ticketvote/v1/details', { token }],
  ['/v2/records', { challenge: CHALLENGE, requests: [{ token }] }],
  ['/v1/getvetted', { challenge: CHALLENGE, token }],
];
const NOTHING = { connections: 0, replies: 0, bytes: 0, waiting: 0 };

function wire([path, fields]: Request, method = fields ? 'POST' : 'GET'): string {
  const body = fields ? JSON.stringify(fields) : '';
  return `${method} ${path} HTTP/1.1\r\nHost: x\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
}

const sockets: Socket[] = [];

/** Sends the bytes, and reads nothing unless the test does. */
function client({ url }: Server, bytes: string): Socket {
  const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  sockets.push(socket);
  socket.write(bytes);
  return socket;
}

/** A well-behaved client, on a connection of its own. */
async function ask({ url }: Server, [path, fields]: Request) {
  const sent = request(url + path, { method: fields ? 'POST' : 'GET', agent: false });
  const [response] = await once(sent.end(fields && JSON.stringify(fields)), 'response');
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}

const realTimeout = setTimeout;
const pause = (ms: number) => new Promise((resolve) => realTimeout(resolve, ms));

/** Not `vi.waitFor`, which would move the fake clock. */
async function expectUsage(server: Server, wanted: object): Promise<void> {
  const isReached = () =>
    Object.entries(wanted).every(([key, value]) => server.usage()[key as 'bytes'] === value);
  for (let tries = 0; tries < 4000 && !isReached(); tries++) await pause(5);
  expect(server.usage()).toMatchObject(wanted);
}

/** Lets the server fill the system's buffers, which takes it a turn of the event loop a piece. */
async function settle(): Promise<void> {
  for (let turn = 0; turn < 400; turn++) await new Promise(setImmediate);
}

async function stalledReader(server: Server): Promise<Socket> {
  const socket = client(server, wire(HUGE));
  await once(socket, 'readable');
  await settle();
  return socket;
}

async function take(socket: Socket, bytes: number): Promise<void> {
  for (let got = 0; got < bytes;) {
    const chunk = socket.read();
    if (chunk) got += chunk.length;
    else await once(socket, 'readable');
  }
}

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => {
  for (const socket of sockets.splice(0)) socket.destroy();
  vi.useRealTimers();
});

it('still answers after a client pipelines requests for a ballot and hangs up', async () => {
  const server = await serve(out, { replyBudgetBytes: 1 });
  const socket = client(server, wire(BALLOT).repeat(20));
  await once(socket, 'data');
  socket.destroy();
  await expectUsage(server, NOTHING);
  for (const read of [POLICY, COMMENTS]) expect((await ask(server, read)).status).toBe(200);
  expect(server.faults).toEqual([]);
});

it('answers pipelined requests in order', async () => {
  const server = await serve(out, { replyBudgetBytes: 1 });
  const requests = [wire(COMMENTS), wire([`/v2/vote/${token}`], 'HEAD'), wire(['/nowhere'])];
  const last = wire(POLICY).replace('Host', 'Connection: close\r\nHost');
  const said = await text(client(server, [...requests, wire(BALLOT), last].join('')));
  expect(said.match(/HTTP\/1.1 \d+|"(comments|code|votes|recordspagesize)":/g)?.join(' ')).toBe(
    'HTTP/1.1 200 "comments": HTTP/1.1 200 HTTP/1.1 404 "code": ' +
      'HTTP/1.1 200 "votes": HTTP/1.1 200 "recordspagesize":',
  );
  await expectUsage(server, NOTHING);
});

it('builds no reply behind one that is unread, and drops a client that queues too many', async () => {
  const server = await serve(out);
  const socket = await stalledReader(server);
  socket.write(wire(COMMENTS).repeat(MAX_PIPELINED));
  await pause(50);
  expect(server.usage()).toMatchObject({ connections: 1, replies: 1 });
  socket.destroy();
  await expectUsage(server, NOTHING);
  const flood = client(server, wire(['/v1/policy']).repeat(MAX_PIPELINED + 2));
  await new Promise((resolve) => flood.resume().on('close', resolve));
  expect(flood.bytesRead).toBe(0);
});

it('drops a client whose body passes 4 MiB', async () => {
  const server = await serve(out);
  const socket = client(server, wire(['/v2/recordnew', { files: 'x'.repeat(5 * 1024 * 1024) }]));
  await new Promise((resolve) => socket.resume().on('close', resolve));
  await expectUsage(server, NOTHING);
  expect(server.faults).toEqual([]);
});

it.each([
  ['sends nothing', ''],
  ['sends half a header', wire(POLICY).slice(0, 45)],
  ['sends half a body', wire(BALLOT).slice(0, -30)],
  ['does not read', wire(HUGE)],
])('drops a client that %s after the stated time, though it drips bytes', async (_, bytes) => {
  const server = await serve(out);
  const socket = client(server, bytes);
  await expectUsage(server, { connections: 1, replies: bytes === wire(HUGE) ? 1 : 0 });
  await settle();
  vi.advanceTimersByTime(STALL_MS - 1);
  socket.write(bytes.endsWith('}') || !bytes ? '\r\n' : 'x');
  await settle();
  expect(server.usage().connections).toBe(1);
  vi.advanceTimersByTime(1);
  await expectUsage(server, NOTHING);
  expect(server.faults).toEqual([]);
});

it.skipIf(spawnSync('openssl', ['version']).status !== 0)('drops one over TLS too', async () => {
  const { cert, key } = selfSigned();
  const server = await serve(out, { cert, key });
  const port = Number(new URL(server.url).port);
  const socket = connectTls(port, '127.0.0.1', { ca: readFileSync(cert) }).on('error', () => {});
  sockets.push(socket);
  socket.write(wire(HUGE).repeat(2));
  await expectUsage(server, { replies: 1 });
  await settle();
  vi.advanceTimersByTime(STALL_MS);
  await expectUsage(server, NOTHING);
});

it('answers small requests while large ones wait, and those when there is room', async () => {
  const server = await serve(out, { replyBudgetBytes: 1 });
  const expected = await ask(server, BALLOT);
  await stalledReader(server);
  const waiting = ask(server, BALLOT);
  await expectUsage(server, { replies: 1, waiting: 1 });
  for (const small of [POLICY, batch(1, 'ticketvote', 'summary')])
    expect((await ask(server, small)).status).toBe(200);
  // The stalled reader is dropped. The client that the server has kept waiting as long is not.
  vi.advanceTimersByTime(STALL_MS);
  expect(await waiting).toMatchObject({ status: 200, text: expected.text });
  await expectUsage(server, NOTHING);
});

it('keeps a slow reader, and says 503 to a client that has waited too long for it', async () => {
  const server = await serve(out, { replyBudgetBytes: 1 });
  const reader = await stalledReader(server);
  const waiting = ask(server, BALLOT);
  await expectUsage(server, { waiting: 1 });
  vi.advanceTimersByTime(STALL_MS - 1);
  await take(reader, 3_000_000);
  await settle();
  vi.advanceTimersByTime(MAX_WAIT_MS - STALL_MS + 1);
  expect(await waiting).toMatchObject({ status: 503, headers: { 'retry-after': '30' } });
  expect(server.faults).toMatchObject([{ message: expect.stringContaining('slow readers') }]);
  await expectUsage(server, { connections: 1, replies: 1, waiting: 0 });
});

it('forgets a waiting client that hangs up', async () => {
  const server = await serve(out, { replyBudgetBytes: 1 });
  await stalledReader(server);
  const waiter = client(server, wire(BALLOT).repeat(3));
  await expectUsage(server, { waiting: 1 });
  waiter.destroy();
  await expectUsage(server, { connections: 1, replies: 1, waiting: 0 });
  expect(server.faults).toEqual([]);
});

const SEEDS = Number(process.env.POLITEIA_TEST_RUNS ?? 2);

it.each(Array.from({ length: SEEDS }, (_, i) => i))(
  'answers every read and holds nothing after a mix of bad clients (seed %i)',
  async (seed) => {
    const random = new Random(`bad clients ${seed}`);
    const server = await serve(out, { replyBudgetBytes: seed % 2 === 0 ? 1 : 16_000_000 });
    const answers = async () => {
      const replies = await Promise.all(READS.map((read) => ask(server, read)));
      return replies.map(({ status, text }) => [status, text]);
    };
    const before = await answers();
    expect(before.map(([status]) => status)).toEqual(READS.map(() => 200));

    const endings: ((socket: Socket) => unknown)[] = [
      (socket) => socket.destroy(),
      (socket) => socket.resetAndDestroy(),
      (socket) => socket.end(),
      (socket) => socket.once('data', () => socket.destroy()),
      (socket) => socket.write('not HTTP\r\n\r\n'),
      (socket) => socket.resume(),
      function stall() {},
    ];
    await stalledReader(server);
    for (let i = 0; i < 30; i++) {
      const requests = Array.from({ length: 1 + random.below(6) }, () =>
        wire(random.below(40) === 0 ? HUGE : random.pick(READS)),
      );
      const cut = random.below(3) === 0 ? 1 + random.below(60) : 0;
      const socket = client(server, requests.join('').slice(0, -cut || undefined));
      await once(socket, 'connect');
      await pause(random.below(4));
      random.pick(endings)(socket);
      if (i % 10 === 9) expect((await ask(server, POLICY)).status).toBe(200);
    }
    expect(server.usage().replies).toBeGreaterThan(0);

    // The clients that are left never hang up, so the server has to drop them.
    for (let round = 0; round < 200 && server.usage().connections > 0; round++) {
      await pause(10);
      vi.advanceTimersByTime(STALL_MS);
    }
    await expectUsage(server, NOTHING);
    expect(await answers()).toEqual(before);
    await expectUsage(server, NOTHING);
    expect(server.faults.filter((fault) => !String(fault).includes('slow readers'))).toEqual([]);
  },
);
