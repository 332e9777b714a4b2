import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, verifyArchive, type Finding } from '../../../src/index.js';
import { stoppedServer } from '../../support/data-folders.js';
import { exported, filesHolding, reported } from '../../support/exports.js';
import { copyOf, readJson, scratch } from '../../support/folders.js';
import { editJson, reseal } from '../../support/forgery/copy-alterations.js';
import { serve } from '../../support/migrations.js';
import { run } from '../../support/run.js';

const { copy, migrate, options, flags, tokens } = stoppedServer();

const passedOn = ({ findings }: { findings: Finding[] }) =>
  findings.filter(({ foundAtMigration }) => foundAtMigration).map(({ code }) => code);

describe('a ballot that the migration could not read', async () => {
  const { home, journals } = copy();
  const [ballot, moved] = [
    join(journals, tokens.voted, 'ballot.journal'),
    join(scratch(), 'moved'),
  ];
  renameSync(ballot, moved);
  symlinkSync(moved, ballot);
  const { out } = await migrate({ allowErrors: true }, home);
  const source = { archive: out, options };

  it('fails check, and is not blamed on the folder', async () => {
    const { ok, findings } = await checkPath(out, options);
    expect([ok, findings.filter(({ severity }) => severity === 'error')]).toMatchObject([
      false,
      [{ code: 'copy.damagedPart', message: expect.stringMatching(/^found at migration: /) }],
    ]);
  });

  it('leaves the outcome undetermined in every result, although the votes in git decide it', async () => {
    const { out: tables } = await exported(source, { allowErrors: true });
    const row = readJson(tables, 'index.json').proposals.find((p) => p.token === tokens.voted);
    expect(row).toMatchObject({ has_errors: true, outcome: 'undetermined' });
    expect((await exported(source)).leftOut).toEqual([{ token: tokens.voted, reason: 'errors' }]);
    expect(filesHolding((await reported(source)).out, 'found at migration')).toContain(
      'index.html',
    );
    expect((await (await serve(out)).read('ticketvote', 'summary', tokens.voted)).status).toBe(4);
    const proved = await run([
      'prove',
      out,
      tokens.voted,
      '--comment',
      '1',
      '--out',
      join(scratch(), 'p'),
    ]);
    expect([proved.code, proved.stderr + proved.stdout]).toEqual([
      1,
      expect.stringContaining('copy.damagedPart'),
    ]);
  });

  it.each(['report.json', 'manifest.json'])('keeps its mark if only %s has it', async (kept) => {
    const folder = copyOf(out);
    editJson(folder, 'report.json', (report) => {
      [report.findings, report.ok] = [report.findings.filter((f) => f.severity !== 'error'), true];
      if (kept !== 'report.json') for (const each of report.proposals) each.hasErrors = false;
    });
    if (kept !== 'manifest.json') editJson(folder, 'manifest.json', (m) => (m.withErrors = []));
    reseal(folder);
    expect(passedOn(await checkPath(folder, options))).toEqual(['output.withErrors']);
  });

  it('is told of a proposal that was left out, unless another is selected', async () => {
    const { out: without } = await migrate({}, home);
    expect(passedOn(await checkPath(without, options))).toEqual(['copy.damagedPart']);
    expect((await verifyArchive(without, { ...options, tokens: [tokens.fresh] })).ok).toBe(true);
  });
});

it('passes on a lost part, which a baseline can accept only if it is a warning', async () => {
  const { home, journals, unvetted } = copy();
  rmSync(journals, { recursive: true });
  const baseline = join(scratch(), 'baseline.json');
  const out = scratch();
  await run(['migrate', home, ...flags, '--out', out, '--write-baseline', baseline]);
  const check = async (...more: string[]) => (await run(['check', out, ...flags, ...more])).code;
  expect([
    await check(),
    await check('--strict'),
    await check('--strict', '--baseline', baseline),
  ]).toEqual([0, 1, 0]);

  rmSync(join(unvetted, '.git'), { recursive: true });
  await run(['migrate', home, ...flags, '--out', out]);
  expect(passedOn(await checkPath(out, options))).toEqual(['copy.missingPart', 'copy.damagedPart']);
  expect(await check('--write-baseline', baseline)).toBe(1);
});

it('believes a code that this release lacks, and lists no finding twice', async () => {
  const { out, report } = await migrate();
  editJson(out, 'report.json', (stored) => {
    stored.findings.push({ code: 'later.loss', severity: 'error', message: 'lost' });
    stored.ok = false;
  });
  reseal(out);
  const result = await checkPath(out, options);
  expect([result.ok, passedOn(result)]).toEqual([false, ['later.loss']]);
  const live = ({ findings }) => findings.filter(({ code }) => code === 'journal.live');
  expect(live(result)).toEqual(live(report));
});
