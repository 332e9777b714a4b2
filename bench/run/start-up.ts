/** Runs so short that starting is most of them. They take turns, and run without the probe, which would add to each. */
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from './rounds.js';

/** Median wall seconds. */
export type StartUp = Record<'node -e 0' | '--help' | 'verify, one proposal', number>;

const FIXTURES = fileURLToPath(new URL('../../fixtures/', import.meta.url));
const TURNS = 21;

export function measureStartUp(cli: string): StartUp {
  const folder = mkdtempSync(join(tmpdir(), 'start-up-'));
  const [token = ''] = readdirSync(join(FIXTURES, 'archive')).filter((name) => name.length === 64);
  cpSync(join(FIXTURES, 'archive', token), join(folder, token), { recursive: true });
  const trust = ['--network', 'simnet', '--server-key', join(FIXTURES, 'identity.json')];
  const runs = Object.entries({
    'node -e 0': ['-e', '0'],
    '--help': [cli, '--help'],
    'verify, one proposal': [cli, 'verify', join(folder, token), ...trust],
  });
  const turns = Array.from({ length: TURNS }, () => runs.map(([, args]) => secondsOf(args)));
  rmSync(folder, { recursive: true });
  const medians = runs.map(([name], i) => [
    name,
    median(
      turns.map((turn) => turn[i] as number),
      (s) => s,
    ),
  ]);
  return Object.fromEntries(medians) as StartUp;
}

function secondsOf(args: string[]): number {
  const started = performance.now();
  execFileSync(process.execPath, args, { stdio: 'pipe' });
  return (performance.now() - started) / 1000;
}
