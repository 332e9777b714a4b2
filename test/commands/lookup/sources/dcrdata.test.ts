/** dcrdata answers 422 alike to an unknown id and, while its node is down, to everything. */
import { describe, expect, it, onTestFinished } from 'vitest';
import { Dcrdata } from '../../../../src/commands/lookup/sources/dcrdata.js';
import { parseEndpoint } from '../../../../src/io/endpoint.js';
import { HttpClient } from '../../../../src/io/http.js';
import { LegacyServer } from '../../../builder/index.js';
import { dcrdata, LOGIN, serve, type Handler } from '../../../support/services.js';
import { newFolder, setupOf } from '../setup.js';

const server = new LegacyServer();
const token = server.propose({ name: 'Plan', author: server.user('alice') });
const [model] = server.buyTickets(1);
const line = server.signedBallotLine(token, model.id, '2', model);
// Only the ids matter here, so most tickets are made up, and no source knows them.
const madeUp = Array.from({ length: 300 }, (_, i) =>
  (i * 211).toString(16).padStart(4, '0').repeat(16),
);
for (const id of [...server.buyTickets(40).map((ticket) => ticket.id), ...madeUp]) {
  server.appendToJournal(token, 'ballot', line.replace(model.id, id));
}
server.hour();
const { run, chain } = setupOf(server, { git: false });
const DOWN = { status: 422, body: 'Unprocessable Entity\n' };
const postsDown: Handler = ({ method }) => (method === 'POST' ? DOWN : { status: 404 });

describe('an outage', async () => {
  it.each<[string, Handler]>([
    ['of every route', () => DOWN],
    ['of transactions alone', postsDown],
  ])('%s ends a first and a resumed run within a few dozen requests', async (_, handler) => {
    const evidence = newFolder();
    for (const resumed of [false, true]) {
      if (resumed) await run({ evidence, dcrdata: (await serve(dcrdata(chain))).url });
      const { url, requests } = await serve(handler);
      await expect(run({ evidence, dcrdata: url })).rejects.toThrow(/its node may be down/);
      expect(requests.length).toBeLessThan(80);
    }
  });

  it('that begins during a run ends it too', async () => {
    let answered = 0;
    const { url, requests } = await serve((request, raw) =>
      answered++ < 60 ? dcrdata(chain)(request, raw) : DOWN,
    );
    await expect(run({ evidence: newFolder(), dcrdata: url })).rejects.toThrow(
      /its node may be down/,
    );
    expect(requests.length).toBeLessThan(60 + 48);
  });

  it('is not suspected of a source that lacks many', async () => {
    const { tickets } = await run({
      evidence: newFolder(),
      dcrdata: (await serve(dcrdata(chain))).url,
    });
    expect(tickets).toEqual({ needed: 340, added: 40, missing: 300 });
  });
});

describe('a working dcrdata that has given nothing yet', () => {
  const known = [...chain.keys()];

  async function countFound(batches: string[][], handler: Handler): Promise<number> {
    const client = new HttpClient(parseEndpoint((await serve(handler)).url, '--dcrdata'), {});
    onTestFinished(() => client.close());
    const [source, found] = [new Dcrdata(client), [] as string[]];
    await Promise.all(batches.map((ids) => source.fetch(ids, (id) => found.push(id))));
    return found.length;
  }

  it('is not called down because many batches are refused at once', async () => {
    // Halving each batch down to its first id takes five refusals, which all come before any answer.
    const batches = madeUp.slice(0, 8).map((id) => [id, ...known.slice(0, 15)]);
    const waiting: (() => void)[] = [];
    const inStep: Handler = async (request, raw) => {
      if (request.method === 'POST' && waiting.length < 5 * batches.length) {
        await new Promise<void>((resolve) => {
          if (waiting.push(resolve) % batches.length === 0) waiting.forEach((go) => go());
        });
      }
      return dcrdata(chain)(request, raw);
    };
    expect(await countFound(batches, inStep)).toBe(8 * 15);
  });

  it('is not called down while it gives block 0', async () => {
    const withHeader: Handler = (request, raw) =>
      request.url === '/api/block/0/header/raw'
        ? { body: { hex: '00'.repeat(180) } }
        : dcrdata(chain)(request, raw);
    expect(await countFound([[...madeUp.slice(0, 40), ...known]], withHeader)).toBe(known.length);
  });
});

it('refuses a node and an explorer of another network at once', async () => {
  const mainnet = '298e5cc3d985bfe7f81dc135f360abe089edd4396b86d2de66b0cef42b21d980';
  const node = await serve(() => ({ body: { id: 0, result: mainnet } }));
  await expect(run({ evidence: newFolder(), rpc: node.url, ...LOGIN })).rejects.toThrow(
    'is on mainnet, not on simnet',
  );
  const explorer = await serve(() => ({ body: { hex: '00'.repeat(180) } }));
  await expect(run({ evidence: newFolder(), dcrdata: explorer.url })).rejects.toThrow(
    'is on another network',
  );
  expect([node.requests.length, explorer.requests.length]).toEqual([1, 1]);
});
