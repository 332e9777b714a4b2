import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli, PROJECT } from '../support/cli.js';
import { readJson, scratch } from '../support/folders.js';
import { readFileSync } from 'node:fs';

it('verifies everything, as the README shows, and names commands that work', async () => {
  const cwd = scratch();
  const args = [
    createRequire(import.meta.url).resolve('tsx/cli'),
    join(PROJECT, 'scripts/start.ts'),
  ];
  const env = { ...process.env, GITHUB_ACTIONS: '' };
  const printed = execFileSync(process.execPath, args, {
    cwd,
    env,
    encoding: 'utf8',
    stdio: 'pipe',
  });
  const { source, checks } = readJson(cwd, 'output/report.json');
  expect(Object.keys(checks).filter((name) => checks[name].unverifiable > 0)).toEqual([]);
  expect(printed).toContain('\nNo errors found.\n');
  expect(readFileSync(join(PROJECT, 'README.md'), 'utf8')).toContain(`commit ${source.commit}`);

  const next = [...printed.matchAll(/^ {2}politeia-archive (.*)$/gm)].map(([, line]) =>
    line.split(' '),
  );
  const runs = await Promise.all(next.map((words) => cli([...words, '--jobs', '1'], { cwd })));
  expect(runs.map(({ code }) => code)).toEqual([0, 0, 0]);
});
