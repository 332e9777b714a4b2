import { execFileSync } from 'node:child_process';
import { renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { findGit } from '../../src/git/program.js';
import { put } from '../support/archives.js';
import { stoppedServer } from '../support/data-folders.js';
import { scratch } from '../support/folders.js';
import { describeOnPosix } from '../support/platform.js';
import { run } from '../support/run.js';

const { home, vetted, unvetted, flags, copy } = stoppedServer();
const TRUST_ALL = '[safe]\n\tdirectory = *\n';

/** For a new user whose git takes every repository for another's, so that no test needs root. */
function stranger(): Record<string, string> {
  const folder = scratch();
  const script = `#!/bin/sh\nGIT_TEST_ASSUME_DIFFERENT_OWNER=1 exec '${findGit()}' "$@"\n`;
  writeFileSync(join(folder, 'git'), script, { mode: 0o755 });
  const PATH = folder + delimiter + process.env.PATH;
  return { PATH, HOME: folder, XDG_CONFIG_HOME: folder, GIT_CONFIG_NOSYSTEM: '1' };
}

describeOnPosix("another user's data folder", () => {
  it('is read after the printed commands are pasted, whatever its path', async () => {
    const [moved, link] = [join(scratch(), "Ann's  $copy of 20210301"), join(scratch(), 'link')];
    renameSync(copy().home, moved);
    symlinkSync(moved, link);
    const env = { ...stranger(), GIT_CONFIG_GLOBAL: join(scratch(), 'settings') };
    const verify = () => run(['verify', relative('', link), ...flags, '--strict'], env);

    const refused = await verify();
    const commands = refused.stdout.match(/git config .*/g) ?? [];
    expect([refused.code, commands.length]).toEqual([1, 2]);
    execFileSync('sh', ['-ec', commands.join('\n')], { env });
    expect((await verify()).code).toBe(0);
  });

  it('gets the command too if it has no vetted/', async () => {
    const paths = copy();
    rmSync(paths.vetted, { recursive: true });
    const { stderr } = await run(['verify', paths.home, ...flags], stranger());
    expect(stderr).toContain(`safe.directory '${paths.unvetted}'\n`);
  });

  it.each([
    ['3', 0],
    ['2', 1],
  ])(
    'is trusted as far as GIT_CONFIG_COUNT=%s says, with no other setting',
    async (count, code) => {
      const settings = [
        ['core.sshCommand', 'false'],
        ['safe.directory', vetted],
        ['Safe.Directory', unvetted],
      ].flatMap(([key, value], i) => [
        [`GIT_CONFIG_KEY_${i}`, key],
        [`GIT_CONFIG_VALUE_${i}`, value],
      ]);
      const env = { ...stranger(), ...Object.fromEntries(settings), GIT_CONFIG_COUNT: count };
      expect((await run(['verify', home, ...flags, '--strict'], env)).code).toBe(code);
    },
  );

  it('cannot trust itself through a relative GIT_CONFIG_GLOBAL', async () => {
    const paths = copy();
    put(join(paths.unvetted, 'settings'), TRUST_ALL);
    const env = { ...stranger(), GIT_CONFIG_GLOBAL: 'settings' };
    const { stdout } = await run(['verify', paths.home, ...flags], env);
    expect(stdout).toContain(`safe.directory '${paths.unvetted}'`);
  });
});
