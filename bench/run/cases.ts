/** The commands that the benchmark times, and what each must report. */
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { at } from '../../test/builder/index.js';
import { PLAIN_EVIDENCE, type BenchArchive } from '../generate/archive.js';
import { cachedDataFolder } from '../generate/data-folder.js';
import { withDcrdata } from './dcrdata.js';
import { measure, type Measurement } from './measure.js';

/** In the order in which they run: those that are compared stand close together. */
export const CASE_NAMES = [
  'verify-blocks',
  'verify-evidence',
  'convert',
  'verify-one-job',
  'verify-no-native',
  'verify',
  'migrate',
  'check',
  'verify-skipping',
  'export-skipping',
  'migrate-again',
  'migrate-vetted',
  'migrate-data-folder',
  'export-csv',
  'export-parquet',
  'export-json',
  'verify-token',
  'show-one',
  'show-list',
  'lookup',
  'lookup-no-blocks',
] as const;

export type CaseName = (typeof CASE_NAMES)[number];

export interface Setup {
  /** The command's entry file. */
  cli: string;
  archive: BenchArchive;
  jobs?: number;
}

const HIDE_NATIVE = new URL('./hide-native.js', import.meta.url).href;
const SKIP = ['--skip', 'receipt,voteSigner'];

interface Case {
  args: string[];
  /** Removed first, so that nothing is resumed. */
  out?: string;
  expected?: Expected;
}

interface Expected {
  report: string;
  votes: number;
  unpublished?: number;
}

interface Report {
  counts?: { votes?: number; unpublished?: number };
  checks?: { receipt?: { verified?: number; reasons?: { skipped?: number } } };
}

function describe(name: CaseName, { archive: built, jobs }: Setup): Case {
  const { archive, evidence, identity, folder, counts, ballots } = built;
  const [migrated, plain] = [join(folder, 'migrated'), join(folder, PLAIN_EVIDENCE)];
  const trust = ['--network', 'simnet', '--server-key', identity];
  const threads = name === 'verify-one-job' ? 1 : jobs;
  const common = [archive, ...trust, '--quiet', ...(threads ? ['--jobs', String(threads)] : [])];
  const verify = (votes: number, ...more: string[]): Case => {
    const report = join(folder, 'report.json');
    return {
      args: ['verify', ...common, '--report', report, ...more],
      expected: { report, votes },
    };
  };
  const medianBallot = at(
    ballots.toSorted((a, b) => a.votes - b.votes),
    (ballots.length - 1) >> 1,
  );

  switch (name) {
    case 'verify':
    case 'verify-one-job':
    case 'verify-no-native':
      return verify(counts.votes);
    case 'verify-skipping':
      return verify(counts.votes, ...SKIP);
    case 'verify-evidence':
      return verify(counts.votes, '--evidence', plain, '--require', 'voteSigner');
    case 'verify-blocks': {
      const pins = ['--evidence', evidence, '--checkpoint', built.checkpoint];
      return verify(counts.votes, ...pins, '--require', 'voteSigner,anchorBlock,snapshot');
    }
    case 'convert': {
      const { args, expected } = verify(counts.votes, '--evidence', plain);
      const out = join(folder, 'converted');
      return { args: ['convert', ...args.slice(1), '--legacydir', out], out, expected };
    }
    case 'lookup':
    case 'lookup-no-blocks': {
      const out = join(folder, 'looked-up');
      const blocks = name === 'lookup' ? [] : ['--no-blocks'];
      return { args: ['lookup', ...common, '--evidence', out, ...blocks], out };
    }
    case 'verify-token':
      return verify(medianBallot.votes, '--token', medianBallot.token);
    case 'show-one':
      return { args: ['show', archive, medianBallot.token, ...common.slice(1)] };
    case 'show-list':
      return { args: ['show', archive] };
    case 'migrate':
      return {
        args: ['migrate', ...common, '--out', migrated],
        out: migrated,
        expected: { report: join(migrated, 'report.json'), votes: counts.votes },
      };
    case 'migrate-vetted':
    case 'migrate-data-folder': {
      const { dataFolder, vetted, liveVotes, unpublished } = cachedDataFolder(built);
      const out = join(folder, 'migrated-server');
      const report = join(out, 'report.json');
      const isWhole = name === 'migrate-data-folder';
      return {
        args: ['migrate', isWhole ? dataFolder : vetted, ...common.slice(1), '--out', out],
        out,
        expected: isWhole
          ? { report, votes: counts.votes + liveVotes, unpublished }
          : { report, votes: counts.votes },
      };
    }
    case 'migrate-again':
      return { args: ['migrate', ...common, '--out', migrated] };
    case 'check':
      return { args: ['check', migrated, ...trust] };
    case 'export-csv':
    case 'export-parquet':
    case 'export-skipping':
    case 'export-json': {
      const [out, report] = [join(folder, 'exported'), join(folder, 'report.json')];
      const format =
        name === 'export-skipping' ? ['parquet', ...SKIP] : [name.slice('export-'.length)];
      return {
        args: ['export', ...common, '--format', ...format, '--out', out, '--report', report],
        out,
        expected: { report, votes: counts.votes },
      };
    }
  }
}

/** A fast run that skipped votes is no result. */
function checkReport(name: CaseName, { report, votes, unpublished }: Expected): void {
  const { counts, checks } = JSON.parse(readFileSync(report, 'utf8')) as Report;
  if (counts?.votes !== votes)
    throw new Error(`${name} counted ${counts?.votes} votes, not ${votes}`);
  if (counts.unpublished !== unpublished)
    throw new Error(
      `${name} counted ${counts.unpublished} unpublished records, not ${unpublished}`,
    );
  const { verified, reasons } = checks?.receipt ?? {};
  const receipts = (name.endsWith('-skipping') ? reasons?.skipped : verified) ?? 0;
  if (receipts < votes) throw new Error(`${name} counted ${receipts} receipts for ${votes} votes`);
}

/** A lookup that found less than there is would make too few requests. */
function checkFound(name: CaseName, evidence: string): void {
  const kinds = name === 'lookup' ? /^(?:ticket|anchor|block) .*/m : /^(?:ticket|anchor) .*/m;
  const [missing] = kinds.exec(readFileSync(join(evidence, 'missing.txt'), 'utf8')) ?? [];
  if (missing) throw new Error(`${name} did not find the ${missing}`);
}

export async function runCase(name: CaseName, setup: Setup): Promise<Measurement> {
  // These read the output of the last `migrate`, which stays in the cache.
  const needsOutput = name === 'check' || name === 'migrate-again';
  if (needsOutput && !existsSync(join(setup.archive.folder, 'migrated', 'manifest.json'))) {
    await runCase('migrate', setup);
  }
  const { args, out, expected } = describe(name, setup);
  for (const stale of [out, expected?.report]) {
    if (stale) rmSync(stale, { recursive: true, force: true });
  }
  if (name.startsWith('lookup')) {
    const measurement = await withDcrdata(setup.archive.evidence, (url) =>
      measure(setup.cli, [...args, '--dcrdata', url]),
    );
    checkFound(name, out ?? '');
    return measurement;
  }
  const nodeFlags = name === 'verify-no-native' ? ['--import', HIDE_NATIVE] : [];
  const measurement = await measure(setup.cli, args, nodeFlags);
  if (expected) checkReport(name, expected);
  return measurement;
}
