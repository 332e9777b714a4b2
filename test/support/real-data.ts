/** The real archives, found through POLITEIA_TEST_DATA. Tests that need them skip without it. */
import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { describe } from 'vitest';
import { readJson, scratch } from './folders.js';

const DATA = process.env.POLITEIA_TEST_DATA;

export const describeRealData = describe.skipIf(!DATA);

export const REAL_ARCHIVES = {
  testnet3: 'decred-testnet3',
  'hcash-testnet': 'hcash-testnet',
} as const;

export type RealNetwork = keyof typeof REAL_ARCHIVES;

export function dataPath(...path: string[]): string {
  return resolve(DATA ?? '', ...path);
}

/** A fresh clone. `gitOptions` go to `git clone`. */
export function cloneReal(network: RealNetwork, ...gitOptions: string[]): string {
  const folder = join(scratch(), 'archive');
  const bundle = dataPath('archives', `${REAL_ARCHIVES[network]}.bundle`);
  execFileSync('git', ['clone', '--quiet', ...gitOptions, bundle, folder], { stdio: 'pipe' });
  return folder;
}

/** A separate reading of the archive: counts, tallies, scores, indexAnchors and voteTimes. */
export function expectedOf(network: RealNetwork) {
  return readJson(dataPath('archives', `${REAL_ARCHIVES[network]}.expected.json`));
}
