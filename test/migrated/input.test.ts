/** A migrated folder is an input wherever an archive is. */
import { rmSync } from 'node:fs';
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

async function filesFrom(write: (out: string) => Promise<unknown>) {
  const out = scratch();
  await write(out);
  return hashesOf(out);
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
    expect(await filesFrom((out) => write(folder, options, out))).toEqual(
      await filesFrom((out) => write(archive, { ...options, evidence }, out)),
    );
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
