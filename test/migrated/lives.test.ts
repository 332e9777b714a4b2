/** Whatever the old server could have left, a migration of it says what the input itself says. */
import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkPath, migrateArchive, type Report } from '../../src/index.js';
import { Random } from '../builder/index.js';
import { randomLife } from '../builder/scenario/random-life.js';
import { writtenDataFolder } from '../support/data-folders.js';
import { exported } from '../support/exports.js';
import { alter, filesIn, hashesOf, scratch } from '../support/folders.js';
import { written } from '../support/scenario.js';
import { RUNS_SLOW_TESTS } from '../support/slow.js';

const FIRST = Number(process.env.POLITEIA_TEST_SEED ?? 0);
const LIVES = Number(process.env.POLITEIA_TEST_LIVES ?? (RUNS_SLOW_TESTS ? 12 : 2));
const FORMS = ['a clone', 'plain files', 'a data folder'];

/** Notes of one run, and findings of the audit itself, are in only one of the two results. */
const OF_ONE_RUN =
  /^(?:output\.partial|evidence\.carried|copy\.(?:repaired|extraFile|identityFile))$/;

function factsOf({ findings }: Pick<Report, 'findings'>): string[] {
  return findings
    .filter(({ code }) => !OF_ONE_RUN.test(code))
    .map(({ code, severity, token, path }) => [code, severity, token, path].join(' '))
    .sort();
}

function inputOf(seed: number) {
  const server = randomLife(`life ${seed}`);
  const random = new Random(`input ${seed}`);
  const form = FORMS[seed % FORMS.length];
  const archive = written(server, { git: form === 'a clone' });
  const { home, dataFolder, options } =
    form === 'a data folder'
      ? writtenDataFolder(server)
      : { ...archive, home: archive.archive, dataFolder: archive.archive };
  const choices = {
    evidence: random.below(2) ? archive.evidence : undefined,
    serverKey: random.below(3) ? options.serverKey : undefined,
    includeUnpublished: random.pick([false, true]),
  };
  const folders = [join(archive.archive, '..'), home];
  return { input: dataFolder, options: { ...options, ...choices }, random, folders };
}

/** Changes, removes or hides one file of a record. */
function damage(input: string, random: Random): void {
  const files = filesIn(input).filter((path) =>
    /^(?:vetted\/|journals\/)?[0-9a-f]{64}\//.test(path),
  );
  const path = join(input, random.pick(files));
  random.pick([
    () => rmSync(path),
    () => alter(path, (text) => `${text.slice(0, 70)}7${text.slice(70)}`),
    () => {
      const moved = join(scratch(), 'moved');
      renameSync(path, moved);
      symlinkSync(moved, path);
    },
  ])();
}

it.each(Array.from({ length: LIVES }, (_, i) => FIRST + i))('life %i', async (seed) => {
  const { input, options, random, folders } = inputOf(seed);
  if (seed % 4 === 3) damage(input, random);
  const out = scratch();
  const allowErrors = seed % 5 !== 4;
  const { report, leftOut } = await migrateArchive(input, { ...options, out, allowErrors });
  const checked = await checkPath(out, options);
  expect(checked.findings.filter(({ code }) => /^output\.(?!partial)/.test(code))).toEqual([]);
  expect(checked.ok).toBe(report.ok);

  const isHeld = ({ token }: { token?: string }) => !leftOut.some((each) => each.token === token);
  if (leftOut.length === 0 && seed % 4 !== 3) {
    expect(factsOf(checked)).toEqual(factsOf(report));
    expect(checked.checks.output?.unverifiable).toBe(0);
  }
  const errors = { findings: report.findings.filter(({ severity }) => severity === 'error') };
  expect(factsOf(checked)).toEqual(expect.arrayContaining(factsOf(errors)));
  // An outcome may only get weaker, and only where a rival was left out.
  const weakened = report.proposals.filter(isHeld).map((proposal, i) => {
    const isWeaker = leftOut.length > 0 && checked.proposals?.[i].vote?.outcome === 'undetermined';
    return isWeaker
      ? { ...proposal, vote: { ...proposal.vote, outcome: 'undetermined' } }
      : proposal;
  });
  expect(checked.proposals).toEqual(weakened);

  const exports = [];
  for (const archive of leftOut.length > 0 ? [] : [input, out]) {
    const { out: tables } = await exported({ archive, options }, { allowErrors, format: ['csv'] });
    exports.push(Object.entries(hashesOf(tables)).filter(([path]) => path.endsWith('.csv')));
    folders.push(tables);
  }
  expect(exports[1]).toEqual(exports[0]);
  for (const folder of [out, ...folders]) rmSync(folder, { recursive: true, force: true });
});
