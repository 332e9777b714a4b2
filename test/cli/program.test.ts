import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli } from '../support/cli.js';
import { filesIn, scratch } from '../support/folders.js';
import { saved, smallMigration } from '../support/migrations.js';

const SERVICE =
  /dist\/(commands\/(serve|check|anchor|prove)|migrated\/(audit|renewal)\/|tstore\/read-shapes|crypto\/rfc6962)|node_modules\/(hono|@hono|undici)\//;

/** The scripts that a run loads, from V8's own list of them. */
async function loadedBy(args: string[]): Promise<string[]> {
  const folder = scratch();
  await cli(args, { env: { NODE_V8_COVERAGE: folder } });
  const reports = filesIn(folder).map((name) =>
    JSON.parse(readFileSync(join(folder, name), 'utf8')),
  );
  return reports.flatMap(({ result }) => result.map(({ url }) => url));
}

it('verify and migrate load nothing of serve, anchor or check', async () => {
  const { archive, flags } = await smallMigration();
  for (const command of [['verify'], ['migrate', '--out', join(scratch(), 'out')]]) {
    const loaded = await loadedBy([...command, archive, ...flags, '--jobs', '1']);
    expect(loaded).toContainEqual(expect.stringContaining('verify-copy.js'));
    expect(loaded.filter((url) => SERVICE.test(url))).toEqual([]);
  }
  expect((await loadedBy(['check', saved('{}')])).some((url) => SERVICE.test(url))).toBe(true);
});
