/** A migrated folder is an input wherever an archive is. */
import { cpSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { convertArchive } from '../../src/commands/convert/convert.js';
import { writeSite } from '../../src/commands/report/write-site.js';
import { exportArchive, migrateArchive, openArchive, verifyArchive } from '../../src/index.js';
import { alter, copyOf, hashesOf, readJson, scratch } from '../support/folders.js';
import { buildWorld } from '../support/forgery/world.js';
import { cloneReal, describeRealData } from '../support/real-data.js';
import { run } from '../support/run.js';
import { codesOf } from '../support/scenario.js';

const { archive, evidence, options, flags, tokens } = buildWorld();
const short = tokens.plan.slice(0, 16);

async function migrated(from: string, more = {}): Promise<string> {
  const out = scratch();
  await migrateArchive(from, { ...options, out, ...more });
  return out;
}

/** A migration's report also has the checks of its audit, and the site's front page shows them. */
async function filesFrom(write: (out: string) => Promise<unknown>) {
  const out = scratch();
  await write(out);
  return { ...hashesOf(out), 'report.json': undefined, 'index.html': undefined };
}

describe('a migration made with evidence', async () => {
  const folder = await migrated(archive, { evidence });

  it.each<[string, (path: string, options: object, out: string) => Promise<unknown>]>([
    ['export', (path, more, out) => exportArchive(path, { ...more, out, format: 'csv' })],
    ['convert', (path, more, legacyDir) => convertArchive(path, { ...more, legacyDir })],
    ['report', (path, more, out) => writeSite(path, { ...more, out })],
    [
      'a selection',
      (path, more, out) => exportArchive(path, { ...more, out, tokens: [tokens.loser] }),
    ],
  ])("gives its archive's bytes in %s", async (_, write) => {
    const pins = { ...options, evidence };
    expect(await filesFrom((out) => write(folder, pins, out))).toEqual(
      await filesFrom((out) => write(archive, pins, out)),
    );
  });

  it("gives its archive's report, with the checks of the audit added", async () => {
    const { checks, ...rest } = await verifyArchive(folder, { ...options, evidence });
    const { output, timestamp, censorshipRecord, ...ofArchive } = checks;
    expect({ ...rest, checks: ofArchive }).toEqual(
      await verifyArchive(archive, { ...options, evidence }),
    );
    expect([output?.failed, timestamp?.failed, censorshipRecord?.failed]).toEqual([0, 0, 0]);
  });

  it('is audited first, also for a selection that the damage is not in', async () => {
    const copy = copyOf(folder);
    alter(join(copy, short, `${short}-comments.json`), (text) =>
      text.replace('Not worth', 'Well worth'),
    );
    expect(codesOf(await verifyArchive(copy, options))).toEqual(['output.modified']);
    const opened = await openArchive(copy, { ...options, tokens: [tokens.rfp] });
    await opened.close();
    expect(codesOf(opened.report)).toEqual(['output.modified']);
  });

  it('gives no proposal once it fails its audit, or marks them all', async () => {
    const [copy, legacyDir] = [copyOf(folder), scratch()];
    alter(join(copy, 'evidence/users.json'), (text) => text.replace('"bob"', '"mallory"'));
    const refused = await convertArchive(copy, { ...options, legacyDir });
    expect([refused.written, new Set(refused.leftOut.map(({ reason }) => reason))]).toEqual([
      [],
      new Set(['errors']),
    ]);
    await convertArchive(copy, { ...options, legacyDir, allowErrors: true });
    expect(readJson(legacyDir, `${tokens.plan}.json`).LegacyHasErrors).toBe(true);
  });

  it('says that it is one, and what rests on its own word', async () => {
    const { code, stderr } = await run(['verify', folder, ...flags]);
    expect([code, stderr]).toEqual([0, expect.stringContaining('is a migration')]);
    const { basis, findings } = await verifyArchive(folder, options);
    expect(basis.evidence).toBe('carried');
    expect(findings.map(({ message }) => message).join()).toContain('supplied by the input itself');
  });

  it.each(['.', 'archive', 'data/vetted'])('is refused with an archive in %s', async (place) => {
    const [copy, out] = [copyOf(folder), join(scratch(), 'tables')];
    cpSync(join(archive, tokens.plan), join(copy, place, tokens.plan), { recursive: true });
    await expect(exportArchive(copy, { ...options, out })).rejects.toThrow(
      'both an archive and a migration',
    );
    expect(existsSync(out)).toBe(false);
  });

  it("does not answer for a clone's --expect-commit", async () => {
    const [copy, expectCommit] = [copyOf(folder), readJson(folder, 'manifest.json').source.commit];
    expect((await verifyArchive(copy, { ...options, expectCommit })).ok).toBe(true);
    mkdirSync(join(copy, '.git'));
    await expect(verifyArchive(copy, { ...options, expectCommit })).rejects.toThrow(
      'could be that of either',
    );
  });

  it("holds an admin's name, which is in no other file, to --evidence", async () => {
    const copy = copyOf(folder);
    alter(join(copy, 'evidence/users.json'), (text) => text.replace('"admin"', '"mallory"'));
    expect(codesOf(await verifyArchive(copy, { ...options, evidence }))).toContain(
      'evidence.mismatch',
    );
  });

  it('is refused under another network, or without its history', async () => {
    await expect(verifyArchive(folder, { jobs: 1 })).rejects.toThrow('pass --network simnet');
    const copy = copyOf(folder);
    rmSync(join(copy, 'archive/history.jsonl'));
    await expect(verifyArchive(copy, options)).rejects.toThrow('history.jsonl is damaged');
  });

  it('takes reports and baselines beside it, and none inside', async () => {
    const args = ['verify', folder, ...flags, '--require', 'output,voteSigner'];
    expect(
      (
        await run([
          ...args,
          '--report',
          join(scratch(), 'r.json'),
          '--write-baseline',
          join(scratch(), 'b.json'),
        ])
      ).code,
    ).toBe(0);
    expect((await run([...args, '--report', join(folder, 'r.json')])).code).toBe(2);
    await expect(
      exportArchive(folder, { ...options, out: join(folder, 'tables') }),
    ).rejects.toThrow(/inside/);
  });
});

it('takes its users from --evidence, and names what the migration left out', async () => {
  const [damaged, out] = [copyOf(archive), scratch()];
  rmSync(join(damaged, tokens.rfp, '1/00.metadata.txt'));
  const { leftOut } = await exportArchive(await migrated(damaged), { ...options, evidence, out });
  expect(leftOut.map(({ token }) => token)).toEqual([tokens.rfp]);
  expect(readJson(out, `proposals/${tokens.plan}.json`).comments[0].username).toBe('bob');
});

it('is held to --require only in the selection', async () => {
  const folder = await migrated(archive);
  const required = (token: string) =>
    verifyArchive(folder, { ...options, tokens: [token], require: ['voteSigner'] });
  const { proposals } = await verifyArchive(folder, options);
  const unvoted = proposals.find(({ vote }) => vote === null)!.token;
  expect([codesOf(await required(unvoted)), codesOf(await required(tokens.plan))]).toEqual([
    [],
    ['check.required'],
  ]);
});

describeRealData('the Hcash archive', () => {
  it('exports the same from its migration', async () => {
    const [clone, real] = [
      cloneReal('hcash-testnet'),
      { network: 'hcash-testnet', serverKey: undefined, jobs: 1 } as const,
    ];
    const exported = (path: string) => filesFrom((out) => exportArchive(path, { ...real, out }));
    expect(await exported(await migrated(clone, real))).toEqual(await exported(clone));
  });
});
