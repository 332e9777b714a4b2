/** POLITEIA_TEST_KILLS sets how many runs are killed. */
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { checkPath } from '../../../src/index.js';
import { cli, startCli } from '../../support/cli.js';
import { hashesOf, scratch } from '../../support/folders.js';
import { cloneReal, describeRealData } from '../../support/real-data.js';
import { expectWholeOrAbsent } from '../../support/archives.js';

const KILLS = Number(process.env.POLITEIA_TEST_KILLS ?? 1);
const moments = fc.sample(fc.noBias(fc.nat(999)), { seed: 5, numRuns: KILLS });

describeRealData('migrating the testnet archive, killed and run again', () => {
  let archive: string;
  let clean: Record<string, string>;
  let msBeforeWriting = 0;
  const migrate = (out: string) => ['migrate', archive, '--network', 'testnet3', '--out', out];
  const entriesIn = (out: string) =>
    existsSync(out) ? readdirSync(out).filter((name) => !name.startsWith('.')).length : 0;

  beforeAll(async () => {
    archive = cloneReal('testnet3');
    const out = join(scratch(), 'out');
    const started = performance.now();
    let ended = false;
    const run = cli(migrate(out)).finally(() => (ended = true));
    while (!ended && entriesIn(out) === 0) await sleep(10);
    msBeforeWriting = performance.now() - started;
    expect((await run).code).toBe(0);
    clean = hashesOf(out);
    // Every rerun is held to these very bytes, so this checks them all.
    expect((await checkPath(out, { network: 'testnet3', jobs: 1 })).ok).toBe(true);
  });

  // Two in three fall among the writes, by counting entries: a clock would often miss them.
  it.each(moments.map((moment, i) => [i + 1, moment]))('kill %i', async (number, moment) => {
    const out = join(scratch(), 'out');
    const child = startCli(migrate(out), { env: { TMPDIR: scratch() } });
    const closed = once(child, 'close');
    const wait = number % 3 === 0 ? (msBeforeWriting * moment) / 1000 : Infinity;
    const due = performance.now() + wait;
    while (child.exitCode === null && performance.now() < due && entriesIn(out) <= moment % 48) {
      await sleep(2);
    }
    await sleep(moment % 7);
    child.kill('SIGKILL');
    await closed;
    if (KILLS > 1) console.log(`${child.signalCode} with ${entriesIn(out)} entries written`);

    expectWholeOrAbsent(out, clean);
    expect((await cli(migrate(out))).code).toBe(0);
    expect(hashesOf(out)).toEqual(clean);
    expect(readdirSync(out).filter((name) => name.startsWith('.'))).toEqual([]);
  });
});
