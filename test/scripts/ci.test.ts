/** `.ci/run`, in an empty project whose npm and npx only say how they were called. */
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect } from 'vitest';
import { put } from '../support/archives.js';
import { PROJECT } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { itOnPosix } from '../support/platform.js';

const TOOL = '#!/bin/sh\necho "ran $* with data [$POLITEIA_TEST_DATA]"\n[ "$*" != "$FAILS" ]\n';

function runCi(settings: object, folderBeside?: string) {
  const root = scratch();
  cpSync(join(PROJECT, '.ci'), join(root, 'project/.ci'), { recursive: true });
  if (folderBeside) mkdirSync(join(root, folderBeside), { recursive: true });
  for (const name of ['npm', 'npx']) {
    put(join(root, 'bin', name), TOOL);
    chmodSync(join(root, 'bin', name), 0o755);
  }
  const PATH = join(root, 'bin') + delimiter + process.env.PATH;
  // With a browser and a database named, the script installs nothing.
  const env = {
    PATH,
    POLITEIA_TEST_CHROMIUM: 'chromium',
    POLITEIA_TEST_MYSQLD: 'mysqld',
    ...settings,
  };
  return spawnSync(join(root, 'project/.ci/run'), { env, encoding: 'utf8' });
}

itOnPosix('passes without the real data, and says that it skipped those tests', () => {
  const { status, stdout } = runCi({});
  expect(status).toBe(0);
  expect(stdout).toContain('ran vitest run with data []');
  expect(stdout).toContain('Skipped the tests on real archives');
});

itOnPosix('uses the real data that lies beside the checkout', () => {
  const { status, stdout } = runCi({}, 'shared/archives');
  expect(status).toBe(0);
  expect(stdout).toMatch(/ran vitest run with data \[.*shared\]/);
  expect(stdout).not.toContain('real archives');
});

itOnPosix(
  'fails if the real data is named or lies beside the checkout, but has no archives',
  () => {
    for (const result of [runCi({ POLITEIA_TEST_DATA: scratch() }), runCi({}, 'shared')]) {
      expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('no archives/') });
    }
  },
);

itOnPosix('fails if any one step does', () => {
  const steps = [...runCi({}).stdout.matchAll(/^ran (.*) with data/gm)].map(([, step]) => step);
  expect(steps).toHaveLength(7);
  expect(steps.filter((FAILS) => runCi({ FAILS }).status === 0)).toEqual([]);
});
