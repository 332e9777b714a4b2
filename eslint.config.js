import { readdirSync } from 'node:fs';
import { URL } from 'node:url';
import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const COMMANDS = readdirSync(new URL('src/commands', import.meta.url));

// Data flows one way, so a folder imports only from the rows above its own.
const ROWS = [
  ['crypto', 'findings'],
  ['decred', 'git', 'io'],
  ['legacy'],
  ['checks', 'governance'],
  ['verdict'],
  ['tstore'],
  ['archive'],
  ['migrated', 'tables', 'conversion'],
  COMMANDS.map((name) => `commands/${name}`),
  ['cli', 'index.ts'],
];

const zones = ROWS.flatMap((row, level) =>
  row.map((folder) => ({
    target: `src/${folder}`,
    from: ROWS.slice(level)
      .flat()
      .filter((other) => other !== folder)
      .map((other) => `src/${other}`),
    message: `src/${folder} may import only from the rows above its own (docs/architecture.md).`,
  })),
);

export default defineConfig(
  { ignores: ['dist', 'output', 'fixtures', '.cache'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['{src,bench}/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true, includeTypes: true }] },
  },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'import-x/no-restricted-paths': ['error', { zones, basePath: import.meta.dirname }],
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
);
