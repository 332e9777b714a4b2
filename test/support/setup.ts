/** Runs before each test file. */
import { afterAll, vi } from 'vitest';
import { cleanUp } from './clean-up.js';

afterAll(async () => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  await cleanUp();
});
