/** `npm run mutate`: alters the checks one operator at a time, and lists what no unit test noticed. */
export default {
  mutate: ['src/checks/**/*.ts', 'src/verdict/**/*.ts'],
  testRunner: 'vitest',
  // Coverage already says which tests reach a mutant; `related` would work that out again for each.
  vitest: { configFile: 'vitest.unit.config.ts', related: false },
  coverageAnalysis: 'perTest',
  inPlace: true,
  // Vitest checks no types, and in place this would rewrite every file of the project.
  disableTypeChecks: false,
  ignorePatterns: ['/*', '!/src', '!/test'],
  tempDirName: '.cache/stryker/backup',
  reporters: ['clear-text', 'progress', 'html', 'json'],
  clearTextReporter: { reportTests: false, logTests: false },
  htmlReporter: { fileName: '.cache/mutation/index.html' },
  jsonReporter: { fileName: '.cache/mutation/mutation.json' },
};
