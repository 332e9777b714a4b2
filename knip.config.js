/** What knip cannot work out from package.json and the imports. */
export default {
  entry: [
    // scripts/finish-build.js bundles these for the site.
    'src/commands/report/site/browser/{charts,compare,search,table,tickets,wording}.ts',
    'bench/serve/main.ts',
    'stryker.config.js',
    'vitest.unit.config.ts',
  ],
  // The type of an exported function's argument or result may be exported beside it.
  ignoreExportsUsedInFile: { interface: true, type: true },
  ignoreBinaries: ['openssl', 'mariadb-install-db'],
  // Loaded with `createRequire`, in test/tables/tables.test.ts.
  ignoreDependencies: ['datapackage'],
};
