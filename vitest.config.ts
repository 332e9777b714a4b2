import { defineConfig } from 'vitest/config';

/** These replace modules, so they cannot share them. */
const MOCKING = ['test/io/output/busy-files.test.ts', 'test/commands/migrate/failures.test.ts'];

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.ts'],
    // Generous: these only stop a hang. Speed is the benchmark's business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        // Loading and warming up the product anew for each file would slow the run.
        test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: MOCKING, isolate: false },
      },
      { extends: true, test: { name: 'isolated', include: MOCKING } },
    ],
  },
});
