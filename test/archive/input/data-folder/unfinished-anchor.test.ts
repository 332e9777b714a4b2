import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkPath, verifyArchive } from '../../../../src/index.js';
import { git, LegacyServer } from '../../../builder/index.js';
import { put } from '../../../support/archives.js';
import { writtenDataFolder } from '../../../support/data-folders.js';
import { alter } from '../../../support/folders.js';
import { codesOf } from '../../../support/scenario.js';

const TRAIL = 'anchor_audit_trail.txt';
const server = new LegacyServer();
server.propose({ name: 'A plan', author: server.user('alice') });
server.hour();
const { options, copy, migrate } = writtenDataFolder(server);

/** The last two commits are the first anchor and its confirmation. Their files stay on the disk. */
function stoppedBefore(commit: 'anchor' | 'confirmation') {
  const paths = copy();
  for (const part of [paths.vetted, paths.unvetted]) {
    git(part, 'reset', '--quiet', '--hard', commit === 'anchor' ? 'HEAD~1' : 'HEAD');
    git(part, 'reset', '--quiet', 'HEAD~1');
  }
  return paths;
}

it.each(['anchor', 'confirmation'] as const)(
  'takes the archive as of its last commit if the %s was not committed',
  async (commit) => {
    const { out, report } = await migrate({}, stoppedBefore(commit).home);
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], ['copy.interrupted']]);
    expect(report.coverage.files.anchored).toBe(0);
    expect(codesOf(await checkPath(out, options))).toEqual([]);
  },
);

it.each<[string, (vetted: string) => unknown]>([
  ['other text in the trail', (vetted) => appendFileSync(join(vetted, TRAIL), 'All is well.\n')],
  ['a proof with no record', (vetted) => put(join(vetted, 'anchors', 'a'.repeat(64)), '{}')],
  [
    'a change to the committed trail',
    (vetted) => alter(join(vetted, TRAIL), (text) => text.replace('Add', 'Cut')),
  ],
])('does not excuse %s', async (_, damage) => {
  const { vetted } = stoppedBefore('confirmation');
  damage(vetted);
  expect(codesOf(await verifyArchive(vetted, options)).join()).toMatch(/history\.(modified|added)/);
});
