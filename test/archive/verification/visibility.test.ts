/** Searches all that each command gives out for anything of the records that were never published. */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { checkPath, exportArchive } from '../../../src/index.js';
import { git, PRIVATE_MARK, transactionsOf } from '../../builder/index.js';
import { writeBranches, writeEvidence } from '../../builder/index.js';
import { stoppedServer } from '../../support/data-folders.js';
import { database } from '../../support/exports.js';
import { alter, copyOf, filesIn, readJson, scratch } from '../../support/folders.js';
import { renew } from '../../support/migrations.js';
import { contentsOf, everyReply, readingsOf } from '../../support/secrets.js';
import { run } from '../../support/run.js';
import { codesOf } from '../../support/scenario.js';
import { dcrdata, serve as serveMock } from '../../support/services.js';

const { server, tokens, home, unvetted, options, flags, copy, migrate } = stoppedServer();
const { voted, edited, censored } = tokens;
const author = server.user('carol');
const evidence = scratch();
writeEvidence(server, evidence);

const SECRETS = [
  ...[edited, censored].flatMap((token) => [
    token.slice(0, 7),
    git(unvetted, 'rev-parse', token).trim(),
  ]),
  ...[PRIVATE_MARK, Buffer.from(PRIVATE_MARK).toString('hex')],
  ...[author.publicKey, author.userId, author.username],
];

function secretsIn(text: string): string[] {
  const readings = readingsOf(text);
  return SECRETS.filter((secret) => readings.includes(secret));
}

/** Runs a command, with each `@name` as a path in a new folder, and searches all that it gave. */
async function search(...args: string[]) {
  const folder = scratch();
  const placed = args.map((arg) => (arg.startsWith('@') ? join(folder, arg.slice(1)) : arg));
  const { code, stdout, stderr } = await run(placed);
  const secrets = secretsIn([stdout, stderr, contentsOf(folder)].join('\n'));
  return { folder, code, stderr, secrets, files: filesIn(folder).length };
}

const PINS = [...flags, '--evidence', evidence];
const REPORTS = ['--verbose', '--report', '@report.json', '--junit', '@junit.xml'];
const OUTPUTS = {
  verify: [],
  migrate: ['--out', '@out', '--allow-errors', '--include-censored'],
  export: ['--out', '@out', '--allow-errors', '--include-censored', '--format', 'json,jsonl,csv'],
  report: ['--out', '@out', '--allow-errors', '--include-censored'],
  convert: ['--legacydir', '@out', '--allow-errors', '--include-censored'],
};
type Command = keyof typeof OUTPUTS;

async function expectNoSecret(command: Command, input: string, code: number): Promise<void> {
  const found = await search(command, input, ...PINS, ...REPORTS, ...OUTPUTS[command]);
  expect(found).toMatchObject({ code, secrets: [] });
  expect(found.files).toBeGreaterThan(command === 'verify' ? 1 : 3);
}

let privateFolder: string;
beforeAll(async () => {
  privateFolder = (await migrate({ includeUnpublished: true, evidence })).out;
});

it('finds the secrets where they were asked for, also in base64 alone', async () => {
  expect(secretsIn(contentsOf(privateFolder))).toEqual(SECRETS.toSpliced(5, 1));
  expect(secretsIn(`x${btoa(`a ${PRIVATE_MARK} text`)}`)).toEqual([PRIVATE_MARK]);
  expect(readJson(privateFolder, 'manifest.json').doNotPublish).toMatch(/must not be published/);
});

describe('from a data folder', () => {
  it.each(Object.keys(OUTPUTS) as Command[])('%s gives none, with a branch checked out', (name) => {
    const paths = copy();
    git(paths.unvetted, 'checkout', '--quiet', edited);
    return expectNoSecret(name, paths.unvetted, 0);
  });

  it('nothing tells of a record with a fault, and no baseline accepts the fault', async () => {
    const paths = copy();
    const { base, branch } = server.proposal(censored);
    const changes = { [`${censored}/1/payload/${PRIVATE_MARK}.md`]: PRIVATE_MARK };
    const altered = [...branch, { message: PRIVATE_MARK, changes, time: server.now }];
    writeBranches(paths.unvetted, [{ token: censored, base, branch: altered }]);
    for (const name of ['migrate', 'export', 'report'] as const)
      await expectNoSecret(name, paths.home, 1);
    const found = await search('verify', paths.home, ...PINS, '--write-baseline', '@known.json');
    expect(found).toMatchObject({ code: 1, secrets: [] });
  });

  it('Parquet holds none', async () => {
    const out = scratch();
    await exportArchive(home, { ...options, evidence, out, format: 'parquet' });
    const query = await database(out);
    const names = readJson(out, 'index.json').tables.map(({ name }: { name: string }) => name);
    const rows = [];
    for (const name of names) rows.push(await query(`from ${name}`));
    expect(JSON.stringify(rows)).toContain(voted);
    expect(secretsIn(JSON.stringify(rows))).toEqual([]);
  });
});

describe('from a migration that holds unpublished records', () => {
  it.each(['verify', 'export', 'report'] as const)('%s gives none', (name) =>
    expectNoSecret(name, privateFolder, 0),
  );

  it('check gives none, even if their files are damaged', async () => {
    const checked = (folder: string) =>
      search('check', folder, ...flags, ...REPORTS, '--write-baseline', '@known.json');
    expect(await checked(privateFolder)).toMatchObject({ code: 0, secrets: [], files: 3 });
    const damaged = copyOf(privateFolder);
    const [first, second] = [edited.slice(0, 16), censored.slice(0, 16)];
    alter(join(damaged, first, `${first}-v1.json`), (text) => `${text} `);
    alter(join(damaged, second, `${second}-originals.json`), (text) => text.slice(1));
    expect(await checked(damaged)).toMatchObject({ code: 1, secrets: [] });
  });

  it('a proof holds none, and none is made of them', async () => {
    const prove = (token: string) =>
      search('prove', privateFolder, token, '--file', 'index.md', '--out', '@proof.json');
    expect(await prove(voted)).toMatchObject({ code: 0, secrets: [], files: 1 });
    expect(await prove(edited)).toMatchObject({ code: 2, files: 0 });
  });

  it('no route of serve gives any', async () => {
    const replies = await everyReply(privateFolder, [voted, edited, censored.slice(0, 16)], author);
    expect([readingsOf(replies).includes('A plan'), secretsIn(replies)]).toEqual([true, []]);
  });

  it('its renewals name none of them, so a public migration may follow', async () => {
    const out = copyOf(privateFolder);
    await renew(out, options);
    expect(codesOf(await checkPath(out, options))).toEqual([]);
    expect(secretsIn(contentsOf(join(out, 'renewal')))).toEqual([]);
    await migrate({ out, overwrite: true, evidence });
    expect(secretsIn(contentsOf(out))).toEqual([]);
  });
});

it('lookup neither asks for any nor stores any', async () => {
  const { url, requests } = await serveMock(dcrdata(transactionsOf(server)));
  const sources = ['--network', 'simnet', '--dcrdata', url, '--no-blocks'];
  for (const input of [home, privateFolder]) {
    const found = await search('lookup', input, ...sources, '--evidence', '@out', '--report', '@r');
    expect(found).toMatchObject({ code: 0, secrets: [] });
    expect(contentsOf(found.folder)).toContain(server.tickets[3].id);
  }
  expect(secretsIn(JSON.stringify(requests))).toEqual([]);
});

describe('when they are asked for', () => {
  it.each(['report', 'convert'] as const)('%s refuses', async (name) => {
    const found = await search(name, home, ...PINS, ...OUTPUTS[name], '--include-unpublished');
    expect(found).toMatchObject({ code: 2, files: 0 });
    expect(found.stderr).toMatch(name === 'convert' ? /importer/ : /--include-unpublished/);
  });

  it.each([false, true])("export has a censored one's text only if that is: %s", async (asked) => {
    const out = join(scratch(), 'out');
    mkdirSync(out);
    const wanted = { includeUnpublished: true, includeCensored: asked };
    await exportArchive(asked ? home : privateFolder, { ...options, ...wanted, out });
    const text = readingsOf(contentsOf(out));
    expect(text).toContain(`${PRIVATE_MARK} second text`);
    expect(text).toContain(`${PRIVATE_MARK} reason`);
    expect(text.includes('second spam text')).toBe(asked);
  });
});
