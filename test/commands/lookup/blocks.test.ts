import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { withDcrdata } from '../../../bench/run/dcrdata.js';
import { lookUp } from '../../../src/commands/lookup/lookup.js';
import { checkPath, migrateArchive, verifyArchive } from '../../../src/index.js';
import { Chain, transactionsOf } from '../../builder/index.js';
import { alter, filesIn, hashesOf, readJson, scratch } from '../../support/folders.js';
import { renew } from '../../support/migrations.js';
import { minedArchive, minedServer } from '../../support/mined.js';
import { MockDcrtime } from '../../support/mock-dcrtime.js';
import { codesOf } from '../../support/scenario.js';
import { dcrd, dcrdata, LOGIN, serve, type Handler } from '../../support/services.js';
import { itOnPosix } from '../../support/platform.js';
import { newFolder } from './setup.js';

const { archive, options, pinned, checkpoints, chain, server, ...built } = minedArchive();
const known = transactionsOf(server);
const node = dcrd(known, chain);
const explorer = dcrdata(known, undefined, chain);
const require = ['anchorBlock', 'snapshot'] as const;

async function lookUpAt(
  flag: 'rpc' | 'dcrdata',
  handler: Handler,
  evidence = newFolder(),
  more = {},
  from = archive,
) {
  const { url, requests } = await serve(handler);
  const source = flag === 'rpc' ? { rpc: url, ...LOGIN } : { dcrdata: url };
  const result = await lookUp(from, {
    network: 'simnet',
    evidence,
    checkpoints,
    ...source,
    ...more,
  });
  return { ...result, evidence, requests };
}

/** Changes the results of one method of the node. */
const distorting =
  (method: string, change: (result) => unknown): Handler =>
  async (request, raw) => {
    const { body } = (await node(request, raw)) as { body: { result: unknown } };
    return {
      body:
        JSON.parse(request.body).method === method
          ? { ...body, result: change(body.result) }
          : body,
    };
  };

it('collects from dcrd all that verify needs offline, and then asks for nothing', async () => {
  const { evidence, blocks } = await lookUpAt('rpc', node);
  expect(blocks).toEqual({ needed: 2, added: 2, missing: 0, unlinked: 0, highestUnlinked: null });
  expect(readFileSync(join(evidence, 'blocks.txt'))).toEqual(
    readFileSync(join(built.evidence, 'blocks.txt')),
  );
  expect(codesOf(await verifyArchive(archive, { ...pinned, evidence, require }))).toEqual([]);
  expect((await lookUpAt('rpc', node, evidence)).requests).toEqual([]);
});

it('extends an old folder in place, to the same bytes', async () => {
  const { evidence } = await lookUpAt('dcrdata', dcrdata(known));
  expect(readJson(evidence, 'evidence.json').formatVersion).toBe(1);
  expect(readFileSync(join(evidence, 'missing.txt'), 'utf8')).toMatch(/^block [0-9a-f]{64}$/m);

  const explored = await lookUpAt('dcrdata', explorer, evidence);
  expect([explored.blocks.added, explored.blocks.unlinked > 0]).toEqual([2, true]);
  expect(
    (await verifyArchive(archive, { ...pinned, evidence })).checks.anchorBlock.reasons,
  ).toEqual({ unlinked: 2 });

  await lookUpAt('rpc', node, evidence);
  expect(hashesOf(evidence)).toEqual(hashesOf((await lookUpAt('rpc', node)).evidence));
  expect(readJson(evidence, 'evidence.json').formatVersion).toBe(2);
});

describe('with no blocks wanted', () => {
  it.each([
    ['rpc', node],
    ['dcrdata', explorer],
  ] as const)('%s is asked for the network and the transactions alone', async (flag, handler) => {
    const found = await lookUpAt(flag, handler, undefined, { blocks: false });
    expect(found).toMatchObject({
      skippedBlocks: true,
      anchors: { added: 2 },
      blocks: { needed: 2, missing: 2 },
    });
    expect(found.requests).toHaveLength(2);
    expect(readJson(found.evidence, 'evidence.json').formatVersion).toBe(1);
  });

  it('those that the folder holds are kept', async () => {
    const { evidence } = await lookUpAt('rpc', node);
    const before = hashesOf(evidence);
    const { blocks } = await lookUpAt('rpc', node, evidence, { blocks: false });
    expect([blocks.missing, blocks.unlinked, hashesOf(evidence)]).toEqual([0, 0, before]);
  });
});

it('saves all transactions, and says what the blocks need, before it asks for one', async () => {
  const [evidence, notices, seen] = [newFolder(), [] as string[], [] as unknown[]];
  const watching: Handler = (request, raw) => {
    if (request.url === '/api/txs') seen.push(hashesOf(join(evidence, 'transactions')), ...notices);
    return explorer(request, raw);
  };
  await lookUpAt('dcrdata', watching, evidence, { onNotice: (text) => notices.push(text) });
  expect(seen).toEqual([
    hashesOf(join(evidence, 'transactions')),
    expect.stringMatching(/2 blocks.*without the headers of a node \(--rpc\).*--no-blocks/),
  ]);
});

it('reports progress for each answer, of only what the folder lacks', async () => {
  const { evidence } = await lookUpAt('dcrdata', explorer, undefined, { blocks: false });
  const shard = join(evidence, 'transactions', filesIn(join(evidence, 'transactions'))[0]);
  alter(shard, (text) => text.replace(/.*\n/, ''));
  const steps = new Set<string>();
  const onProgress = ({ phase, done, total }) => steps.add(`${phase} ${done}/${total}`);
  await lookUpAt('dcrdata', explorer, evidence, { onProgress });
  expect([...steps].join(', ')).toBe(
    'reading 0/1, transactions 0/1, transactions 1/1, blocks 0/2, blocks 1/2, blocks 2/2',
  );
});

describe('an answer that cannot be read is not taken for a missing block', () => {
  const answering =
    (route: RegExp, response: object): Handler =>
    (request, raw) =>
      route.test(request.url) ? response : explorer(request, raw);

  it.each([
    ['dcrdata', answering(/txs$/, { body: [{}, {}] }), 'is not that transaction'],
    ['rpc', distorting('getrawtransaction', () => 'hex'), 'is not a decoded transaction'],
    ['rpc', distorting('getrawtransaction', () => ({ blockhash: 'zz' })), 'is malformed'],
  ] as const)('but for a false one, from %s (%#)', async (flag, handler, cause) => {
    const { falseAnswers } = await lookUpAt(flag, handler);
    expect(falseAnswers).toMatchObject([{ count: 2, example: expect.stringContaining(cause) }]);
  });

  it.each([
    ['dcrdata', answering(/hash/, { status: 403 }), 'it answered HTTP 403'],
    ['dcrdata', answering(/hash/, { body: '<!doctype html>' }), 'it answered HTTP 200'],
    ['rpc', distorting('getheaders', () => 'headers'), 'does not answer the request'],
  ] as const)('but ends the run, from %s (%#)', async (flag, handler, cause) => {
    await expect(lookUpAt(flag, handler)).rejects.toThrow(cause);
  });
});

it("collects everything from the benchmark's dcrdata, whose requests are counted", async () => {
  const options = { network: 'simnet', evidence: newFolder() } as const;
  const { tickets, blocks, falseAnswers, traffic } = await withDcrdata(built.evidence, (dcrdata) =>
    lookUp(archive, { ...options, dcrdata }),
  );
  expect([tickets.added, blocks.added, falseAnswers]).toEqual([3, 2, []]);
  // The network, the transactions, where the anchors are, and two blocks.
  expect(traffic.requests).toBe(5);
  expect(traffic.unpackedBytes).toBeGreaterThan(3 * 1_600 + 2 * 14_000);
});

it('replaces damaged headers and branches', async () => {
  const { evidence } = await lookUpAt('rpc', node);
  const whole = hashesOf(evidence);
  for (const path of filesIn(evidence).filter((name) => /^(headers|blocks)/.test(name))) {
    alter(join(evidence, path), (text) => `${text.slice(0, 200)}x${text.slice(201)}`);
  }
  expect((await lookUpAt('rpc', node, evidence)).damagedLines).toBe(2);
  expect(hashesOf(evidence)).toEqual(whole);
});

describe('nothing unverified is stored', () => {
  const side = minedServer(undefined, new Chain('side')).chain;

  it.each<[string, Handler, string, RegExp]>([
    [
      'a header that does not link',
      distorting('getheaders', ({ headers }) => ({ headers: headers.with(3, headers[4]) })),
      'headers',
      /block \d+ .* does not link/,
    ],
    ['headers of a side chain', dcrd(known, side), 'headers', /is not the checkpoint/],
    [
      'a block with another witness',
      distorting('getblock', (hex) => hex.replace('0151', '0152')),
      'blocks.txt',
      /does not reach/,
    ],
    [
      'another block',
      distorting('getblock', () => [...side.blocks.values()][0].raw),
      'blocks.txt',
      /it hashes to/,
    ],
  ])('from a node that gives %s', async (_, handler, path, cause) => {
    const { evidence, falseAnswers } = await lookUpAt('rpc', handler);
    expect(falseAnswers[0].example).toMatch(cause);
    expect(existsSync(join(evidence, path))).toBe(false);
  });

  it("from an explorer that gives a side chain's block", async () => {
    const { evidence } = await lookUpAt(
      'rpc',
      dcrd(known, Object.assign(Object.create(chain), { blocks: new Map() })),
    );
    const { falseAnswers, blocks } = await lookUpAt(
      'dcrdata',
      dcrdata(known, undefined, side),
      evidence,
    );
    expect([falseAnswers[0].example, blocks.added]).toEqual([
      expect.stringContaining('side chain'),
      0,
    ]);
  });

  it('from a node that is short of the checkpoint', async () => {
    const far = { checkpoints: [`${chain.tip + 5}:${'a'.repeat(64)}`] };
    await expect(lookUpAt('rpc', node, undefined, far)).rejects.toThrow(
      /has no block past .* let it sync/,
    );
  });
});

it("collects the blocks of a migration's renewals", async () => {
  const [out, dcrtime] = [scratch(), await MockDcrtime.start()];
  await migrateArchive(archive, { ...pinned, out });
  dcrtime.firstTime = server.now + 86_400;
  await renew(out, options, dcrtime);
  const trees = filesIn(out).filter((path) => path.endsWith('/tree.json'));
  const [{ transaction, time: chaintimestamp }] = dcrtime.flushes;
  const later = minedServer().chain;
  later.mine(transaction, chaintimestamp);
  const pins = { checkpoints: [later.settle().checkpoint] };

  const all = new Map([...known, [transaction.txid, transaction]]);
  const { evidence } = await lookUpAt('rpc', dcrd(all, later), undefined, pins, out);
  const result = await checkPath(out, { ...options, ...pins, evidence, require: ['renewalBlock'] });
  expect([codesOf(result), result.checks.renewalBlock?.verified]).toEqual([[], 1]);
  alter(join(out, trees[0]), (text) => text.replace(String(chaintimestamp), '1400000000'));
  expect(codesOf(await checkPath(out, { ...options, ...pins, evidence }))).toEqual([
    'anchor.backdated',
  ]);
});

itOnPosix("does not take a link in place of a migration's renewals for none", async () => {
  const out = scratch();
  await migrateArchive(archive, { ...options, out });
  symlinkSync(scratch(), join(out, 'renewal'));
  await expect(lookUpAt('rpc', node, undefined, {}, out)).rejects.toThrow(
    'renewal is damaged: a part of its path is a symbolic link',
  );
});
