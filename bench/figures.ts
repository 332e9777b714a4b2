/** The benchmark's results, and their form as text. */
import type { Baseline } from './floor/baseline.js';
import type { Floor } from './floor/floor.js';
import type { BenchArchive } from './generate/archive.js';
import { PUBLIC_REQUESTS_PER_SECOND, type Traffic } from './run/dcrdata.js';
import type { Sample } from './run/rounds.js';
import type { StartUp } from './run/start-up.js';

export interface Figures {
  machine: { cpu: string; cores: number; node: string; git: string };
  archive: { name: string } & Pick<
    BenchArchive,
    'head' | 'counts' | 'history' | 'votingTickets' | 'buildSeconds'
  >;
  /** The median of all that were measured. */
  floor?: Floor;
  baseline?: Baseline;
  startUp?: StartUp;
  commands: Record<string, Sample & { runs: Sample[] }>;
  /** Why a command has no figures, by its name. */
  failures: Partial<Record<string, string>>;
}

const HEADINGS = ['', 'wall s', 'CPU s', 'peak MB', 'git CPU s', 'git MB', 'unmapped', '× floor'];

function cell(value: number | null | undefined, digits: number, unit = 1): string {
  return value === null || value === undefined ? '' : (value / unit).toFixed(digits);
}

function count(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

function row(name: string, figures: Partial<Figures['commands'][string]>): string[] {
  return [
    name,
    cell(figures.wallSeconds, 2),
    cell(figures.cpuSeconds, 2),
    cell(figures.peakBytes, 0, 1e6),
    cell(figures.gitCpuSeconds, 2),
    cell(figures.gitMemory?.peakBytes, 0, 1e6),
    cell(figures.gitMemory?.peakAnonymousBytes, 0, 1e6),
    cell(figures.floorRatio, 2),
  ];
}

function floorRows(floor: Floor): string[][] {
  const { ed25519, secp256k1, sha1 } = floor.parts;
  return [
    row('floor', floor),
    row(`  ${count(ed25519.count)} Ed25519`, ed25519),
    row(`  ${count(secp256k1.count)} secp256k1`, secp256k1),
    row(`  ${cell(floor.hashedBytes, 1, 1e9)} GB of SHA-1`, sha1),
  ];
}

function describeTraffic(name: string, { requests, sentBytes, unpackedBytes }: Traffic): string[] {
  const [sent, unpacked] = [sentBytes, unpackedBytes].map((bytes) => cell(bytes, 0, 1e6));
  const minutes = cell(requests / PUBLIC_REQUESTS_PER_SECOND, 1, 60);
  return [
    `${name} made ${count(requests)} requests, for ${sent} MB that unpack to ${unpacked} MB.`,
    `At ${PUBLIC_REQUESTS_PER_SECOND} requests a second, they take at least ${minutes} minutes.`,
  ];
}

export function formatFigures({
  machine,
  archive,
  floor,
  baseline,
  startUp,
  commands,
}: Figures): string {
  const { counts, history } = archive;
  const rows = [
    ...(floor ? floorRows(floor) : []),
    ...Object.entries(commands).map(([name, figures]) => row(name, figures)),
    ...Object.entries(startUp ?? {}).map(([name, wallSeconds]) => row(name, { wallSeconds })),
  ];
  const lines = [
    `${machine.cpu}, ${machine.cores} cores, Node ${machine.node}, ${machine.git}`,
    `Generated archive ${archive.name}, built in ${count(archive.buildSeconds)} s:`,
    `  ${count(counts.proposals)} proposals, ${count(counts.versions)} versions, ` +
      `${count(counts.comments)} comments, ${count(counts.likes)} likes`,
    `  ${count(counts.votes)} votes from ${count(archive.votingTickets)} tickets, ` +
      `${count(history.anchors)} anchors, ${count(history.commits)} commits`,
  ];
  if (rows.length > 0) lines.push('');
  for (const cells of rows.length > 0 ? [HEADINGS, ...rows] : []) {
    lines.push(
      cells
        .map((text, column) => (column ? text.padStart(10) : text.padEnd(22)))
        .join('')
        .trimEnd(),
    );
  }

  const [many, one] = [commands.verify, commands['verify-one-job']];
  if (many && one) {
    lines.push(
      '',
      `verify is ${cell(one.wallSeconds / many.wallSeconds, 2)} times as fast as with one job.`,
    );
  }
  const [whole, vetted] = [commands['migrate-data-folder'], commands['migrate-vetted']];
  if (whole && vetted) {
    const ratio = cell(whole.wallSeconds / vetted.wallSeconds, 2);
    lines.push(
      '',
      `migrate takes ${ratio} times as long on the data folder as on its vetted/ alone.`,
    );
  }
  for (const [name, { traffic }] of Object.entries(commands)) {
    if (traffic) lines.push('', ...describeTraffic(name, traffic));
  }
  if (baseline) {
    const { votesPerSecond, projectedSeconds } = baseline;
    lines.push(
      '',
      `@noble/curves on one core: ${count(votesPerSecond)} votes/s, or ${count(projectedSeconds)} s for these votes.`,
    );
  }
  return lines.join('\n');
}
