import { expect, it } from 'vitest';
import { doubtReusedSignatures, meaningOf } from '../../src/checks/reuse.js';
import { Ledger } from '../../src/findings/ledger.js';
import { foundIn } from './signing.js';

function doubted(uses: [signature: string, meaning: string, isImpossible?: boolean][]) {
  const [ledger, overturned] = [new Ledger(), [] as number[]];
  doubtReusedSignatures(
    uses.map(([signature, meaning, isImpossible], i) => {
      const overturn = () => void overturned.push(i + 1);
      return { ledger, place: { line: i + 1 }, signature, meaning, isImpossible, overturn };
    }),
  );
  return { ledger, overturned };
}

it('lets a signature repeat with one meaning', () => {
  expect(
    foundIn(
      doubted([
        ['aa', 'x'],
        ['aa', 'x'],
        ['bb', 'y'],
      ]),
    ),
  ).toEqual([]);
});

it('overturns every use of a signature with two meanings, in either case of its digits', () => {
  const result = doubted([
    ['aa', 'x'],
    ['bb', 'x'],
    ['AA', 'y'],
    ['aa', 'z'],
  ]);
  expect(foundIn(result)).toEqual([1, 3, 4].map((line) => `signature.reused:${line}`));
  expect(result.overturned).toEqual([1, 3, 4]);
  expect(result.ledger.findings().map(({ message }) => message)).toEqual(
    ['x here, and on y', 'y here, and on x', 'z here, and on y'].map(
      (end) => `one signature stands on ${end}`,
    ),
  );
});

it('lets history vouch only for what the server could have written', () => {
  const result = doubted([
    ['aa', 'x'],
    ['aa', 'y', true],
  ]);
  expect(foundIn(result, true)).toEqual(['signature.reused:2', 'signature.shared:1']);
  expect(result.overturned).toEqual([2]);
});

it('gives each reading of a signed text its own meaning', () => {
  const parents = ['0', '1', '11', 'x'.repeat(500), 'x'.repeat(501)];
  const meanings = [
    ...parents.map((parentId) => meaningOf({ kind: 'comment', token: '', parentId, text: '' })),
    ...[1, 11].flatMap((commentId) => [
      meaningOf({ kind: 'like', token: '', commentId, vote: 1 }),
      meaningOf({ kind: 'censor', token: '', commentId, reason: '' }),
    ]),
  ];
  expect(new Set(meanings).size).toBe(9);
  expect(meanings.join()).not.toContain('xx');
});
