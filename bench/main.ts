/** `npm run bench`: times the built command on a generated archive, against the signatures' floor. */
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { git } from '../test/builder/index.js';
import { formatFigures, type Figures } from './figures.js';
import { measureBaseline } from './floor/baseline.js';
import { measureFloor } from './floor/floor.js';
import { cachedArchive } from './generate/archive.js';
import { cachedDataFolder } from './generate/data-folder.js';
import { bigBallotShape, mainnetShape } from './generate/shape.js';
import { parseOptions } from './options.js';
import { CORES } from './pool.js';
import { runCase } from './run/cases.js';
import { measureStartUp } from './run/start-up.js';
import { measureRounds, median, summarize } from './run/rounds.js';

function log(message: string): void {
  console.error(`[${process.uptime().toFixed(0).padStart(4)} s] ${message}`);
}

async function logged<T extends { wallSeconds: number }>(
  name: string,
  step: Promise<T>,
): Promise<T> {
  try {
    const result = await step;
    log(`${name} took ${result.wallSeconds.toFixed(2)} s`);
    return result;
  } catch (error) {
    log(`${name} failed: ${error instanceof Error ? error.message : String(error)}`);
    throw error;
  }
}

const options = parseOptions(process.argv.slice(2));
const { cli, jobs, cases } = options;
if (cases.length > 0 && !existsSync(cli)) {
  console.error(`${cli} does not exist: run \`npm run build\` first`);
  process.exit(2);
}

const shape = options.bigBallot ? bigBallotShape() : mainnetShape(options.scale);
const archive = await cachedArchive(options.cache, shape, log);
if (options.dataFolder) log(`the data folder is ${cachedDataFolder(archive).dataFolder}`);
const { floors, samples, failures } = await measureRounds(cases, options.rounds, {
  floor: options.floor ? () => logged('floor', measureFloor(archive)) : undefined,
  command: (name) => logged(name, runCase(name, { cli, archive, jobs })),
});
const { head, counts, history, votingTickets, buildSeconds } = archive;
const figures: Figures = {
  machine: {
    cpu: cpus()[0]?.model ?? 'unknown processor',
    cores: CORES,
    node: process.versions.node,
    git: git(archive.folder, '--version').trim(),
  },
  archive: { name: shape.name, head, counts, history, votingTickets, buildSeconds },
  floor: floors.length > 0 ? median(floors, ({ wallSeconds }) => wallSeconds) : undefined,
  baseline: options.baseline ? measureBaseline(archive) : undefined,
  startUp: options.startUp ? measureStartUp(cli) : undefined,
  commands: Object.fromEntries(
    Object.entries(samples).map(([name, runs]) => [name, { ...summarize(runs), runs }]),
  ),
  failures,
};

if (Object.keys(failures).length > 0) process.exitCode = 1;
console.log(options.json ? JSON.stringify(figures, null, 2) : formatFigures(figures));
