/** What users stored must open in every later release. These files are never made again. */
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkPath } from '../../../src/index.js';
import { PROJECT } from '../../support/cli.js';
import { codesOf } from '../../support/scenario.js';

const options = {
  network: 'simnet',
  serverKey: join(PROJECT, 'fixtures/identity.json'),
  jobs: 1,
} as const;

it.each([
  ['migration', 3],
  ['proof.json', 1],
])('a stored %s of format version 1 passes check', async (name, votes) => {
  const result = await checkPath(join(PROJECT, 'fixtures/format-1', name), options);
  expect(codesOf(result)).toEqual([]);
  expect(result.checks.voteSigner?.verified).toBe(votes);
});
