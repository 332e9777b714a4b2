import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { withSession } from '../../../src/archive/verification/session.js';
import { checkPath, exportArchive, migrateArchive, verifyArchive } from '../../../src/index.js';
import type { Report } from '../../../src/index.js';
import { openInput } from '../../../src/migrated/input.js';
import { heightAt } from '../../builder/chain.js';
import { BLOCK_TIME, Chain, GENESIS_TIME, LegacyServer } from '../../builder/index.js';
import { alter, copyOf, readJson, scratch } from '../../support/folders.js';
import { editJson, reseal } from '../../support/forgery/copy-alterations.js';
import { minedArchive } from '../../support/mined.js';
import { codesOf, written } from '../../support/scenario.js';

const { server, pinned, token, tickets } = minedArchive();
const { archive } = written(server, { git: false });
const stream = `${token}/1/15.metadata.txt`;

it("gives the times of a vote's first and last block, only under a checkpoint", async () => {
  const votingUnder = (options: object) =>
    withSession(
      openInput(archive, options),
      async (session) => (await (await session.verify()).loadOriginal(token)).voting,
    );
  const closedAt = GENESIS_TIME + BLOCK_TIME * Number(readJson(archive, stream).endheight);
  const openedAt =
    GENESIS_TIME + BLOCK_TIME * (Number(readJson(archive, stream).startblockheight) + 16);
  expect(await votingUnder(pinned)).toMatchObject({
    snapshotVerdict: 'verified',
    openedAt,
    closedAt,
  });
  expect((await votingUnder({ ...pinned, checkpoints: [] }))?.closedAt).toBeUndefined();
});

it('takes no time from an end height that the duration does not give', async () => {
  const copy = copyOf(archive);
  const { startblockheight } = readJson(copy, stream);
  alter(join(copy, stream), (text) => text.replace(/(?<="endheight":")\d+/, startblockheight));
  const voting = await withSession(
    openInput(copy, pinned),
    async (session) => (await (await session.verify()).loadOriginal(token)).voting,
  );
  expect([voting?.openedAt !== undefined, voting?.closedAt]).toEqual([true, undefined]);
});

const idle = tickets.slice(3).map(({ id }) => id);

it.each<[string, (text: string) => string, string]>([
  ['a ticket added', (text) => text.replace('[', `["${'a'.repeat(64)}",`), 'it lists 13 tickets'],
  [
    'another block',
    (text) => text.replace(/(?<="startblockhash":")\w{8}/, 'ffffffff'),
    'but the evidence has',
  ],
  [
    'tickets swapped for others',
    (text) => idle.reduce((t, id) => t.replace(id, [...id].reverse().join('')), text),
    'lottery',
  ],
])('warns of a snapshot with %s, and leaves it unchecked', async (_, change, words) => {
  const copy = copyOf(archive);
  alter(join(copy, stream), change);
  const report = await verifyArchive(copy, { ...pinned, require: ['snapshot'] });
  expect(report.findings.find(({ code }) => code === 'snapshot.mismatch')?.message).toContain(
    words,
  );
  expect([codesOf(report), report.checks.snapshot.reasons]).toEqual([
    ['check.required'],
    { otherPool: 1 },
  ]);
});

describe('a snapshot that trusted headers contradict', () => {
  const outcomesIn = ({ proposals }: { proposals?: Report['proposals'] }) =>
    Object.fromEntries(
      proposals!.flatMap(({ name, vote }) => (vote ? [[name, vote.outcome]] : [])),
    );
  const ids: Record<string, string> = {};
  const mined = minedArchive((later) => {
    const author = later.user('bob');
    ids.rfp = later.propose({ name: 'RFP', author, linkBy: later.now + 60 });
    for (const name of ['Winner', 'Loser', 'Idle'])
      ids[name] = later.propose({ name, author, linkTo: ids.rfp });
    later.startRunoff([ids.Winner, ids.Loser, ids.Idle], { eligible: later.tickets, duration: 5 });
    for (const ticket of later.tickets.slice(0, 4)) later.vote(ids.Winner, ticket, 'yes');
    for (const ticket of later.tickets.slice(0, 3)) later.vote(ids.Loser, ticket, 'yes');
    later.hour();
  });
  const plain = written(mined.server, { git: false }).archive;
  const honest = { 'A plan': 'approved', Winner: 'approved', Loser: 'rejected', Idle: 'rejected' };
  const shortened = (of: string) => {
    const copy = copyOf(plain);
    const voters = JSON.stringify(mined.tickets.slice(0, 6).map(({ id }) => id));
    alter(join(copy, of, '1/15.metadata.txt'), (text) => text.replace(/\[.*\]/, voters));
    return copy;
  };

  it('decides no outcome, in a report or an export, and leaves other votes alone', async () => {
    const [copy, out] = [shortened(mined.token), scratch()];
    const { report } = await exportArchive(copy, { ...mined.pinned, out });
    expect(outcomesIn(report)).toEqual({ ...honest, 'A plan': 'undetermined' });
    expect(readJson(out, `proposals/${mined.token}.json`).vote.outcome).toBe('undetermined');
    const unlinked = await verifyArchive(copy, { ...mined.pinned, checkpoints: [] });
    expect(outcomesIn(unlinked)).toEqual(honest);
  });

  it('leaves its runoff undecided, also for a rival that is selected alone', async () => {
    const copy = shortened(ids.Loser);
    expect(outcomesIn(await verifyArchive(copy, mined.pinned))).toEqual({
      ...honest,
      Winner: 'undetermined',
      Loser: 'undetermined',
    });
    const alone = await verifyArchive(copy, { ...mined.pinned, tokens: [ids.Winner] });
    expect(outcomesIn(alone)).toEqual({ Winner: 'undetermined' });
  });

  it('is in a folder that passes check with the same, other or no evidence', async () => {
    const { options, pinned: trusting, evidence } = mined;
    const other = copyOf(evidence);
    rmSync(join(other, 'headers'), { recursive: true });
    const runs = [trusting, { ...options, evidence }, { ...options, evidence: other }, options];
    const copy = shortened(ids.Loser);
    for (const writer of [trusting, options]) {
      const out = scratch();
      await migrateArchive(copy, { ...writer, out });
      for (const checker of runs) {
        const result = await checkPath(out, checker);
        expect([codesOf(result), outcomesIn(result).Winner]).toEqual([
          [],
          [writer, checker].includes(trusting) ? 'undetermined' : 'approved',
        ]);
      }
    }
  });

  it('excuses no other withdrawn outcome in a stored report', async () => {
    const out = scratch();
    await migrateArchive(shortened(ids.Loser), { ...mined.pinned, out });
    editJson(out, 'report.json', ({ proposals }) => {
      proposals.find(({ name }) => name === 'A plan').vote.outcome = 'undetermined';
    });
    reseal(out);
    expect(codesOf(await checkPath(out, mined.options))).toEqual(['output.modified']);
  });
});

it("does not verify another block's real pool where history dates the vote", async () => {
  const chain = new Chain();
  const early = new LegacyServer({ chain });
  const eligible = early.buyTickets(12);
  const pool = chain.snapshot(
    heightAt(early.now),
    eligible.map(({ id }) => id),
  );
  chain.snapshot = () => pool;
  early.wait(86_400);
  const late = early.propose({ name: 'Late', author: early.user('alice') });
  early.authorize(late);
  early.startVote(late, { eligible, duration: 5 });
  chain.settle(30);
  const built = written(early);
  const pins = { ...built.options, evidence: built.evidence, checkpoints: [chain.checkpoint] };
  const report = await verifyArchive(built.archive, pins);
  expect([report.checks.snapshot.reasons, report.proposals[0].vote?.outcome]).toEqual([
    { otherPool: 1 },
    'undetermined',
  ]);
  const undated = await verifyArchive(written(early, { git: false }).archive, pins);
  expect(undated.checks.snapshot.verified).toBe(1);
});
