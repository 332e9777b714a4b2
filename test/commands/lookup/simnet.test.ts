/**
 * A real chain, with mined anchors and a real ticket pool. POLITEIA_TEST_DCRD and
 * POLITEIA_TEST_DCRWALLET name the programs.
 */
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { lookUp } from '../../../src/commands/lookup/lookup.js';
import { verifyArchive } from '../../../src/index.js';
import * as B from '../../builder/index.js';
import { DCRD, DCRWALLET, MINER_KEY, startDcrd, startWallet } from '../../support/dcrd.js';
import { codesOf, written } from '../../support/scenario.js';
import { newFolder } from './setup.js';

/** On simnet the lottery starts at block 144. */
const FIRST_VOTES = 144;
const FEE = 100_000;

it.skipIf(!DCRD || !DCRWALLET)(
  'a real simnet (needs POLITEIA_TEST_DCRD and POLITEIA_TEST_DCRWALLET)',
  { timeout: 900_000 },
  async () => {
    const node = await startDcrd('--txindex');
    const wallet = await startWallet(node);
    await wallet.call('importprivkey', MINER_KEY);
    const until = async (holds: () => Promise<boolean>) => {
      while (!(await holds())) await sleep(50);
    };
    const mine = async () => {
      const height = await node.call('getblockcount');
      if (height + 1 >= FIRST_VOTES)
        await until(async () => (await node.call('getrawmempool', false, 'votes')).length >= 3);
      await node.call('generate', 1);
      await until(async () => (await wallet.call('getblockcount')) > height);
    };
    const send = async (hex: string) =>
      wallet.call('sendrawtransaction', (await wallet.call('signrawtransaction', hex)).hex);
    /** Moves a block's reward to the only output of a new transaction. */
    const moveReward = async (to?: string) => {
      const coins = await wallet.call('listunspent', 20);
      const { txid, vout, amount, address, scriptPubKey } = coins.find(
        (c) => c.account === 'imported' && c.vout > 0,
      );
      const atoms = Math.round(amount * 1e8) - FEE;
      const inputs = [{ txid, vout, tree: 0, amount }];
      const id = await send(
        await wallet.call('createrawtransaction', inputs, { [to ?? address]: atoms / 1e8 }),
      );
      await mine();
      return { id, atoms, script: scriptPubKey };
    };
    while ((await node.call('getblockcount')) < FIRST_VOTES + 4) {
      const height = await node.call('getblockcount');
      if (height > 60 && height % 4 === 0) await wallet.call('purchaseticket', 'default', 1, 10);
      await (height > 30 && height < 50 ? moveReward(await wallet.call('getnewaddress')) : mine());
    }
    const best = await node.call('getbestblock');
    const pool: string[] = (await node.call('livetickets')).tickets;

    const publish = async (root: string) => {
      const { id, atoms, script } = await moveReward();
      const made = B.makeTransaction(
        [{ hash: Buffer.from(id, 'hex').reverse(), atoms }],
        [
          { atoms: 0, script: `6a20${root}` },
          { atoms: atoms - FEE, script },
        ],
      );
      await send(made.raw);
      for (;;) {
        await mine();
        const { blocktime } = await node.call('getrawtransaction', made.txid, 1);
        if (blocktime) return { transaction: made, chainTime: blocktime };
      }
    };
    const archiveWith = async (
      tickets: string[],
      change: (mined, root: string) => object = (mined) => mined,
    ) => {
      const server = new B.LegacyServer({ chain: { snapshot: () => best, mine: () => undefined } });
      const token = server.propose({ name: 'A plan', author: server.user('alice') });
      server.authorize(token);
      server.startVote(token, { eligible: tickets.map((id) => ({ id })), duration: 0 });
      const anchor = server.anchor()!;
      const { transaction } = server.confirm(
        anchor,
        1,
        change(await publish(anchor.root), anchor.root),
      );
      return { ...written(server), transaction };
    };
    const archives = {
      honest: await archiveWith(pool),
      madeUp: await archiveWith(pool, (mined, root) => ({
        ...mined,
        transaction: B.anchorTransaction(root, B.derive('none')),
      })),
      backdated: await archiveWith(pool, (mined) => ({
        ...mined,
        chainTime: mined.chainTime - 86_400,
      })),
      padded: await archiveWith([...pool, 'a'.repeat(64)]),
    };
    await mine();
    const tip = await node.call('getbestblock');
    const [evidence, checkpoints] = [newFolder(), [`${tip.height}:${tip.hash}`]];
    for (const { archive } of Object.values(archives)) {
      const lookup = await lookUp(archive, {
        network: 'simnet',
        evidence,
        checkpoints,
        ...node.limited,
      });
      expect(lookup.falseAnswers).toEqual([]);
    }
    await expect(
      lookUp(archives.honest.archive, {
        network: 'testnet3',
        evidence: newFolder(),
        ...node.limited,
      }),
    ).rejects.toThrow('is on simnet');
    await wallet.stop();
    await node.stop();

    // Its maker can put a made-up transaction in the evidence, but not in a block.
    const { transaction } = archives.madeUp;
    appendFileSync(
      join(evidence, `transactions/${transaction.txid.slice(0, 2)}.txt`),
      B.evidenceLine(transaction),
    );
    const found = {};
    for (const [name, { archive, options }] of Object.entries(archives)) {
      const report = await verifyArchive(archive, {
        ...options,
        evidence,
        checkpoints,
        require: ['anchorBlock', 'snapshot'],
      });
      found[name] = [...codesOf(report), ...codesOf(report, 'warning')];
    }
    expect(pool.length).toBeGreaterThan(50);
    expect(found).toEqual({
      honest: [],
      madeUp: ['check.required'],
      backdated: ['anchor.backdated'],
      padded: ['check.required', 'snapshot.mismatch'],
    });
  },
);
