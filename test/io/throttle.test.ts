/** Real rates and real pauses, on a clock that jumps to the end of the earliest sleep. */
import { setImmediate as settle } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { Throttle } from '../../src/io/throttle.js';
import { nginxLimit } from '../support/services.js';

const ROUND_TRIP_MS = 80;

/** `admit` gives how long the server holds a request back, or undefined to refuse it. */
async function simulate(
  admit: (now: number) => number | undefined,
  { requests = 300, concurrency = 32, retryAfterMs = 0 } = {},
) {
  let now = 0;
  const sleepers: { until: number; wake: () => void }[] = [];
  const sleep = (ms: number) =>
    new Promise<void>((wake) => sleepers.push({ until: now + Math.ceil(ms), wake }));
  const throttle = new Throttle(500, { now: () => now, sleep });
  const result = { answered: 0, refused: 0, abandoned: 0, starts: [] as number[] };

  const send = async (): Promise<void> => {
    const turn = await throttle.nextTurn();
    if (!turn) return void result.abandoned++;
    result.starts.push(now);
    const wait = admit(now);
    await sleep(ROUND_TRIP_MS + (wait ?? 0));
    if (wait !== undefined) {
      result.answered++;
      return throttle.noteAnswer();
    }
    result.refused++;
    throttle.noteRefusal(turn, retryAfterMs);
    return send();
  };
  let left = requests;
  const work = async () => {
    while (left-- > 0) await send();
  };
  for (let i = 0; i < concurrency; i++) void work();

  for (;;) {
    await settle();
    const next = sleepers.sort((a, b) => a.until - b.until).shift();
    if (!next) return { ...result, seconds: now / 1000 };
    now = next.until;
    next.wake();
  }
}

it('holds nothing back from a server that refuses nothing', async () => {
  const { starts } = await simulate(() => 0, { requests: 32 });
  expect(starts).toEqual(Array(32).fill(0));
});

describe.each([1, 4, 32])('%i at once, at 3 requests a second', (concurrency) => {
  it.each([16, 0])('go nearly as fast as a burst of %i allows', async (burst) => {
    const { answered, refused, seconds } = await simulate(nginxLimit(3, burst), { concurrency });
    expect(answered).toBe(300);
    expect(answered / seconds).toBeGreaterThan(2.3);
    expect(refused).toBeLessThan(concurrency + 20);
  });
});

it('outlasts a quota that is renewed once a minute', async () => {
  const used = new Map<number, number>();
  const { answered, seconds } = await simulate((now) => {
    const minute = Math.floor(now / 60_000);
    used.set(minute, (used.get(minute) ?? 0) + 1);
    return used.get(minute)! <= 50 ? 0 : undefined;
  });
  expect(answered).toBe(300);
  expect(seconds).toBeLessThan(7 * 60);
});

it('does not slow down without end for a server that refuses every third request', async () => {
  let count = 0;
  const { starts } = await simulate(() => (++count % 3 ? 0 : undefined));
  expect(starts.at(-1)! - starts.at(-2)!).toBeLessThanOrEqual(2000);
});

it('speeds up again when the limit is gone', async () => {
  const { starts } = await simulate((now) => (now === 0 ? undefined : 0), { requests: 500 });
  expect(starts[33]! - starts[32]!).toBe(250);
  expect(starts.at(-1)! - starts.at(-2)!).toBeLessThan(25);
});

it('holds every request back for as long as Retry-After says', async () => {
  const { starts } = await simulate((now) => (now === 0 ? undefined : 0), { retryAfterMs: 30_000 });
  expect(starts[32]).toBe(ROUND_TRIP_MS + 30_000);
});

it.each([0, 30_000, 300_000])(
  'gives all requests up after five minutes of refusals, with a Retry-After of %i ms',
  async (retryAfterMs) => {
    const { abandoned, refused, seconds } = await simulate(() => undefined, { retryAfterMs });
    expect(abandoned).toBe(300);
    expect(refused).toBeLessThanOrEqual(32 + 15);
    expect(Math.round(seconds / 60)).toBe(5);
  },
);
