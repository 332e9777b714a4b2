/** What users stored must open in every later release. These files are never made again. */
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkPath, openArchive } from '../../../src/index.js';
import { PROJECT } from '../../support/cli.js';
import { codesOf } from '../../support/scenario.js';

const stored = (name: string) => join(PROJECT, 'fixtures/format-3', name);
const options = {
  network: 'simnet',
  serverKey: join(PROJECT, 'fixtures/identity.json'),
  jobs: 1,
} as const;

it.each([
  ['migration', 40],
  ['cms', 18],
])('the stored %s of format version 3 passes check', async (name, files) => {
  const result = await checkPath(stored(name), { ...options, require: ['output'] });
  expect([codesOf(result), result.checks.output?.verified]).toEqual([[], files]);
});

it.each([
  [false, 2],
  [true, 4],
])('and opens with its live lines (unpublished records too: %s)', async (asked, proposals) => {
  const archive = await openArchive(stored('migration'), { ...options, includeUnpublished: asked });
  await archive.close();
  expect(archive.report.counts).toMatchObject({
    proposals,
    votes: 4,
    liveLines: 7,
    unpublished: 2,
  });
});
