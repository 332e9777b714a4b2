import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli } from '../support/cli.js';
import { filesIn, readJson, scratch } from '../support/folders.js';
import { saved, smallMigration } from '../support/migrations.js';

const SERVICE =
  /dist\/(commands\/(serve|check|anchor|prove)|migrated\/(audit|renewal)\/|tstore\/read-shapes|crypto\/rfc6962)|node_modules\/(hono|@hono|undici)\//;
const WORKERS = /node_modules\/tinypool\//;

/** The files that a run loads, from V8's own list of them. */
async function loadedBy(args: string[]): Promise<string> {
  const folder = scratch();
  await cli(args, { env: { NODE_V8_COVERAGE: folder } });
  const urls = filesIn(folder).flatMap((name) =>
    readJson(folder, name).result.map(({ url }) => url),
  );
  return urls.join('\n');
}

it('verify and migrate load nothing of serve, anchor or check', async () => {
  const { archive, flags } = await smallMigration();
  for (const command of [['verify'], ['migrate', '--out', join(scratch(), 'out')]]) {
    const loaded = await loadedBy([...command, archive, ...flags, '--jobs', '1']);
    expect(loaded).toContain('verify-copy.js');
    expect(loaded).not.toMatch(SERVICE);
    expect(loaded).not.toMatch(WORKERS);
  }
  expect(await loadedBy(['check', saved('{}')])).toMatch(SERVICE);
  expect(await loadedBy(['verify', archive, ...flags, '--jobs', '2'])).toMatch(WORKERS);
});
