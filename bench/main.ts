/** `npm run bench`: times the built command on a generated archive, against the signatures' floor. */
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { git } from '../test/builder/index.js';
import { formatFigures, type Figures } from './figures.js';
import { measureBaseline } from './floor/baseline.js';
import { measureFloor } from './floor/floor.js';
import { cachedArchive } from './generate/archive.js';
import { bigBallotShape, mainnetShape } from './generate/shape.js';
import { parseOptions } from './options.js';
import { CORES } from './pool.js';
import { runCase } from './run/cases.js';

function log(message: string): void {
  console.error(`[${process.uptime().toFixed(0).padStart(4)} s] ${message}`);
}

const options = parseOptions(process.argv.slice(2));
const { cli, jobs, cases } = options;
if (cases.length > 0 && !existsSync(cli)) {
  console.error(`${cli} does not exist: run \`npm run build\` first`);
  process.exit(2);
}

const shape = options.bigBallot ? bigBallotShape() : mainnetShape(options.scale);
const archive = await cachedArchive(options.cache, shape, log);
const { head, counts, history, votingTickets, buildSeconds } = archive;
const figures: Figures = {
  machine: {
    cpu: cpus()[0]?.model ?? 'unknown processor',
    cores: CORES,
    node: process.versions.node,
    git: git(archive.folder, '--version').trim(),
  },
  archive: { name: shape.name, head, counts, history, votingTickets, buildSeconds },
  commands: {},
  failures: {},
};

if (options.floor) {
  log('floor');
  figures.floor = await measureFloor(archive);
}
if (options.baseline) {
  log('baseline');
  figures.baseline = measureBaseline(archive);
}
for (const name of cases) {
  log(name);
  try {
    const measurement = await runCase(name, { cli, archive, jobs });
    const floor = name === 'help' ? undefined : figures.floor;
    figures.commands[name] = {
      ...measurement,
      floorRatio: floor && measurement.wallSeconds / floor.wallSeconds,
    };
  } catch (error) {
    // The other commands still run, since a full run takes long.
    figures.failures[name] = error instanceof Error ? error.message : String(error);
    log(`${name} failed: ${figures.failures[name]}`);
    process.exitCode = 1;
  }
}

console.log(options.json ? JSON.stringify(figures, null, 2) : formatFigures(figures));
