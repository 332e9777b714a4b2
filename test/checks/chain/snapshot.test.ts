import { join } from 'node:path';
import { expect, it } from 'vitest';
import { withSession } from '../../../src/archive/verification/session.js';
import { verifyArchive } from '../../../src/index.js';
import { BLOCK_TIME, GENESIS_TIME } from '../../builder/index.js';
import { alter, copyOf, readJson } from '../../support/folders.js';
import { minedArchive } from '../../support/mined.js';
import { codesOf, written } from '../../support/scenario.js';

const { server, pinned, token, tickets } = minedArchive();
const { archive } = written(server, { git: false });
const stream = `${token}/1/15.metadata.txt`;

it("gives the times of a vote's first and last block, only under a checkpoint", async () => {
  const votingUnder = (options: object) =>
    withSession(
      archive,
      options,
      async (session) => (await (await session.verify()).load(token)).voting,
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
    copy,
    pinned,
    async (session) => (await (await session.verify()).load(token)).voting,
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
