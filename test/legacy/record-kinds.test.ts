import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, verifyArchive } from '../../src/index.js';
import { kindOf } from '../../src/legacy/record-kinds.js';
import { cmsScenario, LegacyServer } from '../builder/index.js';
import { put } from '../support/archives.js';
import { writtenDataFolder } from '../support/data-folders.js';
import { alter, readJson, scratch } from '../support/folders.js';
import { run } from '../support/run.js';
import { codesOf, written } from '../support/scenario.js';

describe('a CMS server', () => {
  const { server, tokens } = cmsScenario();
  const { home, options, flags, copy, migrate } = writtenDataFolder(server);

  it('migrates as private, with what is only carried counted as not checked', async () => {
    const { out, report, doNotPublish } = await migrate();
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], []]);
    expect(report.checks).toMatchObject({
      author: { verified: 2 },
      comment: { verified: 2 },
      receipt: { verified: 2, reasons: { notInterpreted: 2 } },
      cmsStream: { verified: 0, unverifiable: 2 },
    });
    expect(doNotPublish).toMatch(/must not be published/);
    expect(readJson(out, 'manifest.json').formatVersion).toBe(3);
    expect(codesOf(await checkPath(out, options))).toEqual([]);
    const proving = await run(['prove', out, tokens.invoice, '--file', 'invoice.json']);
    expect([proving.code, proving.stderr]).toEqual([2, expect.stringContaining('private')]);
  });

  it.each([
    ['export', '--out'],
    ['report', '--out'],
    ['convert', '--legacydir'],
  ])('is refused by %s', async (command, flag) => {
    const { code, stderr } = await run([command, home, ...flags, flag, join(scratch(), 'out')]);
    expect([code, stderr]).toEqual([2, expect.stringContaining('which are private')]);
  });

  it("fails for an altered invoice, and for a DCC's votes that differ from git's", async () => {
    const { home, vetted, journals } = copy();
    const edit = (text: string) => text.replace(/600|"votebit":"2"/, '900');
    alter(join(vetted, tokens.invoice, '1/payload/invoice.json'), edit);
    alter(join(journals, tokens.dcc, 'cms.ballot.journal'), edit);
    expect(codesOf(await verifyArchive(home, options))).toEqual([
      'history.modified',
      'journal.liveDiverged',
      'merkle.mismatch',
    ]);
  });
});

describe('a proposal that poses as an invoice', () => {
  it.each([
    '00.metadata.txt',
    '13.metadata.txt',
    '14.metadata.txt',
    '15.metadata.txt',
    'payload/index.md',
    'payload/proposalmetadata.json',
    'plugins/decred/ballot.journal',
  ])('stays a proposal while it has %s', (file) => {
    const paths = ['03.metadata.txt', 'payload/invoice.json', file];
    const inVersion = paths.map((path) => `${'a'.repeat(64)}/1/${path}`);
    expect([kindOf(inVersion.slice(0, 2)).name, kindOf(inVersion).name]).toEqual([
      'invoice',
      'proposal',
    ]);
  });

  it.each(['index.md', 'proposalmetadata.json'])(
    'fails, even without history, if its %s is renamed to the invoice',
    async (name) => {
      const server = new LegacyServer();
      const token = server.propose({ name: 'A plan', author: server.user('alice') });
      const { archive, options } = written(server, { git: false });
      const path = (file: string) => join(archive, token, '1', file);
      renameSync(path(`payload/${name}`), path('payload/invoice.json'));
      const other = name === 'index.md' ? 'proposalmetadata.json' : 'index.md';
      renameSync(path(`payload/${other}`), path('payload/other.txt'));
      const general = readFileSync(path('00.metadata.txt'), 'utf8');
      put(path('03.metadata.txt'), general.replace('"version":2', '"version":1'));
      rmSync(path('00.metadata.txt'));
      const report = await verifyArchive(archive, options);
      expect([report.checks.author.verified, codesOf(report)]).toEqual([1, ['file.invalid']]);
    },
  );
});
