import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { measureFloor } from '../../bench/floor/floor.js';
import { cachedArchive, type BenchArchive } from '../../bench/generate/archive.js';
import { cachedDataFolder } from '../../bench/generate/data-folder.js';
import { mainnetShape } from '../../bench/generate/shape.js';
import { runCase } from '../../bench/run/cases.js';
import { measureRounds, summarize } from '../../bench/run/rounds.js';
import { verifyArchive } from '../../src/index.js';
import { codesOf } from '../support/scenario.js';
import { git } from './index.js';

const cache = mkdtempSync(join(tmpdir(), 'bench-'));
afterAll(() => rmSync(cache, { recursive: true }));

const ballots = [
  { votes: 120, states: 30 },
  { votes: 75, states: 7 },
];
const shape = { ...mainnetShape(0.025), snapshot: 200, ballots };
let archive: BenchArchive;
beforeAll(async () => {
  archive = await cachedArchive(cache, shape, () => {});
});

describe('the generated archive', () => {
  it("has mainnet's votes at scale 1", () => {
    const sizes = mainnetShape(1).ballots.map(({ votes }) => votes);
    expect([sizes.length, sizes.reduce((a, b) => a + b), Math.max(...sizes)]).toEqual([
      95, 1_210_000, 29_066,
    ]);
  });

  it('is a sound repository of the shape asked for', () => {
    expect(git(archive.archive, 'fsck', '--strict', '--full')).toBe('');
    expect(archive.counts).toMatchObject({ proposals: shape.proposals, versions: shape.versions });
    expect(archive.history.confirmedAnchors).toBe(shape.hours);
    const found = archive.journals
      .filter(({ path }) => path.endsWith('ballot.journal'))
      .map(({ path }) => ({
        votes: new Set(readFileSync(join(archive.archive, path), 'utf8').match(/"ticket":"\w+"/g))
          .size,
        states: Number(git(archive.archive, 'rev-list', '--count', 'HEAD', '--', path)),
      }));
    expect(found).toEqual(ballots);
  });

  it('comes from the cache the second time', async () => {
    const log = vi.fn();
    expect(await cachedArchive(cache, shape, log)).toEqual(archive);
    expect(log).not.toHaveBeenCalled();
  });

  it('makes a sound data folder, and is left as it was', async () => {
    const { dataFolder, liveVotes, unpublished } = cachedDataFolder(archive);
    const options = { network: 'simnet', serverKey: archive.identity, jobs: 1 } as const;
    const report = await verifyArchive(dataFolder, options);
    expect(codesOf(report)).toEqual([]);
    expect([liveVotes, unpublished]).toEqual([30, 3]);
    expect(report.counts).toMatchObject({ votes: 225, liveLines: 50, unpublished });
    expect(git(archive.archive, 'status', '--porcelain', '--branch')).toBe('## master\n');
    expect(git(archive.archive, 'branch')).toBe('* master\n');
  });

  it('gives the floor every signature', async () => {
    const { parts } = await measureFloor(archive);
    const { votes, comments, likes, censors } = archive.counts;
    expect(parts.secp256k1.count).toBe(votes);
    expect(parts.ed25519.count).toBeGreaterThan(votes + 2 * (comments + likes + censors));
  });
});

describe('the runner', () => {
  function runStandIn(votes: number, receipts: number, exitCode: number) {
    const cli = join(cache, 'stand-in.cjs');
    const report = JSON.stringify({
      counts: { votes },
      checks: { receipt: { verified: receipts } },
    });
    writeFileSync(
      cli,
      `require('fs').writeFileSync(process.argv[process.argv.indexOf('--report') + 1], '${report}');
       Buffer.alloc(200e6, 1);
       process.exitCode = ${exitCode};`,
    );
    return runCase('verify', { cli, archive });
  }

  it("measures the command's own memory", async () => {
    const { peakBytes } = await runStandIn(195, 195, 0);
    expect(peakBytes).toBeGreaterThan(200e6);
    expect(peakBytes).toBeLessThan(400e6);
  });

  it.each([
    [194, 195, 0, /counted 194 votes, not 195/],
    [195, 0, 0, /counted 0 receipts/],
    [195, 195, 1, /exit 1/],
  ])('refuses %i votes with %i receipts and exit %i', async (votes, receipts, exitCode, cause) => {
    await expect(runStandIn(votes, receipts, exitCode)).rejects.toThrow(cause);
  });
});

describe('the rounds', () => {
  /** Each step takes the next of these times. */
  function stepsTaking(seconds: number[]) {
    const next = async () => {
      const wallSeconds = seconds.shift() ?? NaN;
      if (wallSeconds < 0) throw new Error('exit 2');
      return { wallSeconds, peakBytes: 1000 - wallSeconds };
    };
    return { floor: next, command: next };
  }

  it('hold a command to the floors on either side of it', async () => {
    const steps = stepsTaking([10, 30, 20, 45, 40, 99]);
    const { samples, floors } = await measureRounds(['verify', 'check', 'export-csv'], 1, steps);
    expect(Object.values(samples).map(([{ floorRatio }]) => floorRatio)).toEqual([
      2,
      1.5,
      undefined,
    ]);
    expect(floors.map(({ wallSeconds }) => wallSeconds)).toEqual([10, 20, 40]);
  });

  it('give the median time and the highest peak', async () => {
    const steps = { ...stepsTaking([7, 3, 5]), floor: undefined };
    const { samples } = await measureRounds(['verify'], 3, steps);
    expect(summarize(samples.verify!)).toEqual({ wallSeconds: 5, peakBytes: 997 });
  });

  it('give no figure for a command that failed once, and go on with the others', async () => {
    const steps = { ...stepsTaking([1, 2, -1, 3, 4]), floor: undefined };
    const { samples, failures } = await measureRounds(['verify', 'check'], 3, steps);
    expect([samples.verify, samples.check?.length, failures]).toEqual([
      undefined,
      3,
      { verify: 'exit 2' },
    ]);
  });
});
