import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { Dcrdata } from '../../../src/commands/lookup/sources/dcrdata.js';
import { parseEndpoint } from '../../../src/io/endpoint.js';
import { HttpClient } from '../../../src/io/http.js';
import { makeTransaction } from '../../builder/index.js';
import { hashesOf, readJson, scratch } from '../../support/folders.js';
import { newFolder, smallArchive } from './setup.js';
import { batchesIn, dcrd, dcrdata, dcrwallet, LOGIN } from '../../support/services.js';
import { politeiawww, serve, trimmed } from '../../support/services.js';

let small: ReturnType<typeof smallArchive>;
beforeAll(() => void (small = smallArchive({ git: false })));

const transactionsIn = (folder: string) => hashesOf(join(folder, 'transactions'));
const without = (...ids: string[]) => new Map([...small.chain].filter(([id]) => !ids.includes(id)));

/** Without those for the network and for blocks. */
const askingForBytes = (requests: { body: string }[]) =>
  requests.filter(({ body }) => body.includes('",0]'));

async function expectWhole(options: object): Promise<void> {
  const evidence = newFolder();
  expect(await small.run({ evidence, ...options })).toMatchObject({
    tickets: { needed: 9, added: 9, missing: 0 },
    anchors: { needed: 2, added: 2, missing: 0 },
    falseAnswers: [],
  });
  expect(transactionsIn(evidence)).toEqual(transactionsIn(small.evidence));
}

describe('dcrdata', () => {
  it.each(['', '/', '/api', '/api/'])('is asked once for each id, at URL%s', async (path) => {
    const { url, requests } = await serve(dcrdata(small.chain));
    await expectWhole({ dcrdata: url + path, batchSize: 4, concurrency: 1 });
    expect(batchesIn(requests)).toHaveLength(3);
    expect(batchesIn(requests).flat().sort()).toEqual([...small.chain.keys()].sort());
  });

  it('has no more requests under way than is allowed', async () => {
    let [now, most] = [0, 0];
    const answer = dcrdata(small.chain);
    const { url } = await serve(async (...request) => {
      if (request[0].method === 'GET') return answer(...request);
      most = Math.max(most, ++now);
      while (most < 3) await sleep(1);
      await sleep(5);
      now--;
      return answer(...request);
    });
    await expectWhole({ dcrdata: url, batchSize: 1, concurrency: 3 });
    expect(most).toBe(3);
  });

  it('has a batch split that one unknown id spoils, and the id listed', async () => {
    const [ticket, anchor] = [small.voters[3]!.id, [...small.chain.keys()].at(-1)!];
    const { url } = await serve(dcrdata(without(ticket, anchor)));
    const evidence = newFolder();
    const { tickets, anchors } = await small.run({ evidence, dcrdata: url });
    expect([tickets.added, tickets.missing, anchors.added, anchors.missing]).toEqual([8, 1, 1, 1]);
    expect(readFileSync(join(evidence, 'missing.txt'), 'utf8')).toMatch(
      new RegExp(`^anchor ${anchor}\nticket ${ticket}\nblock \\w{64}\n(user \\w{64}\n){3}$`),
    );
  });

  it('has a batch split that a proxy finds too large', async () => {
    const answer = dcrdata(small.chain);
    const { url } = await serve((r, raw) =>
      r.body.length > 300 ? { status: 413 } : answer(r, raw),
    );
    await expectWhole({ dcrdata: url });
  });

  it('is asked for the bytes when its decoded form does not give the id', async () => {
    const { url } = await serve(dcrdata(small.chain, (tx) => ({ ...trimmed(tx), expiry: 1 })));
    await expectWhole({ dcrdata: url });
  });

  it('gives every amount exactly, though it writes coins in floating point', async () => {
    const amounts = fc.sample(fc.integer({ min: 0, max: 21e14 }), { numRuns: 2000, seed: 1 });
    const outputs = [...amounts, 1, 29, 21e14 - 1].map((atoms) => ({ atoms, script: '51' }));
    const tx = makeTransaction([{ hash: Buffer.alloc(32, 1), atoms: 1 }], outputs);
    const { url, requests } = await serve(dcrdata(new Map([[tx.txid, tx]])));
    const http = new HttpClient(parseEndpoint(url, ''));
    const answers: unknown[] = [];
    await new Dcrdata(http).fetch([tx.txid], (_, answer) => answers.push(answer));
    await http.close();
    expect(answers).toMatchObject([{ id: tx.txid }]);
    expect(requests).toHaveLength(1);
  });

  it.each([{ body: '<!doctype html>' }, { status: 404 }, { body: { error: 1 } }])(
    'is not taken for another service: %j',
    async (response) => {
      const { url } = await serve(() => response);
      const lookup = small.run({ evidence: newFolder(), dcrdata: url });
      await expect(lookup).rejects.toThrow(`${url}: it answered HTTP`);
    },
  );
});

describe('a source that lies', () => {
  it.each(['dcrdata', 'rpc'])('gets nothing into the folder: %s', async (kind) => {
    const [victim, other] = [small.voters[0]!, small.voters[1]!];
    const forged = new Map(small.chain).set(victim.id, { ...other.transaction, txid: victim.id });
    const { url } = await serve(kind === 'rpc' ? dcrd(forged) : dcrdata(forged));
    const evidence = newFolder();
    const lookup = await small.run({ evidence, [kind]: url, ...(kind === 'rpc' && LOGIN) });
    const example = `for ${victim.id}, the transaction hashes to ${other.id}`;
    expect(lookup.falseAnswers).toEqual([{ source: url, count: 1, example }]);
    expect(lookup.tickets).toMatchObject({ added: 8, missing: 1 });
  });
});

describe('JSON-RPC', () => {
  it('sends dcrd batches', async () => {
    const { url, requests } = await serve(dcrd(small.chain));
    await expectWhole({ rpc: url, ...LOGIN });
    expect(askingForBytes(requests)).toHaveLength(1);
  });

  it('asks a wallet one by one', async () => {
    const { url, requests } = await serve(dcrwallet(new Map(), small.chain));
    await expectWhole({ rpc: url, ...LOGIN });
    expect(askingForBytes(requests)).toHaveLength(1 + 11);
  });

  it.each(['spv', undefined] as const)(
    "takes a wallet's own transactions when its node is %s, and the rest from dcrdata",
    async (node) => {
      const foreign = small.voters.slice(2).map(({ id }) => id);
      const wallet = await serve(dcrwallet(without(...foreign), node));
      const explorer = await serve(dcrdata(small.chain));
      const notices: string[] = [];
      const onNotice = (notice: string) => notices.push(notice);
      await expectWhole({ rpc: wallet.url, ...LOGIN, dcrdata: explorer.url, onNotice });
      expect(batchesIn(explorer.requests).flat().sort()).toEqual(foreign.sort());
      expect(notices).toEqual([
        expect.stringContaining("only the wallet's own transactions"),
        expect.stringContaining('without the headers of a node'),
      ]);
    },
  );

  it('lists what dcrd does not know', async () => {
    const { url } = await serve(dcrd(without(small.voters[0]!.id)));
    const lookup = await small.run({ evidence: newFolder(), rpc: url, ...LOGIN });
    expect(lookup).toMatchObject({ tickets: { missing: 1 }, falseAnswers: [] });
  });

  it('does not take a missing index for missing tickets', async () => {
    const { url } = await serve(dcrd(undefined));
    const lookup = small.run({ evidence: newFolder(), rpc: url, ...LOGIN });
    await expect(lookup).rejects.toThrow(/error -32603 .*dcrd needs --txindex/);
  });

  it.each([[[]], [{}], [[{ id: 0, result: null, error: null }]]])(
    'does not take the reply %j for missing tickets',
    async (body) => {
      const { url } = await serve(() => ({ body }));
      const lookup = small.run({ evidence: newFolder(), rpc: url });
      await expect(lookup).rejects.toMatchObject({ code: 'remote' });
    },
  );

  it('does not repeat a login that was refused', async () => {
    const { url, requests } = await serve(dcrd(small.chain));
    const lookup = small.run({ evidence: newFolder(), rpc: url, ...LOGIN, rpcPassword: 'wrong' });
    await expect(lookup).rejects.toThrow('it refused the login');
    expect(requests).toHaveLength(1);
  });

  it('takes the password from a file as Windows saves it, or from the URL', async () => {
    const { url, host } = await serve(dcrd(small.chain));
    const rpcPasswordFile = join(scratch(), 'password');
    writeFileSync(rpcPasswordFile, `\ufeff${LOGIN.rpcPassword}\r\n`, 'utf16le');
    await expectWhole({ rpc: url, ...LOGIN, rpcPassword: 'overridden', rpcPasswordFile });
    const login = `${LOGIN.rpcUser}:${encodeURIComponent(LOGIN.rpcPassword)}`;
    await expectWhole({ rpc: `http://${login}@${host}` });
  });
});

describe('a Politeia site', () => {
  it.each([
    ['', ''],
    ['/api', ''],
    ['/api', '/api'],
  ])('that serves at "%s" is found from URL%s', async (prefix, path) => {
    const [unknown, ...known] = Object.entries(small.users);
    const { url, requests } = await serve(politeiawww(Object.fromEntries(known), prefix));
    const evidence = newFolder();
    const { users } = await small.run({ evidence, politeia: url + path });
    expect(users).toEqual({ needed: 3, added: 2, missing: 1 });
    expect(readJson(evidence, 'users.json')).toEqual(Object.fromEntries(known));

    requests.length = 0;
    await small.run({ evidence, politeia: url + prefix });
    expect(requests.map((r) => r.url)).toEqual([`${prefix}/v1/users?publickey=${unknown![0]}`]);
  });

  const user = { id: '00000000-0000-4000-8000-000000000001' };
  it.each([
    [{ status: 401, body: { errorcode: 29 } }, 'only after a login'],
    [{ body: { totalmatches: 2, users: [user, user] } }, 'several users'],
    [{ body: { totalmatches: 1, users: [{ id: 'no uuid' }] } }, 'it answered HTTP 200'],
    [{ status: 404 }, 'it answered HTTP 404'],
  ])('stops the run with %j', async (response, message) => {
    const { url } = await serve(() => response);
    await expect(small.run({ evidence: newFolder(), politeia: url })).rejects.toThrow(message);
  });
});
