/** The RPC client against a real dcrd on simnet. POLITEIA_TEST_DCRD names the program. */
import { expect, it } from 'vitest';
import { openSources } from '../../../../src/commands/lookup/sources.js';
import { DCRD, startDcrd } from '../../../support/dcrd.js';

const UNKNOWN = 'ab'.repeat(32);

async function startNode(...flags: string[]) {
  const { call, limited } = await startDcrd(...flags);
  const fetch = async (ids: string[], rpcPassword = limited.rpcPassword) => {
    const sources = openSources({ ...limited, rpcPassword });
    const found: unknown[] = [];
    await sources.chain[0]!.fetch(ids, (_, answer) => found.push(answer)).finally(sources.close);
    return found;
  };
  return { call, fetch };
}

it.skipIf(!DCRD)('gets mined transactions from dcrd (needs POLITEIA_TEST_DCRD)', async () => {
  const { call, fetch } = await startNode('--txindex');
  const blocks: string[] = await call('generate', 3);
  const ids: string[] = [];
  for (const block of blocks) ids.push(...(await call('getblock', block)).tx);
  expect(ids).toHaveLength(3);
  expect(await fetch([UNKNOWN, ...ids])).toMatchObject(ids.map((id) => ({ id })));
  expect(await fetch(ids.slice(0, 1))).toMatchObject([{ id: ids[0] }]);
  await expect(fetch(ids, 'wrong')).rejects.toThrow('it refused the login');
});

it.skipIf(!DCRD)('tells of a dcrd without its index (needs POLITEIA_TEST_DCRD)', async () => {
  const { fetch } = await startNode();
  await expect(fetch([UNKNOWN])).rejects.toThrow('dcrd needs --txindex');
});
