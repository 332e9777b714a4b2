/** A pool of worker threads, one per core, that runs the functions of `tasks.ts`. */
import { availableParallelism } from 'node:os';
import { Tinypool } from 'tinypool';
import type * as tasks from './tasks.js';

type Tasks = typeof tasks;

export type Run = <Name extends keyof Tasks>(
  name: Name,
  input: Parameters<Tasks[Name]>[0],
) => Promise<ReturnType<Tasks[Name]>>;

export const CORES = availableParallelism();

export async function withPool<T>(work: (run: Run) => Promise<T>): Promise<T> {
  const pool = new Tinypool({
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads: CORES,
    maxThreads: CORES,
    // A second task in each worker's queue, so that none idles while the main thread answers.
    concurrentTasksPerWorker: 2,
  });
  try {
    return await work((name, input) => pool.run({ name, input }));
  } finally {
    await pool.destroy();
  }
}

export function chunks<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/** A copy that threads can read without copying it again. */
export function share(parts: Uint8Array[]): Buffer {
  const shared = Buffer.from(
    new SharedArrayBuffer(parts.reduce((sum, { length }) => sum + length, 0)),
  );
  let offset = 0;
  for (const part of parts) {
    shared.set(part, offset);
    offset += part.length;
  }
  return shared;
}
