import { expect, it } from 'vitest';
import { checkAuthorization } from '../../../src/checks/vote/authorization.js';
import type { PlacedAuthorization, Version } from '../../../src/legacy/model.js';
import {
  contextWith,
  countedIn,
  foundIn,
  OTHER_TOKEN,
  server,
  signed,
  TOKEN,
  user,
} from '../signing.js';

const good = {
  token: TOKEN,
  action: 'authorize',
  signsAction: true,
  ...signed(`${TOKEN}2authorize`),
};
const byAdmin = signed(`${TOKEN}2authorize`, server);

it.each([
  ['as signed', {}, 'verified', []],
  ['of the earliest form', { signsAction: false, ...signed(`${TOKEN}2`) }, 'verified', []],
  ['with its key in upper case', { publicKey: user.publicKey.toUpperCase() }, 'verified', []],
  ["by another key than the author's", byAdmin, 'verified', ['authorization.otherKey:1']],
  [
    'turned into a revocation',
    { ...byAdmin, action: 'revoke' },
    'failed',
    ['authorization.signature:1'],
  ],
  [
    'of another version',
    { version: 1, ...signed(`${TOKEN}1authorize`) },
    'failed',
    ['authorization.signature:1'],
  ],
  [
    'of another proposal',
    { token: OTHER_TOKEN, ...signed(`${OTHER_TOKEN}2authorize`) },
    'failed',
    ['token.mismatch:1'],
  ],
])('judges an authorization %s', (_, changes, signature, findings) => {
  const context = contextWith();
  const version = { number: 2, folder: 'f', general: { publicKey: user.publicKey } } as Version;
  const verdicts = checkAuthorization(
    context,
    { ...good, ...changes } as PlacedAuthorization,
    version,
  );
  expect([verdicts, foundIn(context)]).toEqual([{ signature, receipt: 'verified' }, findings]);
  expect(countedIn(context).authorization).toEqual({ [signature]: 1 });
});

it('fails a receipt of another signature, also in a version whose author is unknown', () => {
  const context = contextWith();
  const forged = { ...good, receipt: byAdmin.receipt } as PlacedAuthorization;
  expect(checkAuthorization(context, forged, { number: 2, folder: 'f' } as Version).receipt).toBe(
    'failed',
  );
  expect(foundIn(context)).toEqual(['receipt.invalid:1']);
});
