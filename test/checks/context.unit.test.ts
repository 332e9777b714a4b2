import { expect, it } from 'vitest';
import { checkReceipt, checkSignature, checksReceipts } from '../../src/checks/context.js';
import {
  contextWith,
  countedIn,
  foundIn,
  OTHER_TOKEN,
  server,
  signed,
  TOKEN,
  user,
} from './signing.js';

const entry = signed('text');

it.each([
  ['fits one of the texts', entry, 'verified', []],
  ['names its own proposal', { ...entry, token: TOKEN }, 'verified', []],
  ['is of another text', signed('forged'), 'failed', ['comment.signature:3']],
  ['is blank', { ...entry, signature: '' }, 'failed', ['comment.signature:3']],
  ['names another proposal', { ...entry, token: OTHER_TOKEN }, 'failed', ['token.mismatch:3']],
])('judges a signature that %s', (_, claimed, verdict, findings) => {
  const context = contextWith();
  const claim = { check: 'comment', code: 'comment.signature', subject: 'it', line: 3 } as const;
  const messages = ['other', 'text'];
  expect(checkSignature(context, { ...claim, entry: claimed, messages })).toBe(verdict);
  expect([countedIn(context), foundIn(context)]).toEqual([{ comment: { [verdict]: 1 } }, findings]);
});

it.each([
  ['the pinned key', {}, 'verified'],
  ['the pinned key, whatever the input names', { namedKey: user.publicKey }, 'verified'],
  ['another pinned key', { serverKey: user.publicKey, namedKey: server.publicKey }, 'failed'],
  ['no key', { serverKey: undefined }, 'noServerKey'],
  [
    'the key that the input names',
    { serverKey: undefined, namedKey: server.publicKey },
    'unpinnedKey',
  ],
  [
    'a wrong key that the input names',
    { serverKey: undefined, namedKey: user.publicKey },
    'failed',
  ],
  ['--skip receipt', { skipped: ['receipt'] as const }, 'skipped'],
  ['--skip voteSigner', { skipped: ['voteSigner'] as const }, 'verified'],
])('judges a receipt under %s', (_, trust, outcome) => {
  const context = contextWith(trust);
  checkReceipt(context, entry, { line: 3 }, 'it');
  expect(countedIn(context)).toEqual({ receipt: { [outcome]: 1 } });
  expect(foundIn(context)).toEqual(outcome === 'failed' ? ['receipt.invalid:3'] : []);
  expect(checksReceipts(context)).toBe(
    !/^(noServerKey|skipped)$/.test(outcome) && !!context.serverKey,
  );
});

it('names the entry of a bad receipt only where no line does', () => {
  const context = contextWith();
  const forged = { ...entry, receipt: signed('other').receipt };
  for (const place of [{}, { line: 3 }]) checkReceipt(context, forged, place, 'comment 7');
  const messages = context.ledger.findings().map(({ message }) => message.split(' is ')[0]);
  expect(messages).toEqual(['the receipt of comment 7', 'the receipt']);
});
