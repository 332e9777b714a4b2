/** The real archives, found through POLITEIA_TEST_DATA. Tests that need them skip without it. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe } from 'vitest';
import { readJson, scratch } from './folders.js';

const DATA = process.env.POLITEIA_TEST_DATA;
const EXPECTED = fileURLToPath(new URL('expected', import.meta.url));

export const describeRealData = describe.skipIf(!DATA);

const REAL_ARCHIVES = {
  testnet3: 'decred-testnet3',
  'hcash-testnet': 'hcash-testnet',
} as const;

export type RealNetwork = keyof typeof REAL_ARCHIVES;

export function dataPath(...path: string[]): string {
  return resolve(DATA ?? '', ...path);
}

/** A fresh clone of `archives/<name>` or `archives/<name>.bundle`. `gitOptions` go to `git clone`. */
export function cloneReal(network: RealNetwork, ...gitOptions: string[]): string {
  const folder = join(scratch(), 'archive');
  const clone = dataPath('archives', REAL_ARCHIVES[network]);
  const source = existsSync(clone) ? clone : `${clone}.bundle`;
  // A local clone would share its files with the source, and tests damage theirs.
  const args = ['clone', '--quiet', '--no-local', ...gitOptions, source, folder];
  execFileSync('git', args, { stdio: 'pipe' });
  return folder;
}

/** What a separate program found in the archive. `expected/README.md` explains the keys. */
export function expectedOf(network: RealNetwork) {
  return readJson(EXPECTED, `${REAL_ARCHIVES[network]}.json`);
}
