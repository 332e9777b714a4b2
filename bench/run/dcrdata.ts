/**
 * A dcrdata on loopback that knows the benchmark's transactions and the anchors' blocks, and counts
 * what it is asked and sends. It packs replies as dcrdata's sample nginx does, but limits no rate.
 */
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import {
  anchorTransaction,
  at,
  BLOCK_TIME,
  Chain,
  GENESIS_TIME,
  type MinedBlock,
} from '../../test/builder/index.js';
import {
  locatedTransaction,
  parsePrefix,
  rawBlock,
  trimmedTransaction,
} from './dcrdata-replies.js';

export interface Traffic {
  requests: number;
  sentBytes: number;
  unpackedBytes: number;
}

/** These two are from cmd/dcrdata/sample-nginx.conf. */
export const PUBLIC_REQUESTS_PER_SECOND = 3;
const GZIP_LEVEL = 5;
const FIRST_HEIGHT = 300_000;

/** In hex, by transaction id. */
function readPrefixes(evidence: string): Map<string, string> {
  const folder = join(evidence, 'transactions');
  const lines = readdirSync(folder).flatMap((name) =>
    readFileSync(join(folder, name), 'latin1').split('\n'),
  );
  return new Map(lines.map((line) => line.split(' ') as [string, string]));
}

/**
 * Gives each anchor's block by its transaction's id. The evidence holds no whole block, so they are
 * mined again. That they are of another chain does not show, since dcrdata gives no headers.
 */
function mineAnchors(evidence: string, prefixes: Map<string, string>): Map<string, MinedBlock> {
  const chain = new Chain();
  const ids = readFileSync(join(evidence, 'blocks.txt'), 'latin1').match(/^\w+/gm) ?? [];
  for (const [index, id] of ids.entries()) {
    const { inputs, outputs } = parsePrefix(prefixes.get(id) ?? '');
    const transaction = anchorTransaction(at(outputs, 0).script.slice(-64), at(inputs, 0).hash);
    chain.mine(transaction, GENESIS_TIME + (FIRST_HEIGHT + index) * BLOCK_TIME);
  }
  return chain.settle().blocks;
}

/** The function gives undefined for a route that it does not have. */
function routesOf(evidence: string): (request: IncomingMessage) => Promise<object | undefined> {
  const prefixes = readPrefixes(evidence);
  const blocks = mineAnchors(evidence, prefixes);
  const blocksByRoute = new Map(
    [...blocks.values()].map((block) => [`/api/block/hash/${block.hash}/raw`, block]),
  );
  return async (request) => {
    if (request.method !== 'POST') {
      const block = blocksByRoute.get(request.url ?? '');
      return block && rawBlock(block);
    }
    const { transactions } = (await json(request)) as { transactions: string[] };
    return transactions.map((id) => {
      const block = request.url === '/api/txs' ? blocks.get(id) : undefined;
      const prefix = prefixes.get(id) ?? '';
      return block ? locatedTransaction(id, prefix, block) : trimmedTransaction(id, prefix);
    });
  };
}

export async function withDcrdata<T>(
  evidence: string,
  use: (url: string) => Promise<T>,
): Promise<T & { traffic: Traffic }> {
  const answer = routesOf(evidence);
  const traffic = { requests: 0, sentBytes: 0, unpackedBytes: 0 };
  const server = createServer(async (request, response) => {
    traffic.requests++;
    const reply = await answer(request);
    if (!reply) return response.writeHead(404).end();
    const text = JSON.stringify(reply);
    const packs = request.headers['accept-encoding']?.includes('gzip');
    const body = packs ? await promisify(gzip)(text, { level: GZIP_LEVEL }) : Buffer.from(text);
    traffic.unpackedBytes += text.length;
    traffic.sentBytes += body.length;
    return response.writeHead(200, packs ? { 'content-encoding': 'gzip' } : {}).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return {
      ...(await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}`)),
      traffic,
    };
  } finally {
    server.close().closeAllConnections();
  }
}
