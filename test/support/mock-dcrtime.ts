/** A dcrtime on loopback, with upstream's routes, codes and three stages. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { afterThisFile } from './clean-up.js';
import {
  anchorTransaction,
  derive,
  merkleBranch,
  merkleRoot,
  type Transaction,
} from '../builder/index.js';

const ZERO = '0'.repeat(64);

type Flush = { digests: string[]; transaction: Transaction; time: number };

export class MockDcrtime {
  url = '';
  /** Every digest that was sent for a timestamp, repeats included. */
  readonly received: string[] = [];
  readonly flushes: Flush[] = [];
  firstTime = 1_790_000_000;
  /** Rewrites the text of each reply. */
  distort = (reply: string): string => reply;
  onRequest = async (): Promise<unknown> => undefined;
  private open: string[] = [];

  static async start(): Promise<MockDcrtime> {
    const mock = new MockDcrtime();
    const server = createServer(async (request, response) => {
      const { id, digests, ...unknown } = (await json(request)) as {
        id: string;
        digests: string[];
      };
      await mock.onRequest();
      const route = request.url ?? '';
      const reply = Object.keys(unknown).length === 0 && mock.answer(route, digests);
      response.statusCode = reply ? 200 : 400;
      response.end(mock.distort(JSON.stringify(reply ? { id, ...reply } : { error: 'refused' })));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    afterThisFile(() => server.close());
    mock.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    return mock;
  }

  /** Puts the open digests, and a stranger's, in a transaction that has no confirmations yet. */
  flush(): void {
    const digests = [...this.open, derive('stranger', this.flushes.length).toString('hex')];
    const transaction = anchorTransaction(merkleRoot(digests), derive('funding'));
    this.flushes.push({ digests, transaction, time: 0 });
    this.open = [];
  }

  confirm(): void {
    if (this.open.length > 0) this.flush();
    this.flushes.forEach((flush, i) => (flush.time = this.firstTime + i * 3600));
  }

  private answer(route: string, digests: string[]): object | undefined {
    if (route === '/v2/verify/batch')
      return { digests: digests.map((digest) => this.stateOf(digest)) };
    if (route !== '/v2/timestamp/batch') return undefined;
    this.received.push(...digests);
    const results = digests.map((digest) => (this.stateOf(digest).result === 1 ? 2 : 1));
    this.open.push(...digests.filter((_, i) => results[i] === 1));
    return { digests, results };
  }

  private stateOf(digest: string) {
    const flush = this.flushes.find(({ digests }) => digests.includes(digest));
    return {
      digest,
      result: flush || this.open.includes(digest) ? 1 : 3,
      chaininformation: {
        chaintimestamp: flush?.time ?? 0,
        transaction: flush?.transaction.txid ?? ZERO,
        merkleroot: flush ? merkleRoot(flush.digests) : ZERO,
        merklepath: flush
          ? merkleBranch(flush.digests, digest)
          : { NumLeaves: 0, Hashes: null, Flags: null },
      },
    };
  }
}
