import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive, type MigrateOptions } from '../../../src/index.js';
import { git, stoppedServerScenario } from '../../builder/index.js';
import { stoppedServer, writtenDataFolder } from '../../support/data-folders.js';
import { alter, copyOf, hashesOf, scratch } from '../../support/folders.js';
import { minedArchive } from '../../support/mined.js';
import { written } from '../../support/scenario.js';

describe('a rerun with less', async () => {
  const { server, home, vetted, identity, options, migrate, tokens } = stoppedServer();
  const { evidence } = written(server);
  const all = { evidence, identity, includeUnpublished: true };
  const { out: full } = await migrate(all);
  const plain = copyOf(vetted);
  rmSync(join(plain, '.git'), { recursive: true });
  const older = copyOf(vetted);
  git(older, 'reset', '-q', '--hard', 'HEAD~3');

  it.each<[string, string, Partial<MigrateOptions>]>([
    ['7 lines of a journal', copyOf(vetted), {}],
    [`${server.repository.commits.length} commits`, plain, {}],
    ['3 commits', older, {}],
    ['2 records', home, { includeUnpublished: false }],
    ['3 records', home, { tokens: [tokens.voted] }],
    ['5 lines of evidence, 4 users', home, { evidence: undefined }],
    ['1 set of signatures', home, { identity: undefined }],
    ['1 key of the server', home, { serverKey: undefined }],
  ])('writes nothing, and says that it would lose %s', async (lost, from, less) => {
    const out = copyOf(full);
    const { message } = await migrate({ ...all, ...less, out }, from).catch((error) => error);
    for (const each of lost.split(', ')) expect(message).toContain(each);
    expect(message).not.toMatch(
      new RegExp(`${tokens.edited.slice(0, 7)}|${tokens.censored.slice(0, 7)}`),
    );
    expect(hashesOf(out)).toEqual(hashesOf(full));
    await migrate({ ...all, ...less, out, overwrite: true }, from);
    expect((await checkPath(out, options)).ok).toBe(true);
  });

  it('mends a damaged list of originals, but does not replace it with another', async () => {
    const out = copyOf(full);
    const folder = tokens.voted.slice(0, 16);
    alter(join(out, folder, `${folder}-originals.json`), (text) => text.slice(1));
    await expect(migrate({ ...all, out }, copyOf(vetted))).rejects.toThrow(
      '1 file that cannot be read',
    );
    await migrate({ ...all, out });
    expect(hashesOf(out)).toEqual(hashesOf(full));
  });
});

it('keeps the blocks of an earlier run', async () => {
  const mined = minedArchive();
  const [{ archive, evidence, options }, out] = [written(mined.server), scratch()];
  await migrateArchive(archive, { ...options, out, evidence: mined.evidence });
  rmSync(join(evidence, 'headers'), { recursive: true });
  await expect(migrateArchive(archive, { ...options, out, evidence })).rejects.toThrow(
    /\d+ headers of a block/,
  );
});

it('takes a server that has gone on, and gives what a new folder would get', async () => {
  const { server, tokens } = stoppedServerScenario();
  const { out } = await writtenDataFolder(server).migrate();
  server.authorize(tokens.fresh);
  server.hour();
  await writtenDataFolder(server).migrate({ out });
  server.revoke(tokens.fresh);
  server.comment(tokens.fresh, server.admin, 'More');
  server.abandon(tokens.fresh);
  server.publish(tokens.edited);
  server.hour();
  const later = writtenDataFolder(server);
  await later.migrate({ out });
  expect(hashesOf(out)).toEqual(hashesOf((await later.migrate()).out));
});
