import { expect, it } from 'vitest';
import type { Change } from '../../../src/checks/history/changes.js';
import { checkWorkTree, countHistory } from '../../../src/checks/history/work-tree.js';
import { Ledger } from '../../../src/findings/ledger.js';
import { countedIn } from '../signing.js';
import { blobIdOf, entryOf, fileOf, messagesIn } from './made-up.js';

it('fails each file that is changed, added, missing or unread, and no other', () => {
  const [ledger, changes] = [new Ledger(), [] as Change[]];
  const head = new Map(['same', 'changed', 'gone', 'unread'].map((path) => [path, entryOf('old')]));
  const files = [fileOf('same', 'old'), fileOf('changed', 'new'), fileOf('added', 'old')];
  const failed = checkWorkTree(ledger, { files, unread: new Set(['unread']) }, head, changes);
  expect([...failed].sort()).toEqual(['added', 'changed', 'gone', 'unread']);
  expect(messagesIn(ledger)).toEqual([
    'history.modified changed: it differs from the file in HEAD',
    'history.added added: HEAD has no such file',
    'history.missing gone: HEAD has this file, but the copy does not',
  ]);
  expect(changes).toMatchObject([
    { path: 'changed', before: blobIdOf('old'), after: blobIdOf('new') },
  ]);
});

it.each([
  [undefined, { verified: 2, failed: 2 }],
  ['noHistory', { noHistory: 2, failed: 2 }],
] as const)('counts each file once, with the gap %s', (gap, history) => {
  const ledger = new Ledger();
  const files = ['a', 'b', 'c'].map((path) => fileOf(path, ''));
  countHistory(ledger, files, new Set(['a', 'gone']), gap);
  expect(countedIn({ ledger })).toEqual({ history });
});
