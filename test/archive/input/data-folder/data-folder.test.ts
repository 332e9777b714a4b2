import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { locateArchive } from '../../../../src/archive/input/locate.js';
import { verifyArchive } from '../../../../src/index.js';
import { git, LegacyServer, truthOf } from '../../../builder/index.js';
import { stoppedServer, writtenDataFolder } from '../../../support/data-folders.js';
import { hashesOf, scratch } from '../../../support/folders.js';
import { codesOf } from '../../../support/scenario.js';

const folder = stoppedServer();
const { server, tokens, options, copy, migrate } = folder;
const { dataFolder, vetted, unvetted, journals } = folder;
const verify = (path: string, more = {}) => verifyArchive(path, { ...options, ...more });

describe('a path into a data folder', () => {
  it.each([
    ['the home folder', folder.home],
    ['data/', dirname(dataFolder)],
    ["the network's folder", dataFolder],
    ['unvetted/', unvetted],
    ['unvetted/.git', join(unvetted, '.git')],
    ['journals/', journals],
  ])('means all of it, if it is %s', (_, path) => {
    expect(locateArchive(path)).toEqual({ kind: 'dataFolder', root: vetted, extent: dataFolder });
  });

  it("means one record with its live lines, if it is that record's folder", async () => {
    const { proposals, counts } = await verify(join(unvetted, tokens.voted));
    expect([proposals.length, counts.votes]).toEqual([1, 4]);
    expect(locateArchive(join(journals, tokens.voted)).onlyToken).toBe(tokens.voted);
  });

  it('means vetted/ alone, with a warning that counts the rest', async () => {
    const report = await verify(vetted, { expectCommit: server.repository.head });
    expect([report.ok, report.counts.votes, report.counts.liveLines]).toEqual([true, 1, undefined]);
    expect(report.findings.filter(({ severity }) => severity === 'warning')).toMatchObject([
      {
        code: 'copy.unreadPart',
        message: expect.stringMatching(/2 unpublished records and 3 journals/),
      },
    ]);
  });

  it('gives no such warning if vetted/ has it all', async () => {
    const flushed = new LegacyServer();
    const author = flushed.user('alice');
    flushed.comment(flushed.propose({ name: 'A plan', author }), author, 'Hello');
    flushed.hour();
    expect(codesOf(await verify(writtenDataFolder(flushed).vetted), 'warning')).toEqual([]);
  });
});

describe('a whole data folder', () => {
  it('gives what the server had, and is never written to', async () => {
    const before = hashesOf(folder.home);
    const { report } = await migrate({ includeUnpublished: false });
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], []]);
    expect(report.counts).toEqual({ ...truthOf(server).counts, liveLines: 7, unpublished: 2 });
    await expect(migrate({ out: join(journals, 'out') }, unvetted)).rejects.toThrow(
      /never written/,
    );
    expect(hashesOf(folder.home)).toEqual(before);
  });

  it('names the flag for its identity.json, and does not use the key unasked', async () => {
    const { findings, checks, source } = await verify(dataFolder, { serverKey: undefined });
    expect(findings.find(({ code }) => code === 'copy.identityFile')?.message).toMatch(
      /--server-key/,
    );
    expect([checks.receipt.verified, source.serverKey]).toEqual([0, null]);
  });

  it('may have no published record yet', async () => {
    const young = new LegacyServer();
    const token = young.submit({ name: 'The first', author: young.user('alice') });
    const { written, report } = await writtenDataFolder(young).migrate({
      includeUnpublished: true,
    });
    expect([written, codesOf(report)]).toEqual([[token], []]);
  });
});

describe('a part of a data folder', () => {
  it.each([
    ['vetted', { proposals: 2, votes: 4, unpublished: 2 }],
    ['unvetted', { proposals: 2, votes: 4, unpublished: undefined }],
    ['journals', { proposals: 2, votes: 1, unpublished: 2 }],
  ] as const)('may be missing, with a warning: %s', async (part, expected) => {
    const paths = copy();
    rmSync(paths[part], { recursive: true });
    const report = await verify(paths.home);
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], ['copy.missingPart']]);
    const { proposals, votes, unpublished } = report.counts;
    expect({ proposals, votes, unpublished }).toEqual(expected);
  });

  it.each([
    ['vetted', 'approved', 2],
    ['unvetted', 'approved', 2],
    // Its votes and censors are unknown, so no record may be concluded or written from git's copies.
    ['journals', 'undetermined', 0],
  ] as const)('is an error if it is a link: %s', async (part, outcome, records) => {
    const paths = copy();
    const elsewhere = join(scratch(), 'elsewhere');
    renameSync(paths[part], elsewhere);
    symlinkSync(elsewhere, paths[part], 'junction');
    const { report, written } = await migrate({}, paths.home);
    expect(codesOf(report)).toEqual(['copy.damagedPart']);
    const { vote } = report.proposals.find(({ token }) => token === tokens.voted)!;
    expect([vote?.outcome, written.length]).toEqual([outcome, records]);
  });

  it('is an error if it is of another time than the rest', async () => {
    const paths = copy();
    git(paths.vetted, 'reset', '--quiet', '--hard', 'HEAD~2');
    const { findings } = await verify(paths.home);
    const damaged = findings.filter(({ code }) => code === 'copy.damagedPart');
    expect(damaged.map(({ path }) => path)).toEqual(['journals', 'unvetted']);
  });
});
