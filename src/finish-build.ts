/** The build's last step, for what the compiler does not make: JSON Schemas, the site's assets, the help. */
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { BUILT_HELP, HELP_WIDTH } from './cli/built-help.js';
import { program } from './cli/program.js';
import { reportShape } from './findings/report-shape.js';
import { prettyJson } from './findings/report.js';
import { documentShape, indexShape } from './tables/documents.js';
import { TABLE_NAMES } from './tables/names.js';
import { TABLES } from './tables/tables.js';
import { manifestShape } from './migrated/format/manifest.js';

const dist = fileURLToPath(new URL('.', import.meta.url));

function emptied(folder: string): string {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

function writeSchemas(folder: string): void {
  const schemas: [name: string, title: string, shape: z.ZodType][] = [
    ['report', 'A verification report', reportShape],
    ['manifest', "A migration's manifest.json", manifestShape],
    ['export-index', "An export's index.json", indexShape],
    ['export-proposal', 'A proposal in a JSON export', documentShape],
  ];
  for (const name of TABLE_NAMES)
    schemas.push([`row-${name}`, `A row of ${name}`, TABLES[name].row]);
  for (const [name, title, shape] of schemas) {
    const schema = z.toJSONSchema(shape, {
      // Open to fields that a later release adds within the same format version.
      io: 'input',
      // The format says the same as zod's long pattern.
      override: ({ jsonSchema }) => void (jsonSchema.format && delete jsonSchema.pattern),
    });
    writeFileSync(join(folder, `${name}.schema.json`), prettyJson({ title, ...schema }));
  }
}

function gatherAssets(folder: string): void {
  cpSync(join(dist, '../src/commands/report/site/styles'), folder, { recursive: true });
  cpSync(join(dist, 'commands/report/site/browser'), folder, { recursive: true });
  const library = dirname(createRequire(import.meta.url).resolve('chart.js'));
  const read = (path: string): string => readFileSync(join(library, path), 'utf8');
  const code = read('chart.umd.min.js').replace(/^\/\/# sourceMappingURL=.*$/m, '');
  writeFileSync(join(folder, 'chart.umd.min.js'), `/*!\n${read('../LICENSE.md')}*/\n${code}`);
}

writeSchemas(emptied(join(dist, 'schemas')));
gatherAssets(emptied(join(dist, 'site/assets')));
writeFileSync(BUILT_HELP, `${await program([], HELP_WIDTH).getHelp()}\n`);
