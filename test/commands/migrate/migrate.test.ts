import { createHash, createPublicKey, verify } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive } from '../../../src/index.js';
import { CENSORED_TEXT, merkleRoot } from '../../builder/index.js';
import { cli } from '../../support/cli.js';
import { alter, copyOf, filesIn, hashesOf, readJson, scratch } from '../../support/folders.js';
import { codesOf, standardArchive } from '../../support/scenario.js';

const built = standardArchive();
const { archive, evidence, identity, options, flags, tokens, truth, server } = built;

async function migrated(more = {}, from = archive) {
  const out = join(scratch(), 'out');
  const migration = await migrateArchive(from, { ...options, out, ...more });
  const pathOf = (token: string, part: string) =>
    join(out, token.slice(0, 16), `${token.slice(0, 16)}-${part}.json`);
  return {
    out,
    ...migration,
    pathOf,
    bundle: (token: string, part: string) => readJson(pathOf(token, part)),
  };
}

function signs(publicKey: string, message: string, signature: string): boolean {
  const x = Buffer.from(publicKey, 'hex').toString('base64url');
  const key = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } });
  return verify(null, Buffer.from(message), key, Buffer.from(signature, 'hex'));
}

describe('a migration', async () => {
  const { out, bundle, pathOf } = await migrated();

  it("keeps every version's files and streams, so that the author's signature still holds", () => {
    for (const { token, versions } of Object.values(truth.proposals)) {
      for (let version = 1; version <= versions; version++) {
        const { record, serverpublickey } = bundle(token, `v${version}`);
        const folder = join(archive, token, String(version));
        expect(serverpublickey).toBe(truth.serverKey);
        expect(record).toMatchObject({ version, state: 2, legacytoken: token });
        expect(record.censorshiprecord).toEqual({
          token: token.slice(0, 16),
          merkle: merkleRoot(record.files.map((f) => f.digest)),
          signature: '',
        });
        expect(record.files.map((f) => f.name).sort()).toEqual(filesIn(join(folder, 'payload')));
        for (const { name, payload } of record.files) {
          expect(payload).toBe(readFileSync(join(folder, 'payload', name), 'base64'));
        }
        const legacy = record.metadata.filter(({ pluginid }) => pluginid === 'legacy');
        const streams = filesIn(folder).filter((name) => /^(?!15)\d\d\.metadata/.test(name));
        expect(legacy.map((s) => s.payload)).toEqual(
          streams.map((name) => readFileSync(join(folder, name), 'utf8')),
        );
        const user = JSON.parse(record.metadata[0].payload);
        expect(signs(user.publickey, record.censorshiprecord.merkle, user.signature)).toBe(true);
        expect(user.userid).toMatch(/^[0-9a-f]{8}-[0-9a-f]{4}-5/);
      }
    }
  });

  it("gives status changes in tstore's numbers", () => {
    const { record } = bundle(tokens.abandoned, 'v1');
    const changes = JSON.parse(`[${record.metadata[1].payload.replace('}{', '},{')}]`);
    expect(record.status).toBe(4);
    expect(changes).toMatchObject([
      { token: tokens.abandoned, version: 1, status: 2, signature: '' },
      { status: 4, reason: expect.any(String), signature: expect.stringMatching(/^\w{128}$/) },
    ]);
  });

  it('gives each vote once, with its address and the time of its commit', () => {
    for (const { token, vote, authorizations } of Object.values(truth.proposals)) {
      const { votes, auths, details } = bundle(token, 'votes');
      expect(Object.fromEntries(votes.map((v) => [v.ticket, v.timestamp]))).toEqual(
        vote?.times ?? {},
      );
      expect(votes).toHaveLength(vote?.votes ?? 0);
      for (const cast of votes)
        expect(cast).toMatchObject({ token, address: truth.addresses[cast.ticket] });
      expect(auths).toMatchObject(
        authorizations.map(({ version, action }) => ({ version, action: action ?? 'authorize' })),
      );
      expect(details?.eligibletickets.length).toBe(vote?.eligible);
    }
  });

  it('keeps 64-bit masks and bits exact', () => {
    const mask = /"mask":\d{17,}/.exec(server.read(`${tokens.wideBits}/1/14.metadata.txt`))![0];
    expect(readFileSync(pathOf(tokens.wideBits, 'votes'), 'utf8')).toContain(`${mask},`);
  });

  it('replays likes, and puts an orphan at the top with its signed parent kept', () => {
    const { comments } = bundle(tokens.discussed, 'comments');
    for (const [id, { up, down }] of Object.entries(
      truth.proposals[tokens.discussed].scoresByKey,
    )) {
      const comment = comments[Number(id) - 1];
      if (!comment.deleted) expect(comment).toMatchObject({ upvotes: up, downvotes: down });
    }
    expect(comments.slice(5, 7)).toMatchObject([
      { parentid: 0, legacyparentid: '99' },
      { parentid: 0, legacyparentid: 'abc' },
    ]);
    expect(bundle(tokens.discussed, 'comment-votes').votes).toHaveLength(
      truth.proposals[tokens.discussed].likes,
    );
  });

  it('keeps censored text only in the verbatim journal, unless asked', async () => {
    const holders = (folder: string) =>
      filesIn(folder).filter((path) =>
        readFileSync(join(folder, path), 'utf8').includes(CENSORED_TEXT),
      );
    expect(holders(out)).toEqual([expect.stringContaining('/blobs/')]);
    expect(bundle(tokens.discussed, 'comments').comments[7]).toMatchObject({
      deleted: true,
      comment: '',
      version: 0,
      publickey: server.admin.publicKey,
    });
    const included = await migrated({ includeCensored: true });
    expect(included.bundle(tokens.discussed, 'comments').comments[7]).toMatchObject({
      deleted: true,
      comment: CENSORED_TEXT,
    });
    expect(codesOf(await checkPath(included.out, options))).toEqual([]);
  });

  it('chains each timestamp from its data to a confirmed transaction, or says it has none', () => {
    const { recordmetadata, metadata, files } = bundle(tokens.edited, 'v3-timestamps');
    expect(Object.keys(metadata.legacy)).toEqual(['0', '2', '7', '13', '14', '15']);
    for (const stamp of [
      recordmetadata,
      ...Object.values(metadata.legacy),
      ...Object.values(files),
    ]) {
      expect(stamp.digest).toBe(createHash('sha256').update(stamp.data).digest('hex'));
      expect(stamp.proofs.map(({ type }) => type)).toEqual(['git', 'dcrtime', 'dcrtime']);
      expect([...stamp.proofs.map((p) => p.digest), stamp.merkleroot]).toEqual([
        stamp.digest,
        ...stamp.proofs.map((p) => p.merkleroot),
      ]);
      expect(JSON.parse(server.read(`anchors/${stamp.proofs[2].digest}`)).transaction).toBe(
        stamp.txid,
      );
    }
    const none = { txid: '', merkleroot: '', proofs: [] };
    expect(metadata.usermd['1']).toMatchObject(none);
    expect(bundle(tokens.unconfirmed, 'v1-timestamps').files['index.md']).toMatchObject(none);
  });

  it('lists every file in the manifest, with its hash', () => {
    const { 'manifest.json': manifest, ...others } = hashesOf(out);
    expect(manifest).toBeDefined();
    expect(readJson(out, 'manifest.json')).toMatchObject({
      formatVersion: 1,
      source: { commit: truth.head },
      userIds: { lookedUp: 0 },
    });
    expect(readJson(out, 'manifest.json').files).toEqual(others);
  });

  it.each([
    ['portable', '2'],
    ['native', '2'],
    ['portable', '1'],
  ])('has the same bytes with --crypto %s --jobs %s', async (crypto, jobs) => {
    const other = join(scratch(), 'out');
    const env = { TZ: 'Asia/Kathmandu', LC_ALL: 'tr_TR.UTF-8' };
    const run = await cli(
      ['migrate', archive, ...flags, '--out', other, '--crypto', crypto, '--jobs', jobs],
      { env },
    );
    expect(run.code).toBe(0);
    expect(run.stderr.includes('portable engine')).toBe(crypto === 'portable');
    expect(hashesOf(other)).toEqual(hashesOf(out));
  });
});

describe('the options of migrate', () => {
  it('--identity signs the censorship records, and check trusts that key only when pinned', async () => {
    const { out, bundle } = await migrated({ identity });
    const { token, merkle, signature } = bundle(tokens.quiet, 'v1').record.censorshiprecord;
    expect(signs(truth.serverKey, merkle + token, signature)).toBe(true);

    const { versions } = truth.counts;
    const unpinned = { ...options, serverKey: undefined };
    expect((await checkPath(out, options)).checks.censorshipRecord?.verified).toBe(versions);
    expect(
      (await checkPath(out, { ...unpinned, identity })).checks.censorshipRecord?.verified,
    ).toBe(versions);
    const { ok, checks } = await checkPath(out, unpinned);
    expect([ok, checks.censorshipRecord?.verified, checks.receipt?.verified]).toEqual([true, 0, 0]);
    expect(codesOf(await checkPath(out, { ...options, identity: server.admin.publicKey }))).toEqual(
      ['output.keyMismatch'],
    );
  });

  it('--evidence gives real user ids, and scores by user', async () => {
    const { bundle } = await migrated({ evidence });
    const twice = bundle(tokens.discussed, 'comments').comments[3];
    expect(twice).toMatchObject({ userid: server.user('bob').userId, upvotes: 0 });
  });

  it('--token writes one proposal that check accepts, and says what it could not repeat', async () => {
    const { out, written } = await migrated({ tokens: [tokens.runoffWinner] });
    expect(written).toEqual([tokens.runoffWinner]);
    const result = await checkPath(out, options);
    expect(codesOf(result)).toEqual([]);
    expect(result.findings.find(({ code }) => code === 'output.partial')?.message).toContain(
      'outcomes',
    );
  });

  it('without history, votes have time 0 and nothing is anchored', async () => {
    const { out, bundle } = await migrated({}, standardArchive({ git: false }).archive);
    expect(new Set(bundle(tokens.edited, 'votes').votes.map((v) => v.timestamp))).toEqual(
      new Set([0]),
    );
    const { ok, checks } = await checkPath(out, options);
    expect([ok, checks.timestamp?.verified]).toEqual([true, 0]);
  });
});

describe('a proposal with errors', () => {
  const damaged = copyOf(archive);
  alter(join(damaged, tokens.discussed, '1/payload/index.md'), (text) => `${text}!`);
  alter(join(damaged, tokens.discussed, '1/00.metadata.txt'), () => '{');

  it('is left out and named, and the exit is 1', async () => {
    const out = join(scratch(), 'out');
    const { code, stdout } = await cli(['migrate', damaged, ...flags, '--out', out]);
    expect(code).toBe(1);
    expect(stdout).toMatch(new RegExp(`Left out 1 proposal .*: ${tokens.discussed.slice(0, 7)}`));
    expect(filesIn(out).filter((path) => path.includes(tokens.discussed.slice(0, 16)))).toEqual([]);
    expect(readJson(out, 'manifest.json').leftOut).toEqual([
      { token: tokens.discussed, reason: 'errors' },
    ]);
    const result = await checkPath(out, options);
    expect([codesOf(result), result.counts?.proposals]).toEqual([
      codesOf(readJson(out, 'report.json')),
      truth.counts.proposals - 1,
    ]);
  });

  it('is written under --allow-errors, marked, and check finds the same errors', async () => {
    const { out, report } = await migrated({ allowErrors: true }, damaged);
    expect(readJson(out, 'manifest.json').withErrors).toEqual([tokens.discussed]);
    expect(codesOf(report)).toEqual(['file.invalid', 'history.modified', 'merkle.mismatch']);
    expect(codesOf(await checkPath(out, options))).toEqual(codesOf(report));
  });

  it('never costs its earlier migration without --overwrite', async () => {
    const { out } = await migrated();
    const before = hashesOf(out);
    expect((await migrateArchive(damaged, { ...options, out })).blockedBy).toEqual([
      tokens.discussed,
    ]);
    await expect(
      migrateArchive(archive, { ...options, out, tokens: [tokens.quiet] }),
    ).rejects.toThrow(/--overwrite/);
    expect(hashesOf(out)).toEqual(before);
    await migrateArchive(damaged, { ...options, out, overwrite: true });
    expect(hashesOf(out)).toEqual(hashesOf((await migrated({}, damaged)).out));
  });
});
