import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { PROJECT } from '../support/cli.js';
import { readJson, scratch } from '../support/folders.js';
import { readPage } from '../support/manual.js';
import { itSlow } from '../support/slow.js';

it('admits the versions of Node that yargs does, which are the fewest of any dependency', () => {
  const { engines } = readJson(PROJECT, 'node_modules/yargs/package.json');
  expect(readJson(PROJECT, 'package.json').engines).toEqual(engines);
});

describe('the library page', () => {
  const page = readPage('docs/reference/library.md');

  it('names everything that the package exports', () => {
    const lists = [...readPage('src/index.ts').matchAll(/export (?:type )?\{([^}]*)\}/g)];
    const names = lists.flatMap(([, list]) => list!.replace(/\btype /g, '').match(/\w+/g) ?? []);
    expect(names).toContain('openArchive');
    expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(page))).toEqual([]);
  });

  it("describes types that need none of Node's", () => {
    const program = ts.createProgram([join(PROJECT, 'dist/index.d.ts')], {
      strict: true,
      module: ts.ModuleKind.NodeNext,
      lib: ['lib.es2022.d.ts'],
      types: [],
    });
    const files = program.getSourceFiles();
    expect(files.filter(({ fileName }) => fileName.includes('/@types/'))).toHaveLength(0);
    const faults = files
      .filter((file) => !file.fileName.includes('/node_modules/'))
      .flatMap((file) => program.getSemanticDiagnostics(file));
    expect(faults.map(({ file, messageText }) => [file?.fileName, messageText])).toEqual([]);
  });

  itSlow('has examples that type-check against the built package, and print what it shows', () => {
    const examples = [...page.matchAll(/```ts\n([^]*?)```\n\n```text\n([^]*?)```/g)];
    expect(examples).toHaveLength(page.split('```ts').length - 1);

    const project = scratch();
    mkdirSync(join(project, 'node_modules'));
    symlinkSync(PROJECT, join(project, 'node_modules/politeia-archive'), 'junction');
    symlinkSync(
      join(PROJECT, 'node_modules/@types'),
      join(project, 'node_modules/@types'),
      'junction',
    );
    cpSync(join(PROJECT, 'fixtures'), join(project, 'fixtures'), { recursive: true });
    examples.forEach(([, code], i) => writeFileSync(join(project, `${i}.mts`), code!));
    // It fails if the rows' types have decayed to `any`.
    const misuse = `import type { Row } from 'politeia-archive';\n// @ts-expect-error\nexport const n: Row<'votes'>['time'] = 1;`;
    writeFileSync(join(project, 'misuse.mts'), misuse);
    const compilerOptions = {
      strict: true,
      module: 'nodenext',
      target: 'es2022',
      lib: ['es2023'],
      types: ['node'],
      skipLibCheck: true,
    };
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }));

    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    const options = {
      cwd: project,
      encoding: 'utf8',
      env: { ...process.env, FORCE_COLOR: '0' },
    } as const;
    expect(spawnSync(process.execPath, [tsc], options)).toMatchObject({ stdout: '', status: 0 });
    examples.forEach(([, , printed], i) => {
      expect(execFileSync(process.execPath, [`${i}.mjs`], options)).toBe(printed);
    });
  });
});
