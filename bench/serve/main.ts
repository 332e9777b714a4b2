/** `npx tsx bench/serve/main.ts`: times a small request to `serve` while others read ballots slowly. */
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import yargs from 'yargs';
import { cachedArchive } from '../generate/archive.js';
import { mainnetShape } from '../generate/shape.js';
import { measureScenario, type Figures, type Scenario } from './scenario.js';
import { migrateLargestBallots } from './served-folder.js';

const READERS = 8;
const SLOW_BYTES_PER_SECOND = 250_000;

const options = yargs(process.argv.slice(2))
  .scriptName('npx tsx bench/serve/main.ts')
  .usage('$0 [options]\n\nArchives are cached in .cache/bench, or in $POLITEIA_BENCH_CACHE.')
  .options({
    seconds: { type: 'number', default: 10, describe: 'How long each scenario lasts' },
    cli: { type: 'string', default: 'dist/cli/main.js', describe: 'The build to measure' },
    json: { type: 'boolean', describe: 'Print the figures as JSON' },
  })
  .check(({ seconds }) => (seconds >= 1 && seconds <= 600) || '--seconds must be from 1 to 600')
  .check(({ cli }) => existsSync(cli) || `${cli} does not exist: run \`npm run build\` first`)
  .version(false)
  .strict()
  .parseSync();

const cache = resolve(process.env.POLITEIA_BENCH_CACHE || '.cache/bench');
const archive = await cachedArchive(cache, mainnetShape(1), console.error);
const { folder, tokens } = migrateLargestBallots(options.cli, archive, READERS);
const largest = tokens.map(() => tokens[0]);

const slow = { bytesPerSecond: SLOW_BYTES_PER_SECOND, route: 'results' } as const;
const scenarios: Record<string, Scenario> = {
  idle: { ...slow, tokens: [] },
  '8 slow, the largest ballot': { ...slow, tokens: largest },
  '8 slow, the same on /v1': { ...slow, tokens: largest, route: 'v1' },
  '8 slow, 8 largest ballots': { ...slow, tokens },
  '8 fast, the largest ballot': { ...slow, tokens: largest, bytesPerSecond: Infinity },
};

const figures: Record<string, Figures> = {};
for (const [name, scenario] of Object.entries(scenarios)) {
  console.error(`measuring: ${name}`);
  figures[name] = await measureScenario(options.cli, folder, scenario, options.seconds);
}

if (options.json) console.log(JSON.stringify(figures, null, 2));
else {
  console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`);
  console.table(figures);
}
