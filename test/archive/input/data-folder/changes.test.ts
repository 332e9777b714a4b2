import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { watchForChanges } from '../../../../src/archive/input/data-folder/changes.js';
import { convertArchive } from '../../../../src/commands/convert/convert.js';
import { writeSite } from '../../../../src/commands/report/write-site.js';
import { exportArchive, migrateArchive, verifyArchive } from '../../../../src/index.js';
import type { Progress } from '../../../../src/index.js';
import { git, type DataFolderPaths } from '../../../builder/index.js';
import { put } from '../../../support/archives.js';
import { stoppedServer } from '../../../support/data-folders.js';
import { scratch } from '../../../support/folders.js';

const { tokens, options, copy } = stoppedServer();
const CURE = /changed while it was being read; stop the server, or copy the folder/;

it.each<[string, (paths: DataFolderPaths) => unknown]>([
  ['a new journal', ({ journals }) => put(join(journals, 'a'.repeat(64), 'ballot.journal'), '')],
  ['a new branch', ({ unvetted }) => git(unvetted, 'branch', 'a'.repeat(64))],
  ['a branch that is gone', ({ unvetted }) => git(unvetted, 'branch', '-D', tokens.edited)],
  ['a fetch', ({ unvetted }) => git(unvetted, 'update-ref', 'refs/remotes/origin/new', 'HEAD')],
  ['a checkout', ({ unvetted }) => git(unvetted, 'checkout', '--quiet', tokens.edited)],
  ['a master that moves', ({ vetted }) => git(vetted, 'update-ref', 'HEAD', 'HEAD~1')],
])('notices %s', (_, change) => {
  const paths = copy();
  const refuseIfChanged = watchForChanges(paths.dataFolder, 'it');
  refuseIfChanged();
  change(paths);
  expect(refuseIfChanged).toThrow(CURE);
});

it.each([
  ['verify', verifyArchive],
  ['migrate', migrateArchive],
  ['export', exportArchive],
  ['report', writeSite],
  ['convert', convertArchive],
] as const)('stops %s if a journal grows during its last phase', async (name, command) => {
  const { home, journals } = copy();
  const out = join(scratch(), 'out');
  const onProgress = ({ phase }: Progress) => {
    if ((phase === 'verifying') === (name === 'verify'))
      appendFileSync(join(journals, tokens.voted, 'comments.journal'), '\n');
  };
  const given = { ...options, out, legacyDir: out, onProgress };
  await expect(command(home, given)).rejects.toThrow(CURE);
  expect(existsSync(join(out, 'manifest.json'))).toBe(false);
});
