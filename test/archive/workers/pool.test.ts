import { afterEach, expect, it, vi } from 'vitest';
import { WorkerPool } from '../../../src/archive/workers/pool.js';
import { gitObjectId } from '../../../src/crypto/hash.js';

const task = { bytes: Buffer.from('a'), prefixes: [] };

afterEach(() => vi.restoreAllMocks());

/** Each task seems to take `ms`. Gives how often the workers were asked for after each. */
async function startsAfter(ms: number, tasks: number): Promise<number[]> {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += ms));
  const pool = new WorkerPool(2);
  const start = vi.spyOn(pool, 'start');
  const starts = [];
  for (let i = 0; i < tasks; i++) {
    expect(await pool.run('matchPrefixes', task)).toEqual([]);
    starts.push(start.mock.calls.length);
  }
  await pool.close();
  return starts;
}

it('starts no worker for a little work', async () => {
  expect(await startsAfter(10, 3)).toEqual([0, 0, 0]);
});

it('starts its workers once the work adds up, and gives them the rest', async () => {
  expect(await startsAfter(500, 4)).toEqual([0, 1, 1, 1]);
});

it('runs nothing once it is closed', async () => {
  const pool = new WorkerPool(2);
  pool.start();
  await pool.close();
  await expect(pool.run('matchPrefixes', task)).rejects.toThrow('the run was stopped');
});

it('fails the tasks that its workers still have when it is closed', async () => {
  const pool = new WorkerPool(2);
  pool.start();
  expect(await pool.run('matchPrefixes', task)).toEqual([]);
  const sent = pool.run('matchPrefixes', task).catch((error: Error) => error.message);
  // Long enough for the task to be sent. No answer can be read before the event loop turns.
  for (let i = 0; i < 20; i++) await Promise.resolve();
  await pool.close();
  expect(await sent).toBe('the run was stopped');
});

it("sends a worker just the part that it is given, and leaves the caller's bytes whole", async () => {
  const journal = Buffer.alloc(6, 'a\nb\nc\n');
  const prefixes = ['b\n', 'a\n'].map((text) => ({
    size: 2,
    blobId: gitObjectId('blob', Buffer.from(text)),
  }));
  const pool = new WorkerPool(2);
  pool.start();
  const matches = await pool.run('matchPrefixes', { bytes: journal.subarray(2), prefixes });
  await pool.close();
  expect([matches, journal.toString()]).toEqual([[true, false], 'a\nb\nc\n']);
});
