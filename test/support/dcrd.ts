/** Upstream's node and wallet on simnet. They have no peers, and listen only on free ports of loopback. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { blake256 } from '@noble/hashes/blake1.js';
import { base58 } from '@scure/base';
import { onTestFinished } from 'vitest';
import { encodeAddress, hash160 } from '../../src/decred/address.js';
import { NETWORKS } from '../../src/decred/networks.js';
import { parseEndpoint, readCertificate } from '../../src/io/endpoint.js';
import { HttpClient } from '../../src/io/http.js';
import { derive } from '../builder/index.js';
import { scratch } from './folders.js';

export const DCRD = process.env.POLITEIA_TEST_DCRD;
export const DCRWALLET = process.env.POLITEIA_TEST_DCRWALLET;

const SECRET = derive('miner');
const SIMNET_KEY = Buffer.concat([Buffer.of(0x23, 0x07, 0), SECRET]);
/** The key that the node mines to, in a wallet's import format. */
export const MINER_KEY = base58.encode(
  Buffer.concat([SIMNET_KEY, blake256(SIMNET_KEY).subarray(0, 4)]),
);

async function start(program = '', flags: string[], isReady = /RPC server listening on/) {
  const home = scratch();
  const child = spawn(program, [
    '--simnet',
    '--rpclisten=127.0.0.1:0',
    `--appdata=${home}`,
    ...flags,
  ]);
  const exited = once(child, 'exit');
  const stop = async () => void (await (child.kill(), exited));
  onTestFinished(stop);
  let host = '';
  await new Promise<void>((resolve, reject) => {
    void exited.then(() => reject(new Error(`${program} did not start`)));
    createInterface(child.stdout).on('line', (line) => {
      host ||= /listening on (127\S+)/i.exec(line)?.[1] ?? '';
      if (isReady.test(line)) resolve();
    });
  });
  const rpcCert = join(home, 'rpc.cert');
  const admin = new HttpClient(parseEndpoint(`admin:a@${host}`, ''), {
    certificate: readCertificate(rpcCert),
  });
  onTestFinished(() => admin.close());
  const call = async (method: string, ...params: unknown[]) => {
    const { result, error } = JSON.parse(
      (await admin.post('', { jsonrpc: '1.0', id: 1, method, params })).text,
    );
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  };
  return { call, stop, limited: { rpc: host, rpcCert, rpcUser: 'limited', rpcPassword: 'b' } };
}

export function startDcrd(...flags: string[]) {
  return start(DCRD, [
    ...['--noseeders', '--nolisten', '--nodiscoverip'],
    ...['--rpcuser=admin', '--rpcpass=a', '--rpclimituser=limited', '--rpclimitpass=b'],
    `--miningaddr=${encodeAddress(hash160(secp256k1.getPublicKey(SECRET)), NETWORKS.simnet)}`,
    ...flags,
  ]);
}

/** It votes with the tickets that it buys. */
export function startWallet({ limited }: Awaited<ReturnType<typeof startDcrd>>) {
  const flags = [
    '--createtemp',
    '--pass=password',
    '--enablevoting',
    '--nogrpc',
    '--gaplimit=1000',
  ];
  const login = ['--username=admin', '--password=a', '--tlscurve=P-256'];
  const node = [`--rpcconnect=${limited.rpc}`, `--cafile=${limited.rpcCert}`];
  return start(DCRWALLET, [...flags, ...login, ...node], /Blockchain sync completed/);
}
