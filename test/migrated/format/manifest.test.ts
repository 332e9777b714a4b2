/** An archive with nothing that needs format 3 gives the files that the first release gave. */
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { migrateArchive } from '../../../src/index.js';
import { sha256, standardScenario } from '../../builder/index.js';
import { writtenDataFolder } from '../../support/data-folders.js';
import { readJson, scratch } from '../../support/folders.js';
import { cloneReal, describeRealData } from '../../support/real-data.js';

/** Over every file but the report, which may gain checks. */
function formatAndDigestOf(out: string): [number, string] {
  const { formatVersion, files } = readJson(out, 'manifest.json');
  delete files['report.json'];
  return [formatVersion, sha256(JSON.stringify(files)).toString('hex')];
}

it('a data folder that holds no more than its archive keeps format 1, to the byte', async () => {
  const { server } = standardScenario();
  for (const [token, { isPublished }] of server.proposals)
    if (!isPublished) server.proposals.delete(token);
  const { out } = await writtenDataFolder(server).migrate();
  expect(formatAndDigestOf(out)).toEqual([
    1,
    '61304a0b0e9d2e926c558d69c00e4d278a24ffd1b6ad60ddf8aea88d7a2bbfbc',
  ]);
});

describeRealData('a real archive', () => {
  it.each([
    ['testnet3', 'f1aa91c5d05cf5779381c3d5c246e15c21d3406a0c672f5dd3d21fa310d62f09'],
    ['hcash-testnet', 'a86b04c3ad5a9b973b1cbaf4935c8c31b57b8572b39cdc9e05a2d93ad5fcf38f'],
  ] as const)('%s keeps format 1, to the byte', async (network, digest) => {
    const out = join(scratch(), 'out');
    await migrateArchive(cloneReal(network), { network, out, jobs: 1 });
    expect(formatAndDigestOf(out)).toEqual([1, digest]);
  });
});
