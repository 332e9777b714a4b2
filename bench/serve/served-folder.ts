/** The migrated folder that the benchmark serves. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { BenchArchive } from '../generate/archive.js';

/** Migrates only the proposals with the largest ballots, and keeps them beside the archive. */
export function migrateLargestBallots(cli: string, built: BenchArchive, count: number) {
  const largestFirst = built.ballots.toSorted((a, b) => b.votes - a.votes);
  const tokens = largestFirst.slice(0, count).map(({ token }) => token);
  const folder = join(built.folder, `served-${count}`);
  // migrate writes the manifest last, so an interrupted run is taken up again.
  if (!existsSync(join(folder, 'manifest.json'))) {
    console.error(`migrating ${count} proposals to ${folder}`);
    const trust = ['--network', 'simnet', '--server-key', built.identity];
    const selection = tokens.flatMap((token) => ['--token', token]);
    const args = ['migrate', built.archive, ...trust, ...selection, '--quiet', '--out', folder];
    execFileSync(process.execPath, [cli, ...args], {
      stdio: ['ignore', process.stderr, 'inherit'],
    });
  }
  return { folder, tokens };
}
