import { expect, it } from 'vitest';
import {
  blockStatement,
  checkBlock,
  checkOnChain,
  type BlockClaim,
} from '../../../src/checks/chain/block.js';
import { Chain } from '../../../src/checks/chain/chain.js';
import { Ledger } from '../../../src/findings/ledger.js';
import { parseBlock } from '../../../src/decred/block.js';
import { anchorTransaction, Chain as Built, derive, GENESIS_TIME } from '../../builder/index.js';
import { contextWith, countedIn, foundIn } from '../signing.js';
import { chainOf } from './chains.js';

const TIME = GENESIS_TIME + 9000;
const transaction = anchorTransaction('ab'.repeat(32), derive('anchor'));
const { txid } = transaction;
const built = new Built();
built.mine(transaction, TIME);
built.settle();
const { raw, height, hash } = built.blocks.get(txid)!;
const inclusion = parseBlock(Buffer.from(raw, 'hex')).inclusionOf(txid);
const inclusions = new Map([[txid, inclusion]]);
const linked = chainOf(built, { inclusions });
const unlinked = chainOf(built, { inclusions, trusted: [] });

function check(chain: Parameters<typeof checkBlock>[1], changes: Partial<BlockClaim> = {}) {
  const context = contextWith();
  const claim = { transaction: txid, chainTime: TIME, path: 'anchors/a', line: 1 };
  const result = checkBlock(context.ledger, chain, {
    ...{ check: 'anchorBlock', carriesRoot: 'verified', ...claim },
    ...changes,
  });
  const counted = Object.keys(countedIn(context).anchorBlock).join();
  return { ...result, counted, found: foundIn(context) };
}
const block = { height, hash, time: TIME };
const failed = (...found: string[]) => ({ verdict: 'failed', counted: 'failed', found });
const unchecked = (counted: string) => ({ verdict: 'unverifiable', counted, found: [] });

it.each([TIME, undefined])('verifies a block under a checkpoint, dated %s', (chainTime) => {
  const verified = { verdict: 'verified', counted: 'verified', found: [], block };
  expect(check(linked, { chainTime })).toEqual(verified);
});

it('dates nothing by a transaction that is not known to carry the root', () => {
  expect(check(linked, { carriesRoot: 'failed' })).toEqual(failed());
  expect(check('noEvidence', { carriesRoot: 'failed' })).toEqual(failed());
  expect(check(linked, { carriesRoot: 'unverifiable' })).toEqual(unchecked('noBlocks'));
});

it('leaves unchecked a transaction whose block is not at hand', () => {
  expect(check('otherChain')).toEqual(unchecked('otherChain'));
  expect(check(chainOf(built))).toEqual(unchecked('noBlocks'));
});

it('leaves unchecked, and names, a block that no checkpoint vouches for', () => {
  expect(check(unlinked)).toEqual({
    ...unchecked('unlinked'),
    found: ['evidence.unlinked:1'],
    block,
  });
});

it("fails a branch that does not reach the header's root, and a side chain's block", () => {
  const broken = new Map([[txid, { ...inclusion, index: 0 }]]);
  expect(check(chainOf(built, { inclusions: broken }))).toEqual(failed('evidence.block:1'));
  const elsewhere = new Chain([{ height, hash: 'f'.repeat(64) }], [], inclusions);
  expect(check(elsewhere)).toEqual(failed('evidence.block:1'));
});

it('fails a date over two hours before the block, and notes any other difference', () => {
  for (const chain of [linked, unlinked])
    expect(check(chain, { chainTime: TIME - 7201 })).toEqual(failed('anchor.backdated:1'));
  for (const chainTime of [TIME - 7200, TIME + 7201]) {
    expect(check(linked, { chainTime })).toMatchObject({
      verdict: 'verified',
      found: ['anchor.chainTime:1'],
    });
  }
});

it('says that a block attests a date only if it is verified', () => {
  const said = (chain: Chain | 'noBlocks') => JSON.stringify(blockStatement(check(chain)));
  expect(said(linked)).toContain(`${height}, ${hash}, attests existence`);
  expect(said(unlinked)).toContain('no checkpoint vouches');
  expect(said('noBlocks')).toBe('[]');
});

it.each([
  ['noEvidence', 'unverifiable', []],
  [['x', 'r'], 'verified', []],
  [['x'], 'failed', ['anchor.transaction']],
  [[], 'failed', ['anchor.transaction']],
] as const)('a transaction with the roots %j is %s', (roots, verdict, codes) => {
  const ledger = new Ledger();
  const claim = { txid: 't', merkleroot: 'r' };
  expect(checkOnChain(ledger, 'anchor', claim, roots, 'noBlocks').carriesRoot).toBe(verdict);
  expect(Ledger.total([ledger], 'anchorTransaction')[verdict]).toBe(1);
  expect(ledger.findings().map(({ code }) => code)).toEqual(codes);
});
