/** Loopback servers that answer as dcrdata, dcrd, dcrwallet and politeiawww do, faults included. */
import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import type { Chain as Blocks, Transaction } from '../builder/index.js';

export interface Request {
  method: string;
  url: string;
  headers: http.IncomingHttpHeaders;
  body: string;
}

export interface Response {
  status?: number;
  headers?: Record<string, string>;
  /** Text as it is, and anything else as JSON. */
  body?: unknown;
}

/** Giving nothing leaves the reply to whatever was done with `raw`. */
export type Handler = (
  request: Request,
  raw: http.ServerResponse,
) => Response | undefined | Promise<Response | undefined>;

/** It stops when the test ends. */
export async function serve(handler: Handler, tls?: https.ServerOptions) {
  const requests: Request[] = [];
  const listener: http.RequestListener = async (incoming, raw) => {
    const { method = '', url = '', headers } = incoming;
    const request = { method, url, headers, body: await text(incoming).catch(() => '') };
    requests.push(request);
    const response = await handler(request, raw);
    if (!response) return;
    const { status = 200, body = '' } = response;
    raw.writeHead(status, response.headers);
    raw.end(typeof body === 'string' ? body : JSON.stringify(body));
  };
  const server = tls ? https.createServer(tls, listener) : http.createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => new Promise((done) => server.close(done).closeAllConnections());
  onTestFinished(async () => void (await stop()));
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { host, url: `${tls ? 'https' : 'http'}://${host}`, requests, stop };
}

/**
 * nginx's `limit_req` without `nodelay`. For a request that arrives at `now`, it gives how long the
 * request is held back, or undefined if `burst` are waiting already. dcrdata's sample has 3 and 16.
 */
export function nginxLimit(perSecond: number, burst: number): (now: number) => number | undefined {
  let nextFree = -Infinity;
  return (now) => {
    const wait = Math.max(0, nextFree - now);
    if (wait > (burst * 1000) / perSecond) return undefined;
    nextFree = now + wait + 1000 / perSecond;
    return wait;
  };
}

export const TOO_MANY_REQUESTS = { status: 429, body: '<h1>Too Many Requests</h1>' };

export function behindNginx(handler: Handler, perSecond: number, burst: number): Handler {
  const admit = nginxLimit(perSecond, burst);
  return async (request, raw) => {
    const wait = admit(performance.now());
    return wait === undefined ? TOO_MANY_REQUESTS : sleep(wait).then(() => handler(request, raw));
  };
}

type Chain = ReadonlyMap<string, Transaction>;

const UNPROCESSABLE = { status: 422, body: 'Unprocessable Entity\n' };
const NOT_FOUND = { status: 404, body: '404 page not found\n' };

export function trimmed({ txid, inputs, outputs }: Transaction) {
  return {
    txid,
    version: 1,
    locktime: 0,
    expiry: 0,
    vin: inputs.map(({ hash, atoms }) => ({
      txid: Buffer.from(hash).reverse().toString('hex'),
      vout: 0,
      tree: 0,
      sequence: 0xffffffff,
      amountin: atoms / 1e8,
    })),
    vout: outputs.map(({ atoms, script }, n) => ({
      value: atoms / 1e8,
      n,
      version: 0,
      scriptPubKey: { hex: script, version: 0 },
    })),
  };
}

const blockNamed = (mined: Blocks | undefined, hash: unknown) =>
  [...(mined?.blocks.values() ?? [])].find((block) => block.hash === hash);

export function dcrdata(
  chain: Chain,
  decode: (of: Transaction) => unknown = trimmed,
  mined?: Blocks,
): Handler {
  return ({ method, url, headers, body }) => {
    const block = blockNamed(mined, /^\/api\/block\/hash\/(\w+)\/raw$/.exec(url)?.[1]);
    if (block) return { body: { height: block.height, hash: block.hash, hex: block.raw } };
    const id = /^\/api\/tx\/hex\/(\w+)$/.exec(url)?.[1];
    if (id) return { body: chain.get(id)?.raw ?? '' };
    if (method !== 'POST' || !/^\/api\/txs(\/trimmed)?$/.test(url)) return NOT_FOUND;
    if (headers['content-type'] !== 'application/json') return { status: 415 };
    if (!headers['content-length']) return { status: 400 };
    const ids: string[] = JSON.parse(body).transactions;
    if (ids.length === 0 || !ids.every((each) => chain.has(each))) return UNPROCESSABLE;
    const located = (txid: string) => ({
      txid,
      block: { blockhash: mined?.blocks.get(txid)?.hash ?? '' },
    });
    return {
      body: ids.map((each) => (url === '/api/txs' ? located(each) : decode(chain.get(each)!))),
    };
  };
}

/** The ids in each batch that a dcrdata was sent. */
export function batchesIn(requests: Request[]): string[][] {
  return requests
    .filter((r) => r.url.endsWith('/trimmed'))
    .map((r) => JSON.parse(r.body).transactions);
}

export const LOGIN = { rpcUser: 'operator', rpcPassword: 'hunter2/p@ss:wörd' };

interface Call {
  id: unknown;
  method: string;
  params: unknown[];
}

const failure = (code: number, message: string) => ({ result: null, error: { code, message } });
const UNKNOWN = failure(-5, 'No information available about transaction');

function rpc(answer: (body: Call | Call[]) => unknown): Handler {
  const login = Buffer.from(`${LOGIN.rpcUser}:${LOGIN.rpcPassword}`).toString('base64');
  return ({ headers, body }) =>
    headers.authorization === `Basic ${login}`
      ? { body: answer(JSON.parse(body)) }
      : { status: 401, body: '401 Unauthorized.\n' };
}

/** A chain of undefined is a dcrd without its index. */
function nodeAnswer(chain: Chain | undefined, { method, params }: Call, mined?: Blocks) {
  const result = mined && blockAnswer(mined, method, params);
  if (result !== undefined) return { result, error: null };
  if (method !== 'getrawtransaction') return failure(-32601, 'Method not found');
  if (typeof params[1] === 'boolean') return failure(-32602, 'verbose must be type int');
  if (!chain) return failure(-32603, 'the transaction index must be enabled');
  const found = chain.get(String(params[0]));
  if (!found) return UNKNOWN;
  const verbose = { hex: found.raw, blockhash: mined?.blocks.get(found.txid)?.hash };
  return { result: params[1] ? verbose : found.raw, error: null };
}

/** Its chain does not go back to a first block, so it cannot name that. */
function blockAnswer(mined: Blocks, method: string, [first, stop]: unknown[]) {
  if (method === 'getblockhash')
    return Number(first) < mined.first ? undefined : mined.hashAt(Number(first));
  if (method === 'getblock') return blockNamed(mined, first)?.raw;
  if (method !== 'getheaders') return undefined;
  const after = (hash: unknown) => {
    const bytes = Buffer.from(String(hash), 'hex').reverse();
    const child = mined.headers.findIndex((header) => bytes.equals(header.subarray(4, 36)));
    return child < 0 ? mined.headers.length : child;
  };
  const headers = mined.headers.slice(after(first), after(stop)).slice(0, 2000);
  return { headers: headers.map((header) => header.toString('hex')) };
}

export function dcrd(chain: Chain | undefined, mined?: Blocks): Handler {
  const reply = (call: Call) => ({
    jsonrpc: '1.0',
    ...nodeAnswer(chain, call, mined),
    id: call.id,
  });
  // JSON-RPC promises no order within a batch.
  return rpc((body) => (Array.isArray(body) ? body.map(reply).reverse() : reply(body)));
}

export function dcrwallet(own: Chain, node: Chain | 'spv' | undefined): Handler {
  return rpc((call) => {
    if (Array.isArray(call)) return { ...failure(-32600, 'Invalid request'), id: null };
    if (call.method === 'gettransaction') {
      const found = own.get(String(call.params[0]));
      return { ...(found ? { result: { hex: found.raw }, error: null } : UNKNOWN), id: call.id };
    }
    const passedOn = node === 'spv' ? failure(-9, 'no dcrd') : nodeAnswer(node, call);
    return { ...passedOn, id: call.id };
  });
}

/** Behind a `prefix`, every other path gives the site's page. */
export function politeiawww(users: Record<string, object>, prefix = ''): Handler {
  return ({ url }) => {
    const [path, key = ''] = url.split('?publickey=');
    if (path !== `${prefix}/v1/users`) return prefix ? { body: '<!doctype html>' } : NOT_FOUND;
    if (!/^[0-9a-f]{64}$/.test(key)) return { status: 400, body: { errorcode: 21 } };
    const user = users[key];
    return { body: { totalmatches: user ? 1 : 0, users: user ? [user] : null } };
  };
}
