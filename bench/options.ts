import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import yargs from 'yargs';
import { CASE_NAMES } from './run/cases.js';
import { HELD_TO_FLOOR } from './run/rounds.js';

const STEPS = ['build', 'build-data-folder', 'floor', 'baseline', 'start-up', ...CASE_NAMES];

function inProject(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

export function parseOptions(args: string[]) {
  const options = yargs(args)
    .scriptName('npm run bench --')
    .usage('$0 [options]\n\nArchives are cached in .cache/bench, or in $POLITEIA_BENCH_CACHE.')
    .options({
      scale: { type: 'number', default: 1, describe: "The archive's size; 1 is mainnet's" },
      'big-ballot': {
        type: 'boolean',
        describe: "Instead, one ballot ten times mainnet's largest",
      },
      only: {
        type: 'string',
        describe: 'Steps to run, separated by commas',
        choices: STEPS,
        coerce: (lists: string | string[]) => [lists].flat().flatMap((list) => list.split(',')),
      },
      floor: {
        type: 'boolean',
        default: true,
        describe: 'Measure the floor around verify, migrate and check',
      },
      rounds: { type: 'number', default: 1, describe: 'Repeat all steps, and give the medians' },
      jobs: { type: 'number', describe: 'Passed on to verify, migrate and export' },
      cli: { type: 'string', describe: 'Another build to measure, in place of dist/cli/main.js' },
      json: { type: 'boolean', describe: 'Print the figures as JSON' },
    })
    .check(({ scale, rounds, jobs = 1 }) => {
      if (!(scale > 0 && Number.isFinite(scale))) return '--scale must be a number above 0';
      if (!(Number.isInteger(rounds) && rounds > 0))
        return '--rounds must be a whole number above 0';
      return (Number.isInteger(jobs) && jobs > 0) || '--jobs must be a whole number above 0';
    })
    .version(false)
    .strict()
    .parseSync();

  const steps = options.only ?? STEPS;
  const cases = CASE_NAMES.filter((name) => steps.includes(name));
  return {
    ...options,
    cases,
    floor:
      options.floor &&
      (steps.includes('floor') || cases.some((name) => HELD_TO_FLOOR.includes(name))),
    dataFolder: steps.includes('build-data-folder'),
    baseline: steps.includes('baseline'),
    startUp: steps.includes('start-up'),
    cli: resolve(options.cli ?? inProject('dist/cli/main.js')),
    cache: resolve(process.env.POLITEIA_BENCH_CACHE || inProject('.cache/bench')),
  };
}
