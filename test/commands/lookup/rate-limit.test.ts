/** Time runs 100 times as fast here, for the server and the client. test/io/throttle.test.ts has real rates. */
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { hashesOf } from '../../support/folders.js';
import {
  batchesIn,
  behindNginx,
  dcrdata,
  serve,
  TOO_MANY_REQUESTS,
} from '../../support/services.js';
import { newFolder, smallArchive } from './setup.js';

const small = smallArchive({ git: false });
const explorer = dcrdata(small.chain, undefined, small.mined);
const transactionsIn = (folder: string) => hashesOf(join(folder, 'transactions'));

it.each([1, 4, 32])('completes behind a rate limit, %i at once', async (concurrency) => {
  const { url } = await serve(behindNginx(explorer, 300, 0));
  const evidence = newFolder();
  const pace = { concurrency, batchSize: 1, retries: 0, backoffMs: 5 };
  const { blocks } = await small.run({ evidence, dcrdata: url, ...pace });
  expect(transactionsIn(evidence)).toEqual(transactionsIn(small.evidence));
  expect(blocks).toMatchObject({ added: 2, missing: 0 });
});

it('ends when a server refuses for ever, and keeps all that it gave', async () => {
  let allowed = 6;
  const { url } = await serve((request, raw) =>
    request.method === 'GET' || allowed-- > 0 ? explorer(request, raw) : TOO_MANY_REQUESTS,
  );
  const evidence = newFolder();
  const pace = { concurrency: 32, batchSize: 1, backoffMs: 0.1 };
  await expect(small.run({ evidence, dcrdata: url, ...pace })).rejects.toThrow(
    /still answers HTTP 429 .*; run again later\. What was found is kept/,
  );

  const later = await serve(explorer);
  await small.run({ evidence, dcrdata: later.url });
  expect(batchesIn(later.requests).flat()).toHaveLength(11 - 6);
  expect(transactionsIn(evidence)).toEqual(transactionsIn(small.evidence));
});
