import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

// Data flows one way, so a folder imports only from the rows above its own.
const ROWS = [
  ['crypto', 'findings'],
  ['decred'],
  ['legacy', 'history'],
  ['governance', 'verify'],
  ['tstore', 'tables', 'remote'],
  ['pipeline', 'site', 'server'],
  ['cli'],
];

const importRules = ROWS.flatMap((row, level) =>
  row.map((folder) => {
    const banned = ROWS.slice(level)
      .flat()
      .filter((other) => other !== folder);
    const pattern = `^(\\.\\.\\x2f)+(${[...banned, 'index\\.js'].join('|')})(\\x2f|$)`;
    const message = `src/${folder} may import only from the rows above its own (docs/architecture.md).`;
    return {
      files: [`src/${folder}/**/*.ts`],
      rules: {
        'no-restricted-imports': ['error', { patterns: [{ regex: pattern, message }] }],
        'no-restricted-syntax': [
          'error',
          { selector: `ImportExpression[source.value=/${pattern}/]`, message },
        ],
      },
    };
  }),
);

export default defineConfig(
  { ignores: ['dist', 'output', 'fixtures', '.cache'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    // Classic scripts, which share what an `exported` comment names.
    files: ['src/commands/report/site/browser/*.ts'],
    languageOptions: { sourceType: 'script', parserOptions: { sourceType: 'script' } },
  },
  importRules,
);
