/** The build's last step, for what the compiler does not make: the JSON Schemas and the site's assets. */
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath, URL } from 'node:url';
import { buildSync } from 'esbuild';
import { z } from 'zod';

import { reportShape } from '../dist/findings/report-shape.js';
import { prettyJson } from '../dist/findings/report.js';
import { documentShape, indexShape } from '../dist/tables/documents.js';
import { LATER_KEYS, TABLE_NAMES } from '../dist/tables/names.js';
import { TABLES } from '../dist/tables/tables.js';
import { manifestShape } from '../dist/migrated/format/manifest.js';

const dist = fileURLToPath(new URL('../dist/', import.meta.url));

function emptied(folder) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

function writeSchemas(folder) {
  const schemas = [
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
      override({ jsonSchema }) {
        // The format says the same as zod's long pattern.
        if (jsonSchema.format) delete jsonSchema.pattern;
        jsonSchema.required &&= jsonSchema.required.filter((key) => !LATER_KEYS.includes(key));
      },
    });
    writeFileSync(join(folder, `${name}.schema.json`), prettyJson({ title, ...schema }));
  }
}

/** Classic scripts, because a browser loads no module from a page on disk. */
function bundleScripts(folder) {
  const libraries = {
    charts: [],
    compare: ['diff/LICENSE'],
    search: ['minisearch/LICENSE.txt'],
    table: [],
    tickets: [],
    wording: [],
  };
  for (const [name, licences] of Object.entries(libraries)) {
    const texts = licences.map((path) => readFileSync(join(dist, '../node_modules', path), 'utf8'));
    buildSync({
      absWorkingDir: join(dist, '..'),
      entryPoints: [`src/commands/report/site/browser/${name}.ts`],
      outdir: folder,
      bundle: true,
      target: 'es2021',
      banner: { js: texts.map((text) => `/*!\n${text}*/`).join('\n') },
    });
  }
}

function gatherAssets(folder) {
  cpSync(join(dist, '../src/commands/report/site/styles'), folder, { recursive: true });
  bundleScripts(folder);
  const library = dirname(createRequire(import.meta.url).resolve('chart.js'));
  const read = (path) => readFileSync(join(library, path), 'utf8');
  const code = read('chart.umd.min.js').replace(/^\/\/# sourceMappingURL=.*$/m, '');
  writeFileSync(join(folder, 'chart.umd.min.js'), `/*!\n${read('../LICENSE.md')}*/\n${code}`);
}

writeSchemas(emptied(join(dist, 'schemas')));
gatherAssets(emptied(join(dist, 'site/assets')));
