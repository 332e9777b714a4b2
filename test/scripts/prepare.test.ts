/** Against a stand-in for npm, since a real install needs the registry. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { put } from '../support/archives.js';
import { PROJECT } from '../support/cli.js';
import { scratch } from '../support/folders.js';

const npm = join(scratch(), 'npm.cjs');
put(
  npm,
  `console.log(process.argv[2], process.env.npm_config_global); process.exitCode = process.env.FAILS;`,
);
const FROM_GIT = { npm_config_global: 'true', _PACOTE_NO_PREPARE_: 'git+file:///x' };

function prepare(cwd: string, settings: object) {
  const env = { SYSTEMROOT: process.env.SYSTEMROOT, npm_execpath: npm, ...settings };
  const { status, stderr } = spawnSync(process.execPath, [join(PROJECT, 'scripts/prepare.js')], {
    cwd,
    env,
    encoding: 'utf8',
  });
  return [status, stderr];
}

it('only builds where the tools are there, and fails if that does', () => {
  expect(prepare(PROJECT, { FAILS: '3' })).toEqual([3, 'run undefined\n']);
});

it('installs them first in a global install from git, and not globally', () => {
  expect(prepare(scratch(), { ...FROM_GIT, npm_config_install_links: 'true' })).toEqual([
    0,
    'ci undefined\nrun undefined\n',
  ]);
});

it('refuses the install that would leave a dead link', () => {
  expect(prepare(scratch(), FROM_GIT)).toEqual([1, expect.stringContaining('--install-links')]);
});
