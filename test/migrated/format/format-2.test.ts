/** What users stored must open in every later release. These files are never made again. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkPath } from '../../../src/index.js';
import { PROJECT } from '../../support/cli.js';
import { codesOf } from '../../support/scenario.js';

const stored = (name: string) => join(PROJECT, 'fixtures/format-2', name);
const options = {
  network: 'simnet',
  serverKey: join(PROJECT, 'fixtures/identity.json'),
  checkpoints: [readFileSync(stored('checkpoint.txt'), 'utf8')],
  jobs: 1,
} as const;

it('a stored migration of format version 2 passes check, up to its checkpoint', async () => {
  const require = ['output', 'anchorBlock', 'snapshot'] as const;
  expect(codesOf(await checkPath(stored('migration'), { ...options, require }))).toEqual([]);
});

it('and so does a proof, by itself and against evidence of version 2', async () => {
  const alone = await checkPath(stored('proof.json'), { ...options, checkpoints: [] });
  expect(alone.checks.anchorBlock?.reasons).toEqual({ unlinked: 1 });
  const linked = await checkPath(stored('proof.json'), {
    ...options,
    evidence: stored('migration/evidence'),
  });
  expect([linked.ok, linked.checks.anchorBlock?.verified]).toEqual([true, 1]);
});
