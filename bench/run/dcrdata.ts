/** A dcrdata on loopback that knows the benchmark's transactions, and counts what it is asked and sends. */
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';

export interface Traffic {
  requests: number;
  sentBytes: number;
  unpackedBytes: number;
}

/** Only the fields that make the id. The builder's counts and script lengths all fit one byte. */
function trimmed(txid: string, hex: string): object {
  const bytes = Buffer.from(hex, 'hex');
  let at = 4;
  const take = (length: number): Buffer => bytes.subarray(at, (at += length));
  const list = <T>(read: () => T): T[] => Array.from({ length: take(1).readUInt8() }, read);
  const vin = list(() => ({
    txid: take(32).reverse().toString('hex'),
    vout: take(4).readUInt32LE(),
    tree: take(1).readUInt8(),
    sequence: take(4).readUInt32LE(),
  }));
  const vout = list(() => ({
    value: Number(take(8).readBigInt64LE()) / 1e8,
    version: take(2).readUInt16LE(),
    scriptPubKey: { hex: take(take(1).readUInt8()).toString('hex') },
  }));
  return { txid, version: 1, locktime: 0, expiry: 0, vin, vout };
}

export async function withDcrdata<T>(
  evidence: string,
  use: (url: string) => Promise<T>,
): Promise<T & { traffic: Traffic }> {
  const folder = join(evidence, 'transactions');
  const lines = readdirSync(folder).flatMap((name) =>
    readFileSync(join(folder, name), 'latin1').split('\n'),
  );
  const prefixes = new Map(lines.map((line) => line.split(' ') as [string, string]));
  const traffic = { requests: 0, sentBytes: 0, unpackedBytes: 0 };
  const server = createServer(async (request, response) => {
    traffic.requests++;
    if (request.method !== 'POST') return response.writeHead(404).end();
    const { transactions } = (await json(request)) as { transactions: string[] };
    const text = JSON.stringify(transactions.map((id) => trimmed(id, prefixes.get(id) ?? '')));
    const packs = request.headers['accept-encoding']?.includes('gzip');
    const body = packs ? gzipSync(text, { level: 3 }) : Buffer.from(text);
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
