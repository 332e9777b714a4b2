/** The RPC client against a real dcrd on simnet. POLITEIA_TEST_DCRD names the program. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, it, onTestFinished } from 'vitest';
import { openSources } from '../../../../src/commands/lookup/sources.js';
import { parseEndpoint, readCertificate } from '../../../../src/io/endpoint.js';
import { HttpClient } from '../../../../src/io/http.js';
import { LegacyServer } from '../../../builder/index.js';
import { scratch } from '../../../support/folders.js';

const DCRD = process.env.POLITEIA_TEST_DCRD;
const UNKNOWN = 'ab'.repeat(32);

/** It has no peers, and listens only on a free port of loopback. */
async function startDcrd(...flags: string[]) {
  const home = scratch();
  const child = spawn(DCRD ?? '', [
    ...['--simnet', '--noseeders', '--nolisten', '--nodiscoverip', '--rpclisten=127.0.0.1:0'],
    ...['--rpcuser=admin', '--rpcpass=a', '--rpclimituser=limited', '--rpclimitpass=b'],
    `--appdata=${home}`,
    `--miningaddr=${new LegacyServer().buyTicket().address}`,
    ...flags,
  ]);
  const exited = once(child, 'exit');
  onTestFinished(async () => void (await (child.kill(), exited)));
  const host = await new Promise<string>((resolve, reject) => {
    void exited.then(() => reject(new Error('dcrd did not start')));
    createInterface(child.stdout).on('line', (line) => {
      const found = /RPC server listening on (\S+)/.exec(line)?.[1];
      if (found) resolve(found);
    });
  });

  const rpcCert = join(home, 'rpc.cert');
  const certificate = readCertificate(rpcCert);
  const admin = new HttpClient(parseEndpoint(`admin:a@${host}`, ''), { certificate });
  onTestFinished(() => admin.close());
  const call = async (method: string, ...params: unknown[]) =>
    JSON.parse((await admin.post('', { jsonrpc: '1.0', id: 1, method, params })).text).result;
  const fetch = async (ids: string[], rpcPassword = 'b') => {
    const sources = openSources({ rpc: host, rpcCert, rpcUser: 'limited', rpcPassword });
    const found: unknown[] = [];
    await sources.chain[0]!.fetch(ids, (_, answer) => found.push(answer)).finally(sources.close);
    return found;
  };
  return { call, fetch };
}

it.skipIf(!DCRD)('gets mined transactions from dcrd (needs POLITEIA_TEST_DCRD)', async () => {
  const { call, fetch } = await startDcrd('--txindex');
  const blocks: string[] = await call('generate', 3);
  const ids: string[] = [];
  for (const block of blocks) ids.push(...(await call('getblock', block)).tx);
  expect(ids).toHaveLength(3);
  expect(await fetch([UNKNOWN, ...ids])).toMatchObject(ids.map((id) => ({ id })));
  expect(await fetch(ids.slice(0, 1))).toMatchObject([{ id: ids[0] }]);
  await expect(fetch(ids, 'wrong')).rejects.toThrow('it refused the login');
});

it.skipIf(!DCRD)('tells of a dcrd without its index (needs POLITEIA_TEST_DCRD)', async () => {
  const { fetch } = await startDcrd();
  await expect(fetch([UNKNOWN])).rejects.toThrow('dcrd needs --txindex');
});
