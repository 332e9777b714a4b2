/** Builds an archive of a given shape, or finds it in the cache. */
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  archivePaths,
  Chain,
  at,
  LegacyServer,
  truthOf,
  writeAll,
} from '../../test/builder/index.js';
import type { ArchivePaths, Truth } from '../../test/builder/index.js';
import { appendRecords, ed25519Record } from '../floor/records.js';
import { withPool } from '../pool.js';
import { makeBallot, type Ballot } from './ballots.js';
import { SEED, type Shape } from './shape.js';
import { makeTicketPool } from './ticket-pool.js';
import { playTimeline, votedTokens } from './timeline.js';

/** Raise it when the same shape comes out differently, so that cached archives are built again. */
const GENERATOR_VERSION = 2;
/** Mainnet has 330,000 from its first anchor to its first checkpoint, for 9,600 anchors. */
const HEADERS_PER_ANCHOR = 330_000 / 9_600;
/** The evidence without its blocks, in the archive's folder. */
export const PLAIN_EVIDENCE = 'evidence-plain';

interface Manifest {
  generatorVersion: number;
  shape: Shape;
  head: string;
  counts: Truth['counts'];
  history: Truth['history'];
  checkpoint: string;
  votingTickets: number;
  ballots: { token: string; votes: number }[];
  /** Each journal's final file, and the size of each state it has had. */
  journals: { path: string; sizes: number[] }[];
  buildSeconds: number;
}

export interface BenchArchive extends Manifest, ArchivePaths {
  folder: string;
}

export type Log = (message: string) => void;

async function makeBallots(shape: Shape, folder: string, log: Log) {
  return withPool(async (run) => {
    log('buying tickets');
    const { snapshots, evidence } = await makeTicketPool(shape, run);
    log('signing votes');
    const ballots: Ballot[] = [];
    for (const [index, token] of votedTokens(shape).entries()) {
      ballots.push(
        await makeBallot(token, at(shape.ballots, index), at(snapshots, index), run, folder),
      );
    }
    return { ballots, evidence };
  });
}

function journalsOf(server: LegacyServer): Manifest['journals'] {
  return [...server.proposals.values()]
    .flatMap(({ token, journalStates }) =>
      (['comments', 'ballot'] as const).map((journal) => ({
        path: server.journalPath(token, journal),
        sizes: journalStates[journal],
      })),
    )
    .filter(({ sizes }) => sizes.length > 0);
}

async function build(shape: Shape, folder: string, log: Log): Promise<Manifest> {
  const started = performance.now();
  const { ballots, evidence } = await makeBallots(shape, folder, log);

  log('making the history');
  const signatures: Buffer[] = [];
  const chain = new Chain();
  const server = new LegacyServer({
    chain,
    seed: SEED,
    onSignature: (signed) => signatures.push(ed25519Record(signed)),
  });
  playTimeline(server, shape, ballots);
  appendRecords(folder, 'ed25519', signatures);

  log('packing and checking out');
  chain.settle();
  chain.settle(Math.max(0, Math.ceil(shape.hours * HEADERS_PER_ANCHOR) - chain.headers.length));
  const paths = writeAll(server, folder, { moreEvidence: evidence });
  cpSync(paths.evidence, join(folder, PLAIN_EVIDENCE), {
    recursive: true,
    filter: (path) => !['blocks.txt', 'headers'].includes(basename(path)),
  });

  const { head, counts, history } = truthOf(server);
  // The ballots were signed on other threads, so the model has not counted them.
  const votes = ballots.reduce((sum, ballot) => sum + ballot.votes, 0);
  return {
    generatorVersion: GENERATOR_VERSION,
    shape,
    head,
    counts: { ...counts, ballotLines: votes, votes },
    history,
    checkpoint: chain.checkpoint,
    votingTickets: evidence.length,
    ballots: ballots.map(({ token, votes }) => ({ token, votes })),
    journals: journalsOf(server),
    buildSeconds: (performance.now() - started) / 1000,
  };
}

export async function cachedArchive(cache: string, shape: Shape, log: Log): Promise<BenchArchive> {
  const folder = join(cache, shape.name);
  // Written last, so an interrupted build is never taken for a whole one.
  const manifestFile = join(folder, 'manifest.json');
  let manifest = existsSync(manifestFile)
    ? (JSON.parse(readFileSync(manifestFile, 'utf8')) as Manifest)
    : undefined;
  if (
    manifest?.generatorVersion !== GENERATOR_VERSION ||
    !isDeepStrictEqual(manifest.shape, shape)
  ) {
    log(`building ${folder}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    manifest = await build(shape, folder, log);
    writeFileSync(manifestFile, JSON.stringify(manifest));
  }
  return { ...manifest, ...archivePaths(folder), folder };
}
