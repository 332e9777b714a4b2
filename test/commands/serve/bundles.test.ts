/** The bundles that politeiagui's download links put together from politeiawww's replies. */
import { join } from 'node:path';
import { ed25519 } from '@noble/curves/ed25519.js';
import { expect, it } from 'vitest';
import { migrateArchive, type CheckOptions } from '../../../src/index.js';
import { LegacyServer } from '../../builder/index.js';
import { readJson, scratch } from '../../support/folders.js';
import { CHALLENGE, checked, serve, verifiedIn } from '../../support/migrations.js';
import { dataPath, describeRealData } from '../../support/real-data.js';
import { written } from '../../support/scenario.js';

async function migrated(archive: string, options: object): Promise<string> {
  const out = join(scratch(), 'out');
  await migrateArchive(archive, { jobs: 1, ...options, out });
  return out;
}

async function bundlesOf({ ask, post }: Awaited<ReturnType<typeof serve>>, token: string) {
  const www = async (route: string) => (await post(`/api/${route}`, { token })).body;
  const serverpublickey = (await ask('/api/v1/version')).body.pubkey;
  const { auths, vote } = await www('ticketvote/v1/details');
  return {
    comments: { ...(await www('comments/v1/comments')), serverpublickey },
    votes: { auths, details: vote, ...(await www('ticketvote/v1/results')), serverpublickey },
  };
}

/** Each bundle passes, and verifies just what the folder's own file of that kind does. */
async function expectBundlesToVerify(out: string, tokens: string[], pins: CheckOptions) {
  const server = await serve(out);
  let receipts = 0;
  for (const token of tokens.map((legacy) => legacy.slice(0, 16))) {
    for (const [kind, bundle] of Object.entries(await bundlesOf(server, token))) {
      const stored = readJson(out, token, `${token}-${kind}.json`);
      if (stored[kind].length === 0) continue;
      const [result, ofStored] = [await checked(bundle, pins), await checked(stored, pins)];
      expect([result.ok, result.checks], `${token} ${kind}`).toEqual([true, ofStored.checks]);
      receipts += result.checks.receipt.verified;
    }
  }
  return receipts;
}

const old = new LegacyServer();
const author = old.user('alice');
const token = old.propose({ name: 'A plan', author });
for (const parent of ['0', '1', '', '99', 'nobody'])
  old.comment(token, author, `Re ${parent}`, parent);
old.censor(token, '2', 'Spam');
const eligible = old.buyTickets(2);
old.authorize(token, { action: null });
old.startVote(token, { eligible });
for (const ticket of eligible) old.vote(token, ticket, 'yes');
old.hour();
const { archive, options } = written(old);
const out = await migrated(archive, options);
const server = await serve(out);

it('verify, with odd parent ids and an authorization that signs no action', async () => {
  const { comments, votes } = await bundlesOf(server, token);
  expect(votes.auths[0].legacyunsignedaction).toBe(true);
  expect(verifiedIn(await checked(comments, options))).toEqual({
    comment: 4,
    censor: 1,
    receipt: 5,
  });
  expect(await expectBundlesToVerify(out, [token], options)).toBe(8);
});

it('fail when they are altered, or another key is pinned', async () => {
  const { comments } = await bundlesOf(server, token);
  const altered = JSON.stringify(comments).replace('nobodyRe', 'Re');
  expect((await checked(altered, options)).ok).toBe(false);
  expect((await checked(comments, { ...options, serverKey: server.publicKey })).ok).toBe(false);
});

it("leave the challenge to serve's own key", async () => {
  const { publickey, response } = (await server.post('/v1/identity/')).body;
  expect([publickey, (await server.ask('/v1/version')).body.pubkey]).toEqual([
    server.publicKey,
    old.identity.publicKey,
  ]);
  const [signature, challenge, key] = [response, CHALLENGE, publickey].map((hex) =>
    Buffer.from(hex, 'hex'),
  );
  expect(ed25519.verify(signature, challenge, key)).toBe(true);
});

it('name no key where the folder knows none, and verify once it is pinned', async () => {
  const keyless = await serve(await migrated(archive, { network: 'simnet' }));
  const { comments } = await bundlesOf(keyless, token);
  expect(comments.serverpublickey).toBe('');
  expect(await checked(comments, { network: 'simnet' })).toMatchObject({
    ok: true,
    checks: { receipt: { verified: 0, failed: 0, unverifiable: 5 } },
  });
  expect(verifiedIn(await checked(comments, options)).receipt).toBe(5);
});

describeRealData('of real proposals', () => {
  it("verify under mainnet's built-in key", async () => {
    const folder = await migrated(dataPath('mainnet', 'one-proposal'), {});
    const tokens = Object.keys(readJson(folder, 'manifest.json').tokens);
    expect(await expectBundlesToVerify(folder, tokens, {})).toBeGreaterThan(0);
  });
});
