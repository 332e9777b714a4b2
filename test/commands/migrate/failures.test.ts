/** Whatever stops a migration, what is on disk is whole or absent, and a rerun finishes it. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { migrateArchive } from '../../../src/index.js';
import { lockFolder } from '../../../src/io/output/lock.js';
import { CLI, cli, startCli } from '../../support/cli.js';
import { copyOf, hashesOf, scratch } from '../../support/folders.js';
import { run } from '../../support/run.js';
import { expectWholeOrAbsent, put, smallArchive } from '../../support/archives.js';
import { describeOnPosix, itOnPosix } from '../../support/platform.js';

/** Calls that change the disk fail with ENOSPC once this many have been made. */
const disk = vi.hoisted(() => ({ callsLeft: Infinity }));
vi.mock('node:fs/promises', async (original) => {
  const real = await original<typeof import('node:fs/promises')>();
  const filling =
    (act: (...args: never[]) => Promise<unknown>) =>
    (...args: never[]) =>
      args[1] === 'wx' || act !== real.open
        ? disk.callsLeft-- > 0
          ? act(...args)
          : Promise.reject(Object.assign(new Error('full'), { code: 'ENOSPC' }))
        : act(...args);
  return { ...real, open: filling(real.open), rename: filling(real.rename) };
});

const { archive, options, flags, token } = smallArchive();
const newFolder = () => join(scratch(), 'out');
const migrate = (out: string, more = {}) => migrateArchive(archive, { ...options, out, ...more });
const command = (out: string, jobs = '1') => [
  'migrate',
  archive,
  ...flags,
  '--out',
  out,
  '--jobs',
  jobs,
];
const finished = newFolder();
await migrate(finished);
const clean = hashesOf(finished);

async function expectRecovery(out: string): Promise<void> {
  expectWholeOrAbsent(out, clean);
  await migrate(out);
  expect(hashesOf(out)).toEqual(clean);
  expect(fs.readdirSync(out)).toEqual(fs.readdirSync(finished));
}

/** The environment in which every thread of the command first runs `code`. */
function preloading(code: string) {
  const script = join(scratch(), 'preload.cjs');
  put(script, code);
  return { NODE_OPTIONS: `--require "${script}"`, TMPDIR: scratch() };
}

describeOnPosix('a signal', () => {
  const atRename = (nth: number, signal: string) =>
    preloading(`
      const fs = require('node:fs/promises'), { rename } = fs;
      let seen = 0;
      fs.rename = (...args) => ++seen < ${nth} ? rename(...args)
        : new Promise(() => {
          setTimeout(() => {}, 60000); // A real rename would keep the process alive.
          process.kill(process.pid, '${signal}');
        });`);

  it.each([1, 4])('SIGINT at rename %i leaves no lock and no temporary file', async (nth) => {
    const [out, env] = [newFolder(), atRename(nth, 'SIGINT')];
    expect(await cli([...command(out), '-q'], { env })).toMatchObject({
      code: 130,
      stderr: expect.stringMatching(/^Interrupted\..*\n$/),
    });
    expect(Object.keys(hashesOf(out)).filter((path) => /lock-|\.tmp$/.test(path))).toEqual([]);
    expect(fs.readdirSync(env.TMPDIR)).toEqual([]);
    await expectRecovery(out);
  });

  it('SIGKILL between moving an entry aside and replacing it', async () => {
    const out = copyOf(finished);
    const { code } = await cli([...command(out), '--overwrite'], { env: atRename(3, 'SIGKILL') });
    expect([code, fs.existsSync(join(out, 'manifest.json'))]).toEqual([null, false]);
    await expectRecovery(out);
  });
});

describe('a full disk', () => {
  it.each([false, true])('early or late, over an earlier migration: %s', async (overwrite) => {
    let failures = 0;
    for (let calls = 0; ; calls += 7, failures++) {
      const out = overwrite ? copyOf(finished) : newFolder();
      disk.callsLeft = calls;
      const error = await migrate(out, { overwrite }).then(
        () => undefined,
        (cause: Error) => cause,
      );
      disk.callsLeft = Infinity;
      if (!error) break;
      expect(error).toMatchObject({
        code: 'output',
        message: expect.stringContaining('the disk is full'),
      });
      await expectRecovery(out);
    }
    expect(failures).toBeGreaterThan(2);
  });

  it('in the middle of a file, as the system refuses it', async () => {
    const out = newFolder();
    const limited = ['-c', 'ulimit -f 4; exec "$@"', 'sh', process.execPath, CLI, ...command(out)];
    const { status, stderr } = spawnSync('sh', limited, { encoding: 'utf8' });
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/cannot write .*larger than the system allows\n$/),
    ]);
    await expectRecovery(out);
  });

  it('under a report leaves the earlier one', async () => {
    const report = join(scratch(), 'report.json');
    put(report, 'earlier');
    disk.callsLeft = 1;
    const { code } = await run(['verify', archive, ...flags, '--report', report]);
    disk.callsLeft = Infinity;
    expect([code, fs.readFileSync(report, 'utf8')]).toEqual([2, 'earlier']);
    expect(fs.readdirSync(dirname(report))).toEqual(['report.json']);
  });
});

it.each([
  ['throws as it starts', "throw new Error('broken')"],
  ['ends as it starts', 'process.exit(3)'],
  [
    'ends in a task',
    'Buffer.prototype.latin1Slice = Buffer.prototype.indexOf = () => process.exit(3)',
  ],
])('a worker that %s stops the run with its cause', async (_, death) => {
  const out = newFolder();
  const env = preloading(`if (!require('node:worker_threads').isMainThread) { ${death}; }`);
  const { code, stdout, stderr } = await cli(command(out, '2'), { env });
  expect([code, stdout, stderr]).toEqual([
    2,
    '',
    expect.stringMatching(/a worker thread failed: .*\n$/),
  ]);
  await expectRecovery(out);
});

it('a closed pipe stops neither the work nor its exit code', async () => {
  const out = newFolder();
  const child = startCli(command(out));
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await once(child, 'close')).toEqual([0, null]);
  expect(hashesOf(out)).toEqual(clean);
});

describe('two runs on one folder', () => {
  const workIn = (out: string) => join(out, '.politeia-archive-migrate');

  it('the second is refused while the first lives', async () => {
    const out = newFolder();
    const release = await lockFolder(workIn(out), out);
    const { code, stderr } = await cli(command(out));
    expect([code, stderr]).toEqual([
      2,
      expect.stringContaining(`another run (process ${process.pid})`),
    ]);
    release();
    await expectRecovery(out);
  });

  it('started together, they leave the bytes of one', async () => {
    const out = newFolder();
    const results = await Promise.allSettled([migrate(out), migrate(out), migrate(out)]);
    for (const result of results) {
      if (result.status === 'rejected') expect(result.reason.message).toContain('another run');
    }
    expect(hashesOf(out)).toEqual(clean);
  });

  it("another machine's lock holds only while it is touched", async () => {
    const out = newFolder();
    const lock = join(workIn(out), 'lock-00000000-1-x');
    put(lock, '');
    await expect(migrate(out)).rejects.toThrow('another run');
    fs.utimesSync(lock, 1, 1);
    await expectRecovery(out);
  });

  it('a lock from before the machine started does not hold, whoever has its process id', async () => {
    const out = newFolder();
    const release = await lockFolder(workIn(out), out);
    const [own] = fs.readdirSync(workIn(out));
    release();
    const stale = join(workIn(out), own.replace(`-${process.pid}-`, `-${process.ppid}-`));
    put(stale, '');
    fs.utimesSync(stale, 1, 1);
    await expectRecovery(out);
  });
});

describe("a folder that is not this run's", () => {
  it.each([
    ['a file', 'thesis.txt', false],
    ["another program's manifest", 'manifest.json', false],
    ['a file among the proposals', `${token.slice(0, 16)}/notes.txt`, true],
  ])('with %s is left as it is, even under --overwrite', async (_, path, migrated) => {
    const out = migrated ? copyOf(finished) : newFolder();
    put(join(out, path), '{}');
    const before = [hashesOf(out), fs.readdirSync(out)];
    await expect(migrate(out, { overwrite: true })).rejects.toThrow('which migrate did not write');
    expect([hashesOf(out), fs.readdirSync(out)]).toEqual(before);
  });

  itOnPosix('in or around the archive is refused, by whatever way', async () => {
    const link = join(scratch(), 'link');
    fs.symlinkSync(archive, link);
    const before = hashesOf(archive);
    for (const out of [
      archive,
      join(archive, 'a/b'),
      join(archive, '.git/x'),
      join(link, 'x'),
      dirname(archive),
    ]) {
      await expect(migrate(out)).rejects.toThrow(/never written to|holds the input/);
    }
    expect(hashesOf(archive)).toEqual(before);
  });

  itOnPosix('is not reached through a link where an entry belongs', async () => {
    const [out, victim] = [copyOf(finished), scratch()];
    const entry = join(out, token.slice(0, 16));
    fs.rmSync(entry, { recursive: true });
    fs.symlinkSync(victim, entry);
    await expect(migrate(out)).rejects.toThrow('did not write');
    expect(fs.readdirSync(victim)).toEqual([]);
  });
});
