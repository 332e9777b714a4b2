import { expect, it } from 'vitest';
import { NETWORKS } from '../../src/decred/networks.js';
import { refuseSkipping, resolvePins } from '../../src/verdict/pins.js';
import { COMMIT, KEY } from './examinations.js';

it("pins mainnet and its key by default, and another network's key only if given", async () => {
  expect(await resolvePins({})).toMatchObject({
    network: NETWORKS.mainnet,
    serverKey: NETWORKS.mainnet.serverKey,
    serverKeyOrigin: 'network',
    ...{ identity: undefined, given: [], files: [], skipped: [], require: [] },
  });
  expect(await resolvePins({ network: 'simnet', checkpoints: [] })).toMatchObject({
    serverKey: undefined,
    serverKeyOrigin: undefined,
    given: [],
  });
});

it('keeps every pin that was given, beyond change', async () => {
  const options = { serverKey: KEY, evidence: 'e', expectCommit: COMMIT };
  const ofCheck = { identity: 'cd'.repeat(32), files: ['f'], vspKey: 'v', address: '' };
  const demands = { require: ['history'], skip: ['receipt'], checkpoints: [`5:${KEY}`] } as const;
  const pins = await resolvePins({ ...options, ...demands, network: 'simnet' }, ofCheck);
  expect(pins).toMatchObject({
    ...options,
    ...ofCheck,
    ...{ serverKeyOrigin: 'option', require: ['history'], skipped: ['receipt'] },
    network: { name: 'simnet', checkpoints: [{ height: 5, hash: KEY }] },
    given: ['serverKey', 'evidence', 'checkpoints', 'identity', 'files', 'vspKey', 'address'],
  });
  const { network, require, skipped, given, files } = pins;
  const parts = [pins, network, network.checkpoints, require, skipped, given, files];
  expect(parts.filter((part) => !Object.isFrozen(part))).toEqual([]);
});

it.each<[object, string]>([
  [{ network: 'main' }, 'the network must be one of'],
  ...['', 'abcdef', `${COMMIT}c`, 'xabcdef1', 'abcdef1x'].map((expectCommit): [object, string] => [
    { expectCommit },
    'is not 7 to 40 hex digits',
  ]),
  [{ require: ['history', 'receipts'] }, 'there is no check "receipts"'],
  [{ skip: ['history'] }, '--skip takes receipt and voteSigner'],
  [{ skip: ['receipt'], require: ['receipt'] }, 'contradicts --require receipt'],
])('refuses %j', async (options, words) => {
  await expect(resolvePins(options)).rejects.toThrow(words);
});

it('refuses --skip where every check is needed', () => {
  expect(() => refuseSkipping(['receipt'], 'why')).toThrow('--skip cannot be used here: why');
  for (const skip of [[], undefined]) expect(() => refuseSkipping(skip, 'why')).not.toThrow();
});

it('refuses two checkpoints that give one height different hashes', async () => {
  const pinsWith = (...checkpoints: string[]) => resolvePins({ network: 'simnet', checkpoints });
  await expect(pinsWith(`5:${KEY}`, `6:${KEY}`, `5:${KEY}`)).resolves.toBeDefined();
  await expect(pinsWith(`5:${KEY}`, `6:${KEY}`, `5:${'0'.repeat(64)}`)).rejects.toThrow(
    `contradicts 5:${KEY}`,
  );
});
