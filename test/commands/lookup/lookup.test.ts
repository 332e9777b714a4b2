import * as fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { migrateArchive, verifyArchive } from '../../../src/index.js';
import { ballotLine, derive, git, LegacyServer, standardScenario } from '../../builder/index.js';
import { alter, copyOf, filesIn, hashesOf, readJson, scratch } from '../../support/folders.js';
import { cloneReal, describeRealData } from '../../support/real-data.js';
import { newFolder, setupOf, smallArchive } from './setup.js';
import { batchesIn, dcrd, dcrdata, LOGIN, politeiawww, serve } from '../../support/services.js';
import { itOnPosix } from '../../support/platform.js';

let small: ReturnType<typeof smallArchive>;
let whole: string;

async function sources({ chain, users, mined } = small) {
  const explorer = await serve(dcrdata(chain, undefined, mined));
  const site = await serve(politeiawww(users));
  return { explorer, site, urls: { dcrdata: explorer.url, politeia: site.url } };
}

beforeAll(() => {
  small = smallArchive();
  whole = copyOf(small.evidence);
  fs.writeFileSync(join(whole, 'missing.txt'), '');
  // dcrdata gives none.
  fs.rmSync(join(whole, 'headers'), { recursive: true });
});

it('collects all that verify needs for an archive with every oddity', async () => {
  const standard = setupOf(standardScenario().server);
  const explorer = await serve(dcrdata(standard.chain));
  const site = await serve(politeiawww(standard.users));
  const evidence = newFolder();
  await standard.run({ evidence, dcrdata: explorer.url, politeia: site.url });
  const require = ['voteSigner', 'anchorTransaction'] as const;
  const report = await verifyArchive(standard.archive, { ...standard.options, evidence, require });
  expect(report.ok).toBe(true);
  expect(report.checks.voteSigner.verified).toBe(report.counts.ballotLines);
  expect(readJson(evidence, 'users.json')).toEqual(standard.users);
});

describe('a second run', () => {
  it('asks for nothing and changes nothing', async () => {
    const { explorer, site, urls } = await sources();
    const evidence = copyOf(whole);
    const { tickets } = await small.run({ evidence, ...urls });
    expect(tickets).toEqual({ needed: 9, added: 0, missing: 0 });
    expect([...explorer.requests, ...site.requests]).toEqual([]);
    expect(hashesOf(evidence)).toEqual(hashesOf(whole));
  });

  it('goes on where a failing source stopped the first', async () => {
    const answer = dcrdata(small.chain);
    const failing = await serve((...r) =>
      batchesIn(failing.requests).length > 2 ? { status: 503 } : answer(...r),
    );
    const evidence = newFolder();
    const pace = { batchSize: 3, concurrency: 1, retries: 1 };
    await expect(small.run({ evidence, dcrdata: failing.url, ...pace })).rejects.toThrow(
      /HTTP 503.*What was found is kept/,
    );
    expect(filesIn(evidence)).not.toContain('missing.txt');

    const { explorer, urls } = await sources();
    await small.run({ evidence, ...urls });
    expect(batchesIn(explorer.requests).flat()).toHaveLength(11 - 6);
    expect(hashesOf(evidence)).toEqual(hashesOf(whole));
  });

  it('clears away what a killed run left', async () => {
    const evidence = newFolder();
    const staging = join(evidence, '.politeia-archive-lookup', 'staging');
    fs.mkdirSync(staging, { recursive: true });
    fs.writeFileSync(join(staging, 'evidence.json'), '{"formatV');
    await small.run({ evidence, ...(await sources()).urls });
    expect(hashesOf(evidence)).toEqual(hashesOf(whole));
  });

  it.each<[string, (text: string) => string, number, number]>([
    ['a line cut short', (text) => text.slice(0, -30), 1, 1],
    ['a changed byte', (text) => text.replace(/0\n/, '1\n'), 1, 1],
    ['a line of rubbish', (text) => `\0\xff?\n${text}`, 1, 0],
    ['no last newline', (text) => text.trimEnd(), 0, 0],
    ['repeated lines and CRLF', (text) => (text + text).replaceAll('\n', '\r\n'), 0, 0],
  ])('repairs %s', async (_, damage, damagedLines, asked) => {
    const { explorer, urls } = await sources();
    const evidence = copyOf(whole);
    alter(join(evidence, 'transactions', `${small.voters[0]!.id.slice(0, 2)}.txt`), damage);
    expect(await small.run({ evidence, ...urls })).toMatchObject({ damagedLines });
    expect(batchesIn(explorer.requests).flat()).toHaveLength(asked);
    expect(hashesOf(evidence)).toEqual(hashesOf(whole));
  });

  it('keeps what another selection needs', async () => {
    const { urls } = await sources();
    const evidence = newFolder();
    const one = (i: number) => small.run({ evidence, ...urls, tokens: [small.tokens[i]!] });
    expect((await one(0)).tickets).toEqual({ needed: 8, added: 8, missing: 0 });
    expect((await one(1)).tickets).toEqual({ needed: 9, added: 1, missing: 0 });
    await one(0);
    expect(hashesOf(evidence)).toEqual(hashesOf(whole));
  });
});

describe('the archive', () => {
  it("can be a bare clone, or one proposal's folder", async () => {
    const bare = join(scratch(), 'bare.git');
    git(scratch(), 'clone', '--quiet', '--bare', small.archive, bare);
    expect(await small.run({ evidence: newFolder() }, bare)).toMatchObject({
      tickets: { needed: 9 },
      anchors: { needed: 2 },
      unreadable: [],
    });
    const alone = join(scratch(), small.tokens[0]!);
    fs.cpSync(join(small.archive, small.tokens[0]!), alone, { recursive: true });
    expect(await small.run({ evidence: newFolder() }, alone)).toMatchObject({
      tickets: { needed: 8 },
      anchors: { needed: 0 },
      unreadable: [],
    });
  });

  it('is read past a damaged line, which is named', async () => {
    const archive = copyOf(small.archive);
    const path = small.server.journalPath(small.tokens[0]!, 'ballot');
    alter(join(archive, path), (text) => `rubbish\n${text}`);
    expect(await small.run({ evidence: newFolder() }, archive)).toMatchObject({
      tickets: { needed: 9 },
      unreadable: [{ code: 'journal.invalid', path, line: 1 }],
    });
  });

  it("stops the run when its journals are another network's", async () => {
    const evidence = newFolder();
    await expect(small.run({ evidence, network: 'hcash' })).rejects.toThrow('try --network');
    expect(filesIn(evidence)).toEqual([]);
  });

  it('is not asked for to the end of a source that knows none of it', async () => {
    const server = new LegacyServer();
    const token = server.propose({ name: 'Large', author: server.user('alice') });
    for (let i = 0; i < 3000; i++) {
      const vote = { token, ticket: derive('t', i).toString('hex'), votebit: '1', signature: '' };
      server.appendToJournal(token, 'ballot', ballotLine(vote, ''));
    }
    server.flush();
    const { url, requests } = await serve(dcrd(new Map()));
    await expect(
      setupOf(server).run({ evidence: newFolder(), rpc: url, ...LOGIN }),
    ).rejects.toThrow(/gave none of the first 2,0\d\d transactions; it may be on another network/);
    expect(requests.length).toBeLessThanOrEqual(10);
  });
});

describe('it refuses to write', () => {
  async function expectRefusal(evidence: string, watched: string, message: string, more = {}) {
    const before = hashesOf(watched);
    await expect(small.run({ evidence, ...more })).rejects.toThrow(message);
    expect(hashesOf(watched)).toEqual(before);
  }

  itOnPosix('inside the archive, even through a link', async () => {
    const link = join(scratch(), 'link');
    fs.symlinkSync(small.archive, link);
    for (const folder of [small.archive, link]) {
      await expectRefusal(join(folder, 'evidence'), small.archive, 'never written to');
    }
  });

  it.each([
    ['notes.txt', 'which lookup did not write'],
    ['users.json', 'which lookup did not write'],
    ['evidence.json', 'cannot use the evidence'],
  ])("into a folder that holds someone's %s", async (name, message) => {
    const folder = scratch();
    fs.writeFileSync(join(folder, name), '{}');
    await expectRefusal(folder, folder, message);
    expect(fs.readdirSync(folder)).toEqual([name]);
  });

  itOnPosix('through a link in the folder', async () => {
    const [evidence, target] = [copyOf(whole), scratch()];
    fs.rmSync(join(evidence, 'transactions'), { recursive: true });
    fs.symlinkSync(target, join(evidence, 'transactions'));
    await expectRefusal(evidence, target, 'did not write', (await sources()).urls);
  });

  itOnPosix('over a link to user ids that are not there now', async () => {
    const evidence = copyOf(whole);
    fs.rmSync(join(evidence, 'users.json'));
    fs.symlinkSync('nowhere', join(evidence, 'users.json'));
    await expect(small.run({ evidence })).rejects.toThrow('users.json: it is a symbolic link');
    expect(fs.readlinkSync(join(evidence, 'users.json'))).toBe('nowhere');
  });

  it("into another network's evidence, or a later format's", async () => {
    const evidence = copyOf(whole);
    await expectRefusal(evidence, evidence, 'is for simnet, not mainnet', { network: 'mainnet' });
    alter(join(evidence, 'evidence.json'), (text) => text.replace('2', '3'));
    await expectRefusal(evidence, evidence, 'this release reads versions 1 and 2');
  });

  it('over user ids that it cannot read', async () => {
    const evidence = copyOf(whole);
    alter(join(evidence, 'users.json'), (text) => text.slice(0, -9));
    await expectRefusal(evidence, evidence, 'users.json');
  });

  it("into a migration's own evidence", async () => {
    const out = newFolder();
    await migrateArchive(small.archive, { ...small.options, evidence: whole, out });
    await expectRefusal(join(out, 'evidence'), out, 'is part of a migration');
  });
});

it.each([
  [{ batchSize: 0 }, '--batch-size must be'],
  [{ concurrency: 1.5 }, '--concurrency must be'],
  [{ retries: NaN }, '--retries must be'],
  [{ timeoutMs: 0 }, '--timeout must be'],
  [{ rpcUser: 'me' }, 'need --rpc'],
  [{ politeiaCert: 'x' }, 'needs --politeia'],
  [{ rpc: 'host.invalid', rpcUser: 'me' }, 'set POLITEIA_RPC_PASSWORD'],
  [{ rpc: 'host.invalid', rpcPassword: 'x' }, 'needs --rpc-user'],
  [{ rpc: 'http://host.invalid', rpcCert: 'x' }, 'is not https'],
])('refuses %j before it does anything', async (options, message) => {
  const evidence = newFolder();
  await expect(small.run({ evidence, ...options })).rejects.toThrow(message);
  expect(fs.existsSync(evidence)).toBe(false);
});

describeRealData('the testnet archive', () => {
  it('needs the tickets and anchor transactions that its files name', async () => {
    const [archive, evidence] = [cloneReal('testnet3'), newFolder()];
    await small.run({ evidence, network: 'testnet3' }, archive);
    const named = (kind: string, pattern: string) =>
      git(archive, 'grep', '-ohE', `${pattern}[0-9a-f]{64}`)
        .trim()
        .split('\n')
        .map((match) => `${kind} ${match.slice(-64)}`);
    const expected = [
      ...named('anchor', 'anchored in TX '),
      ...named('ticket', '"ticket":"'),
      ...named('user', '"(publickey|adminpubkey)":"'),
    ];
    const listed = fs.readFileSync(join(evidence, 'missing.txt'), 'utf8').trim().split('\n');
    expect(listed.sort()).toEqual([...new Set(expected)].sort());
  });
});
