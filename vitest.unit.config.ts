/** The tests that `npm run mutate` runs for each mutant. They need no build, workers or git. */
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/checks/**/*.unit.test.ts', 'test/verdict/**/*.unit.test.ts'],
    isolate: false,
  },
});
