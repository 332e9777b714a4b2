import { describe, it } from 'vitest';

/** `.ci/run` sets this. `npm test` alone skips the slowest tests, so that it is quick to run often. */
export const RUNS_SLOW_TESTS = Boolean(process.env.POLITEIA_TEST_SLOW);

export const itSlow = it.runIf(RUNS_SLOW_TESTS);
export const describeSlow = describe.runIf(RUNS_SLOW_TESTS);
