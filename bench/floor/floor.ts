/** The floor: every signature, and one SHA-1 of each journal state, on all cores, with no parsing. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BenchArchive } from '../generate/archive.js';
import { chunks, CORES, share, withPool } from '../pool.js';
import { recordsFile, splitRecords, type Curve } from './records.js';

export interface Part {
  count: number;
  wallSeconds: number;
  cpuSeconds: number;
}

export interface Floor {
  wallSeconds: number;
  cpuSeconds: number;
  hashedBytes: number;
  parts: Record<Curve | 'sha1', Part>;
}

const BATCH = 500;

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

async function timed<T>(inputs: T[], work: (input: T) => Promise<number>): Promise<Part> {
  // Starts the threads and compiles the loop before the clock runs.
  await Promise.all(inputs.slice(0, 2 * CORES).map(work));
  const [started, cpuBefore] = [performance.now(), process.cpuUsage()];
  const count = sum(await Promise.all(inputs.map(work)));
  const { user, system } = process.cpuUsage(cpuBefore);
  return {
    count,
    wallSeconds: (performance.now() - started) / 1000,
    cpuSeconds: (user + system) / 1e6,
  };
}

export async function measureFloor({ folder, archive, journals }: BenchArchive): Promise<Floor> {
  const batches = (curve: Curve): Buffer[] =>
    splitRecords(curve, share([readFileSync(recordsFile(folder, curve))]), BATCH);
  const states = journals.flatMap(({ path, sizes }) => {
    const journal = share([readFileSync(join(archive, path))]);
    return chunks(sizes, 5).map((some) => ({ journal, sizes: some }));
  });
  const parts = await withPool(async (run) => ({
    ed25519: await timed(batches('ed25519'), (batch) => run('verifyAll', batch)),
    secp256k1: await timed(batches('secp256k1'), (batch) => run('recoverAll', batch)),
    sha1: await timed(states, async (some) => (await run('hashStates', some)).length),
  }));
  return {
    wallSeconds: sum(Object.values(parts).map(({ wallSeconds }) => wallSeconds)),
    cpuSeconds: sum(Object.values(parts).map(({ cpuSeconds }) => cpuSeconds)),
    hashedBytes: sum(journals.flatMap(({ sizes }) => sizes)),
    parts,
  };
}
