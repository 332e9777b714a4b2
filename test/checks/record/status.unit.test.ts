import { describe, expect, it } from 'vitest';
import { checkStatusChanges } from '../../../src/checks/record/status.js';
import { statusChange } from '../../builder/index.js';
import { contextWith, countedIn, foundIn, server, TOKEN, user } from '../signing.js';
import { proposalOf, recordFile, type Files } from './versions.js';

const signing = { token: TOKEN, signer: user, server, timestamp: 1 };
const [UNREVIEWED, PUBLIC, ARCHIVED] = [1, 2, 5];
const PUBLISH = statusChange(signing, 2, 4);
const ABANDON = statusChange(signing, 2, 6, 'Idle');
const blanked = (...keys: string[]) =>
  JSON.stringify({ ...JSON.parse(PUBLISH), ...Object.fromEntries(keys.map((key) => [key, ''])) });

type Versions = [status: number | undefined, changes?: string][];

function check(versions: Versions, others: Files = {}) {
  const files = versions.flatMap(([status, changes], i) => [
    [`${i + 1}/recordmetadata.json`, status && recordFile({ status })],
    [`${i + 1}/02.metadata.txt`, changes],
  ]);
  const context = contextWith();
  const checked = checkStatusChanges(
    context,
    proposalOf({ ...Object.fromEntries(files), ...others }),
  );
  return { checked, counted: countedIn(context).statusChange, found: foundIn(context) };
}

it('checks each status change once, in the version that first has it', () => {
  expect(
    check([
      [PUBLIC, PUBLISH],
      [PUBLIC, PUBLISH],
      [ARCHIVED, PUBLISH + ABANDON],
    ]),
  ).toMatchObject({
    checked: [
      { version: 1, status: 'public', verdict: 'verified' },
      { version: 3, status: 'archived', verdict: 'verified' },
    ],
    counted: { verified: 2 },
    found: [],
  });
});

describe('a status change', () => {
  const INVOICE = { '1/payload/invoice.json': '{}' };
  it.each<[string, string, Files, 'unsigned' | 'failed' | 'verified']>([
    ['of the older form', statusChange(signing, 1, 4), {}, 'unsigned'],
    [
      'with another reason',
      statusChange(signing, 2, 4, 'Good').replace('Good', 'Bad'),
      {},
      'failed',
    ],
    ['with no key or signature', blanked('adminpubkey', 'signature'), {}, 'failed'],
    ['that the CMS made by itself', blanked('adminpubkey', 'signature'), INVOICE, 'unsigned'],
    ['of the CMS with a key alone', blanked('signature'), INVOICE, 'failed'],
    ['of the CMS with a signature alone', blanked('adminpubkey'), INVOICE, 'failed'],
    ['of the CMS with both', PUBLISH, INVOICE, 'verified'],
  ])('%s', (_, change, others, result) => {
    const { counted, found } = check([[PUBLIC, change]], others);
    expect(counted).toEqual({ [result]: 1 });
    expect(found).toEqual(result === 'failed' ? ['statusChange.signature:1'] : []);
  });

  it('that a later version alters is checked again', () => {
    const altered = PUBLISH.replace(user.publicKey, server.publicKey);
    expect(
      check([
        [PUBLIC, PUBLISH],
        [PUBLIC, altered],
      ]),
    ).toMatchObject({
      checked: [{ version: 2, verdict: 'failed' }],
      found: ['statusChange.diverged:1', 'statusChange.signature:1'],
    });
  });
});

it.each<[string, Versions, number]>([
  ['unreviewed, with no change', [[UNREVIEWED]], 0],
  ['without a record', [[undefined, PUBLISH]], 0],
  ['with unreadable changes', [[PUBLIC, 'junk']], 0],
  ['public, with no change', [[PUBLIC]], 1],
  ['public, though abandoned', [[PUBLIC, PUBLISH + ABANDON]], 1],
  ['archived, and never published', [[ARCHIVED, ABANDON]], 1],
  [
    'archived before its last version',
    [
      [ARCHIVED, PUBLISH + ABANDON],
      [ARCHIVED, PUBLISH + ABANDON],
    ],
    1,
  ],
])('holds the status of a record that is %s against its changes', (_, versions, mismatches) => {
  expect(check(versions).found).toEqual(Array(mismatches).fill('status.mismatch:1'));
});
