import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { describe, expect, it } from 'vitest';
import { TABLE_NAMES, type TableName } from '../../src/tables/names.js';
import { columnsOf, TABLES } from '../../src/tables/tables.js';
import { PROJECT } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { database, exported } from '../support/exports.js';

const read = (path: string): string => readFileSync(join(PROJECT, path), 'utf8');

function referenceOf(table: TableName): string {
  const rows = columnsOf(table).map(({ name, type, nullable, description, values = [] }) => {
    expect(description, `${table}.${name}`).not.toBe('');
    const listed = values.map((value) => `\`${value}\``).join(', ');
    const meaning =
      listed === '' || name.endsWith('_check') ? description : `${listed}. ${description}`;
    return `| \`${name}\` | ${type}${nullable ? '?' : ''} | ${meaning} |`;
  });
  const { description, key } = TABLES[table];
  const lead = `${description} Key: ${key.map((name) => `\`${name}\``).join(', ')}.`;
  return [`### ${table}`, '', lead, '', '| Column | Type | Meaning |', '|-|-|-|', ...rows].join(
    '\n',
  );
}

describe('the export page', () => {
  it('has the columns of the definition', async () => {
    const [path, page] = [join(PROJECT, 'docs/export.md'), read('docs/export.md')];
    const written = [page.slice(0, page.indexOf('-->') + 3), ...TABLE_NAMES.map(referenceOf)];
    const options = { ...(await resolveConfig(path)), filepath: path };
    await expect(await format(written.join('\n\n'), options)).toMatchFileSnapshot(path);
  });

  it('has a query that recounts the votes', async () => {
    const source = {
      archive: join(PROJECT, 'fixtures/archive'),
      options: { network: 'simnet', jobs: 1 },
    } as const;
    const { out } = await exported(source, { format: 'parquet', tables: ['proposals', 'votes'] });
    const sql = /```sql\n([^]*?)```/
      .exec(read('docs/research.md'))![1]!
      .replace(/'tables\/(\w+)\.parquet'/g, '$1');
    const rows = await (await database(out))(sql);
    expect(rows).toContainEqual({
      name: 'Marketing and events plan',
      outcome: 'approved',
      yes: 12,
      no: 4,
    });
  });
});

describe('the library page', () => {
  const page = read('docs/library.md');

  it('names everything that the package exports', () => {
    const lists = [...read('src/index.ts').matchAll(/export (?:type )?\{([^}]*)\}/g)];
    const names = lists.flatMap(([, list]) => list!.replace(/\btype /g, '').match(/\w+/g) ?? []);
    expect(names).toContain('openArchive');
    expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(page))).toEqual([]);
  });

  it('has examples that type-check against the built package, and print what it shows', () => {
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
