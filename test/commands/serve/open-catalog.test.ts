import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkedCatalog, uncheckedCatalog } from '../../../src/commands/serve/open-catalog.js';
import { checkPath, migrateArchive } from '../../../src/index.js';
import { alter, scratch } from '../../support/folders.js';
import { minedArchive } from '../../support/mined.js';
import { written } from '../../support/scenario.js';

const { server, token, tickets, evidence, checkpoints } = minedArchive();
const { archive, options } = written(server, { git: false });
const pinned = { ...options, evidence, checkpoints };
const fewer = JSON.stringify(tickets.slice(0, 6).map(({ id }) => id));
alter(join(archive, token, '1/15.metadata.txt'), (text) => text.replace(/\[.*\]/, fewer));

it('serves the outcome that its check decided, where the chain contradicts the snapshot', async () => {
  const out = scratch();
  await migrateArchive(archive, { ...options, out });
  const checked = await checkedCatalog(out, () => checkPath(out, pinned));
  expect(checked?.get(token).outcome()).toBe('undetermined');
  expect(uncheckedCatalog(out).get(token).outcome()).toBe('approved');
});

it("keeps an outcome undetermined under a check that lacks the migration's checkpoints", async () => {
  const out = scratch();
  await migrateArchive(archive, { ...pinned, out });
  const checked = await checkedCatalog(out, () => checkPath(out, options));
  expect(checked?.get(token).outcome()).toBe('undetermined');
});
