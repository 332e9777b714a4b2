/** Nothing checked is not a pass. */
import { expect, it } from 'vitest';
import { run } from '../../../support/run.js';
import { checked, saved, smallMigration } from '../../../support/migrations.js';
import { readJson } from '../../../support/folders.js';
import { codesOf } from '../../../support/scenario.js';

const { out, token, options } = await smallMigration();
const bundle = (part: string) =>
  readJson(out, token.slice(0, 16), `${token.slice(0, 16)}-${part}.json`);
const forged = bundle('votes');
for (const vote of forged.votes) vote.receipt = '00';
const unanchored = { data: '', digest: '', txid: '', merkleroot: '', proofs: [] };

it.each([
  ['an empty list of comments', { ...forged, comments: [] }],
  ['a record with a version', { ...forged, ...bundle('v1'), formatVersion: 1 }],
  ['a record', { ...forged, ...bundle('v1') }],
  ['the keys of a timestamp', { votes: forged.votes.map((vote) => ({ ...vote, ...unanchored })) }],
  ['its key in another case', { Votes: forged.votes, comments: [] }],
  ['a second record', { ...bundle('v1'), proposal: { censorshiprecord: {} } }],
])('forged entries do not hide behind %s', async (_, content) => {
  expect(codesOf(await checked(content, options))).toEqual(['bundle.invalid']);
});

it.each([
  { error: 'not found', details: null },
  { comments: [], result: forged },
])('a file that is empty only in the keys that are read cannot be checked: %#', async (content) => {
  await expect(checked(content, options)).rejects.toThrow(/is neither/);
});

it('names the keys that it did not read', async () => {
  const { ok, statements } = await checked({ ...bundle('votes'), outcome: 'approved' }, options);
  expect([ok, statements]).toEqual([
    true,
    expect.arrayContaining(['Not read     the keys "outcome"']),
  ]);
});

it('passes a truly empty bundle, and says that it held nothing', async () => {
  const { code, stdout } = await run([
    'check',
    saved({ comments: [], serverpublickey: '' }),
    '--strict',
  ]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/holds nothing to check[^]*nothing was verified/);
});

it('warns of a file in which nothing could be verified', async () => {
  expect(codesOf(await checked({ votes: [unanchored] }, {}), 'warning')).toEqual([
    'bundle.unverified',
  ]);
});
