/** A manifest's ranks choose the anchor that each timestamp names, so they are not taken on trust. */
import { expect, it } from 'vitest';
import { checkPath, migrateArchive } from '../../../src/index.js';
import { LegacyServer } from '../../builder/index.js';
import { editJson } from '../../support/forgery/copy-alterations.js';
import { scratch } from '../../support/folders.js';
import { codesOf, written } from '../../support/scenario.js';

const server = new LegacyServer();
server.propose({ name: 'Plan', author: server.user('alice') });
const { root } = server.hour()!;
const { archive, options, evidence } = written(server);

async function checkWithMadeUpRanks(more: object) {
  const out = scratch();
  await migrateArchive(archive, { ...options, ...more, out });
  expect(codesOf(await checkPath(out, options), 'note')).not.toContain('evidence.outranked');
  editJson(out, 'manifest.json', (manifest) => {
    const { files } = manifest;
    delete manifest.files;
    Object.assign(manifest, { formatVersion: 3, anchorRanks: { [root]: 2 }, files });
  });
  return checkPath(out, options);
}

it('notes ranks that the evidence does not give', async () => {
  const result = await checkWithMadeUpRanks({ evidence });
  expect([result.ok, codesOf(result, 'note')]).toEqual([
    true,
    expect.arrayContaining(['evidence.outranked']),
  ]);
});

it('fails ranks in a folder that had no evidence', async () => {
  expect(codesOf(await checkWithMadeUpRanks({}))).toEqual(['output.modified']);
});
