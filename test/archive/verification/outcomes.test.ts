/** An outcome is undetermined, in every output, when something that it rests on is damaged or unknown. */
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, exportArchive, migrateArchive, verifyArchive } from '../../../src/index.js';
import { LegacyServer } from '../../builder/index.js';
import { reported } from '../../support/exports.js';
import { serve } from '../../support/migrations.js';
import { alter, copyOf, readJson, scratch } from '../../support/folders.js';
import { codesOf, written } from '../../support/scenario.js';
import { buildWorld } from '../../support/forgery/world.js';

const { server, tokens, options, archive: clone } = buildWorld();
const { plan, winner, loser } = tokens;
const plain = written(server, { git: false }).archive;
const outcomeOf = (report, token: string) =>
  report.proposals.find((p) => p.token === token).vote.outcome;
const [FINISHED, APPROVED] = [4, 5];

describe.each([
  ['a clone', clone],
  ['a plain copy', plain],
])("a runoff's loser, in %s", (_, original) => {
  const removing =
    (...paths: string[]) =>
    (archive: string) =>
      paths.forEach((path) => rmSync(join(archive, winner, '1', path), { recursive: true }));

  it.each<[string, (archive: string) => unknown]>([
    ['vote start', removing('14.metadata.txt')],
    ['snapshot', removing('15.metadata.txt')],
    ['whole vote', removing('13.metadata.txt', '14.metadata.txt', '15.metadata.txt', 'plugins')],
    ['link', removing('payload/proposalmetadata.json')],
  ])('is undetermined when the winner lacks its %s', async (_, damage) => {
    const archive = copyOf(original);
    damage(archive);
    for (const selection of [undefined, [loser]]) {
      const report = await verifyArchive(archive, { ...options, tokens: selection });
      expect(outcomeOf(report, loser)).toBe('undetermined');
    }
  });

  it('is rejected when selected alone', async () => {
    const report = await verifyArchive(original, { ...options, tokens: [loser] });
    expect([outcomeOf(report, loser), report.ok]).toEqual(['rejected', true]);
  });
});

it("fails a selection on its rival's errors", async () => {
  const archive = copyOf(clone);
  rmSync(join(archive, winner, '1/14.metadata.txt'));
  const report = await verifyArchive(archive, { ...options, tokens: [loser] });
  expect(codesOf(report)).toEqual(['history.missing', 'voteStart.missing']);
});

it('decides a runoff despite damage that history shows to be elsewhere', async () => {
  const [archive, out] = [copyOf(clone), scratch()];
  rmSync(join(archive, plan, '2/payload/index.md'));
  const { report } = await migrateArchive(archive, { ...options, out });
  expect([outcomeOf(report, winner), outcomeOf(report, plan)]).toEqual([
    'approved',
    'undetermined',
  ]);
  expect(outcomeOf(await checkPath(out, options), winner)).toBe('approved');
});

it('does not rest on the comments, even past a hundred errors in them', async () => {
  const archive = copyOf(plain);
  alter(join(archive, server.journalPath(plan, 'comments')), (text) => text + 'x\n'.repeat(101));
  expect(outcomeOf(await verifyArchive(archive, options), plan)).toBe('rejected');
  alter(join(archive, server.journalPath(plan, 'ballot')), (text) => `${text}x\n`);
  expect(outcomeOf(await verifyArchive(archive, options), plan)).toBe('undetermined');
});

describe('a vote with no votes', () => {
  const empty = new LegacyServer();
  const token = empty.propose({ name: 'Plan', author: empty.user('alice') });
  empty.authorize(token);
  empty.startVote(token, { eligible: empty.buyTickets(10) });

  it('is undetermined in every output without its snapshot', async () => {
    const built = written(empty, { git: false });
    rmSync(join(built.archive, token, '1/15.metadata.txt'));
    const [out, tables] = [scratch(), scratch()];
    const lenient = { ...built.options, allowErrors: true };
    const { report } = await migrateArchive(built.archive, { ...lenient, out });
    expect(outcomeOf(report, token)).toBe('undetermined');
    expect((await (await serve(out)).read('ticketvote', 'summary', token)).status).toBe(FINISHED);
    await exportArchive(built.archive, { ...lenient, out: tables });
    expect(readJson(tables, `proposals/${token}.json`).vote.outcome).toBe('undetermined');
    const site = await reported(built, { allowErrors: true });
    expect(readFileSync(join(site.out, `proposals/${token}.html`), 'utf8')).toContain(
      'cannot be decided',
    );
  });

  it('is undetermined when its snapshot is emptied', async () => {
    const built = written(empty, { git: false });
    alter(join(built.archive, token, '1/15.metadata.txt'), (text) => text.replace(/\[.*\]/, '[]'));
    expect(outcomeOf(await verifyArchive(built.archive, built.options), token)).toBe(
      'undetermined',
    );
  });
});

it("is served only where the folder holds a runoff's rivals", async () => {
  const statusOf = async (selection?: string[]) => {
    const out = scratch();
    await migrateArchive(clone, { ...options, tokens: selection, out });
    return (await (await serve(out)).read('ticketvote', 'summary', winner)).status;
  };
  expect([await statusOf(), await statusOf([winner])]).toEqual([APPROVED, FINISHED]);
});
