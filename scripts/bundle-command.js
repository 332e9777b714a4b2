/** Bundles the command and its worker. Opening hundreds of modules would be most of a small run's time. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

/** What every run loads. The other packages stay outside, where npm can update them. */
const BUNDLED = [
  'yargs',
  'zod',
  'p-limit',
  'fastest-levenshtein',
  'uuid',
  'p-retry',
  'simple-git',
  '@noble/curves',
  '@noble/hashes',
  '@scure/base',
];

export function bundleCommand(root, outdir) {
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { metafile } = buildSync({
    absWorkingDir: root,
    entryPoints: { main: 'src/cli/main.ts', worker: 'src/archive/workers/tasks.ts' },
    outdir,
    bundle: true,
    // Each command's own code is a chunk that only it loads.
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    alias: { 'string-width': './scripts/ascii-width.js' },
    // For the CommonJS packages among them, which require Node's own modules.
    banner: {
      js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);",
    },
    // Less to parse. Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    sourcemap: true,
    sourcesContent: false,
    metafile: true,
  });
  writeFileSync(join(outdir, 'LICENSES.txt'), licencesOf(root, Object.keys(metafile.inputs)));
}

function licencesOf(root, inputs) {
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const texts = [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} has no licence to go with its code`);
    const name = folder.replace(/^.*node_modules\//, '');
    return `${name}\n\n${readFileSync(join(root, folder, file), 'utf8').trim()}\n`;
  });
  return texts.join(`\n${'-'.repeat(80)}\n\n`);
}
