import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { watchForChanges } from '../../src/archive/input/data-folder/changes.js';
import { verifyArchive } from '../../src/index.js';
import { git } from '../builder/index.js';
import { stoppedServer } from '../support/data-folders.js';
import { alter } from '../support/folders.js';
import { codesOf } from '../support/scenario.js';

const { home, options, tokens, copy } = stoppedServer();
const [major = 0, minor = 0] = git(home, 'version').match(/\d+/g)!.map(Number);

it.skipIf(major === 2 && minor < 46)('reads and watches a reftable, with git 2.46', async () => {
  const paths = copy();
  for (const part of [paths.vetted, paths.unvetted]) {
    // git 2.46 cannot migrate these.
    rmSync(join(part, '.git/logs'), { recursive: true, force: true });
    git(part, 'refs', 'migrate', '--ref-format=reftable');
  }
  expect(await verifyArchive(paths.home, options)).toEqual(await verifyArchive(home, options));

  const refuseIfChanged = watchForChanges(paths.dataFolder, 'it');
  git(paths.unvetted, 'branch', '-D', tokens.edited);
  expect(refuseIfChanged).toThrow(/changed while it was being read/);

  writeFileSync(join(paths.unvetted, '.git/reftable/tables.list'), 'lost.ref\n');
  expect(codesOf(await verifyArchive(paths.home, options))).toEqual(['copy.damagedPart']);
});

it.each([
  ['an extension', '1\n[extensions]\n\tofTheFuture = true\n[core]'],
  ['a format', '9'],
])('says that git is too old for %s that it does not know', async (_, version) => {
  const { home, vetted, unvetted } = copy();
  for (const part of [vetted, unvetted])
    alter(join(part, '.git/config'), (text) => text.replace(/(?<=formatversion = )0/, version));
  const { findings } = await verifyArchive(home, options);
  const told = findings.filter(({ message }) => /git is too old.*newer one$/.test(message));
  expect(told.map(({ code }) => code).sort()).toEqual([
    'copy.damagedPart',
    'copy.historyUnreadable',
  ]);
});

it('does not use a multi-pack-index', async () => {
  const paths = copy();
  for (const part of [paths.vetted, paths.unvetted]) {
    git(part, 'repack', '-adq');
    git(part, 'multi-pack-index', 'write');
    const index = join(part, '.git/objects/pack/multi-pack-index');
    chmodSync(index, 0o644);
    alter(index, (text) => text.replace(/^MIDX./s, 'MIDX\t'));
  }
  expect(await verifyArchive(paths.home, options)).toEqual(await verifyArchive(home, options));
});
