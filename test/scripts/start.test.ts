import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { decideExit } from '../../src/cli/ci/exit-decision.js';
import { rowsOf } from '../../src/cli/summary/layout.js';
import { summaryLines } from '../../src/cli/summary/summary.js';
import { cli, PROJECT } from '../support/cli.js';
import { readJson, scratch } from '../support/folders.js';
import { blocksOf } from '../support/manual.js';

it('verifies everything, and names commands that work and print what the README shows', async () => {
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
  const report = readJson(cwd, 'output/report.json');
  const { checks } = report;
  expect(Object.keys(checks).filter((name) => checks[name].unverifiable > 0)).toEqual([]);
  expect(printed).toContain('\nNo errors found.\n');

  const screen = { columns: 80, rows: 24 };
  const setting = { done: ['Wrote 6 proposals to output.'], lacksCommitPin: true, screen };
  const onScreen = summaryLines(decideExit(report, new Set(), [], false), setting);
  expect(rowsOf(onScreen, screen.columns)).toBe(onScreen.length);
  expect(onScreen.length).toBeLessThan(screen.rows);

  const next = [...printed.matchAll(/^ {2}politeia-archive (.*)$/gm)].map(([, line]) =>
    line.split(' '),
  );
  const runs = await Promise.all(next.map((words) => cli([...words, '--jobs', '1'], { cwd })));
  expect(runs.map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(blocksOf('README.md', 'sh')).toContain(`politeia-archive ${next[0].join(' ')}\n`);
  expect(blocksOf('README.md', 'text')[0]).toBe(runs[0].stdout);
});
