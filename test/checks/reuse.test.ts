/** A signature is for one thing, and what the old server itself did is no error. */
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exportArchive, migrateArchive, verifyArchive } from '../../src/index.js';
import { convertArchive } from '../../src/commands/convert/convert.js';
import { git, journalLine, LegacyServer } from '../builder/index.js';
import { filesHolding, reported } from '../support/exports.js';
import { checked } from '../support/migrations.js';
import { alter, copyOf, filesIn, readJson, scratch } from '../support/folders.js';
import { dataPath, describeRealData } from '../support/real-data.js';
import { codesOf, written } from '../support/scenario.js';
import { buildWorld } from '../support/forgery/world.js';

const { server, tokens, options, evidence } = buildWorld();
const plain = written(server, { git: false }).archive;
const linesOf = (token: string) =>
  server.read(server.journalPath(token, 'ballot')).split(/(?<=\n)/);
const entryOf = (line: string) => JSON.parse(line.slice(line.indexOf('}{') + 1));

describe("a vote's signature and receipt on another ticket", () => {
  function withCopy(line: string, change = (text: string) => text): string {
    const archive = copyOf(plain);
    const copied = line
      .replace(/(?<="token":")\w+/, tokens.plan)
      .replace(/(?<="ticket":")\w+/, server.tickets[9].id);
    fs.appendFileSync(join(archive, server.journalPath(tokens.plan, 'ballot')), change(copied));
    return archive;
  }

  it.each<[string, string, ((text: string) => string)?]>([
    ['in one ballot', linesOf(tokens.plan)[0]],
    ['from another proposal', linesOf(tokens.winner)[0]],
    [
      'in another layout',
      linesOf(tokens.plan)[0],
      (text) => text.replace('"ticket":', '"ticket": '),
    ],
  ])('is found %s', async (_, line, change) => {
    const report = await verifyArchive(withCopy(line, change), options);
    expect(codesOf(report)).toEqual(['signature.reused']);
    expect([report.checks.receipt.failed, report.checks.voteSigner.failed]).toEqual([2, 2]);
  });

  it('is found in upper case, with no server key', async () => {
    const upper = (text: string) =>
      text.replace(/(?<="signature":")\w+/, (hex) => hex.toUpperCase());
    const archive = withCopy(linesOf(tokens.plan)[0], upper);
    expect(codesOf(await verifyArchive(archive, { ...options, serverKey: undefined }))).toEqual([
      'signature.reused',
    ]);
  });

  it('is blamed on the copy alone, given evidence', async () => {
    const report = await verifyArchive(withCopy(linesOf(tokens.winner)[0]), {
      ...options,
      evidence,
    });
    expect(report.proposals.filter(({ hasErrors }) => hasErrors).map(({ token }) => token)).toEqual(
      [tokens.plan],
    );
  });

  it('is found in a bundle', async () => {
    const out = scratch();
    await migrateArchive(withCopy(linesOf(tokens.plan)[0]), { ...options, allowErrors: true, out });
    const short = tokens.plan.slice(0, 16);
    expect(codesOf(await checked(readJson(out, short, `${short}-votes.json`), options))).toEqual([
      'signature.reused',
    ]);
  });
});

describeRealData("mainnet's signatures in another kind of entry", () => {
  it.each([
    [
      'a reply as a censor',
      '"action":"add"',
      'del',
      (e) => ({ commentid: e.parentid, reason: e.comment }),
    ],
    ['a like as a censor', 'addlike', 'del', (e) => ({ commentid: e.commentid, reason: e.action })],
    [
      'a like as a comment',
      'addlike',
      'add',
      (e) => ({ commentid: '7', parentid: e.commentid, comment: e.action }),
    ],
  ])('%s is an error, and nothing is migrated', async (_, marker, action, fieldsOf) => {
    const archive = copyOf(dataPath('mainnet', 'one-proposal'));
    const path = join(
      archive,
      filesIn(archive).find((name) => name.endsWith('comments.journal'))!,
    );
    fs.chmodSync(path, 0o644);
    const lines = fs.readFileSync(path, 'utf8').split('\n');
    const entry = entryOf(
      lines.find((line) => line.includes(marker) && !line.includes('"parentid":"0"'))!,
    );
    const { token, signature, publickey, receipt, timestamp } = entry;
    fs.appendFileSync(
      path,
      journalLine(action, { token, signature, publickey, receipt, timestamp, ...fieldsOf(entry) }),
    );
    const { report, written: done } = await migrateArchive(archive, { jobs: 1, out: scratch() });
    expect([codesOf(report), done, report.checks.censor.verified]).toEqual([
      ['signature.reused'],
      [],
      0,
    ]);
  });

  it('a receipt cut in two is no censorship record', async () => {
    const archive = dataPath('mainnet', 'one-proposal');
    const path = join(
      archive,
      filesIn(archive).find((name) => name.endsWith('comments.journal'))!,
    );
    const { signature, receipt } = entryOf(fs.readFileSync(path, 'utf8').split('\n')[0]);
    const result = await checked(
      { merkle: signature.slice(0, 64), token: signature.slice(64), signature: receipt },
      {},
    );
    expect(result.checks.censorshipRecord).toMatchObject({
      verified: 0,
      reasons: { unknownKind: 1 },
    });
  });
});

it('notes a censor whose key never acted as an admin', async () => {
  expect(codesOf(await verifyArchive(plain, options), 'note')).not.toContain('censor.unknownAdmin');
  const other = new LegacyServer();
  const token = other.propose({ name: 'Plan', author: other.user('alice') });
  other.censor(token, other.comment(token, other.user('bob'), 'Hi.'), 'No', other.user('mallory'));
  other.hour();
  expect(codesOf(await verifyArchive(written(other).archive, options), 'note')).toEqual([
    'censor.unknownAdmin',
  ]);
});

it("finds an admin's signature of a vote standing as an author's", async () => {
  const archive = copyOf(plain);
  const start = readJson(archive, tokens.winner, '1/14.metadata.txt');
  const text = JSON.stringify(start.vote);
  const folder = join(archive, tokens.rfp, '1');
  fs.rmSync(join(folder, 'payload/proposalmetadata.json'));
  fs.writeFileSync(join(folder, 'payload/index.md'), text);
  const merkle = createHash('sha256').update(text).digest('hex');
  alter(join(folder, 'recordmetadata.json'), (record) =>
    record.replace(/(?<="merkle":")\w+/, merkle),
  );
  const { publickey, signature } = start;
  fs.writeFileSync(
    join(folder, '00.metadata.txt'),
    JSON.stringify({ version: 1, timestamp: 1, name: text, publickey, signature }),
  );
  expect(codesOf(await verifyArchive(archive, options))).toContain('signature.reused');
});

describe("words moved from a comment's text into its parent id", () => {
  const hide = (text: string) => (journal: string) =>
    journal.replace(`"0","comment":"${text}`, `"0${text}","comment":"`);
  const archive = copyOf(plain);
  const journal = join(archive, server.journalPath(tokens.plan, 'comments'));
  alter(journal, hide('Not worth '));
  alter(journal, hide('Spam.'));

  it('stay visible in every output, unless the comment is censored', async () => {
    const [migrated, exported, converted] = [scratch(), scratch(), scratch()];
    await migrateArchive(archive, { ...options, out: migrated });
    await exportArchive(archive, { ...options, out: exported });
    await convertArchive(archive, { ...options, legacyDir: converted });
    const { out: site } = await reported({ archive, options });
    const holding = (out: string, text: string) =>
      filesHolding(out, text).filter(
        (path) => path.includes(tokens.plan.slice(0, 16)) && !/originals|blobs/.test(path),
      );
    for (const out of [migrated, exported, converted, site])
      expect(holding(out, '0Not worth ')).toHaveLength(1);
    for (const out of [exported, converted]) expect(holding(out, '0Spam.')).toEqual([]);
    expect(holding(site, '<bdi>0Spam.')).toEqual([]);
  });
});

describe("a payload that only hashes to the author's root", () => {
  const payloadOf = (archive: string, version: number) => {
    const folder = join(archive, tokens.plan, `${version}/payload`);
    const digest = (name: string) =>
      createHash('sha256')
        .update(fs.readFileSync(join(folder, name)))
        .digest();
    const files = fs
      .readdirSync(folder)
      .map((name) => ({ path: join(folder, name), digest: digest(name) }));
    return { folder, files: files.sort((a, b) => Buffer.compare(a.digest, b.digest)) };
  };

  it.each<[string, (archive: string) => unknown]>([
    [
      'an inner node',
      (archive) => {
        const { folder, files } = payloadOf(archive, 1);
        const node = Buffer.concat(files.map(({ digest }) => digest));
        fs.rmSync(join(folder, 'proposalmetadata.json'));
        fs.writeFileSync(join(folder, 'index.md'), node);
        const general = {
          ...readJson(folder, '../00.metadata.txt'),
          version: 1,
          name: node.toString().split(/\r?\n/)[0],
        };
        fs.writeFileSync(join(folder, '../00.metadata.txt'), JSON.stringify(general));
      },
    ],
    [
      'a repeated leaf',
      (archive) => {
        const { folder, files } = payloadOf(archive, 2);
        fs.copyFileSync(files[2].path, join(folder, 'added.txt'));
      },
    ],
  ])('as %s is an error, in an archive and in a bundle', async (_, forge) => {
    const [archive, out] = [copyOf(plain), scratch()];
    forge(archive);
    const { report } = await migrateArchive(archive, { ...options, allowErrors: true, out });
    expect([codesOf(report), report.checks.merkle.failed]).toEqual([['merkle.ambiguous'], 1]);
    const bundles = filesIn(out).filter(
      (path) => path.startsWith(tokens.plan.slice(0, 16)) && /-v\d\.json$/.test(path),
    );
    const results = await Promise.all(bundles.map((path) => checked(readJson(out, path), options)));
    expect(results.flatMap((result) => codesOf(result))).toEqual(['merkle.ambiguous']);
  });

  it('is not suspected of 64 bytes of text', async () => {
    const honest = new LegacyServer();
    honest.propose({ name: 'Plan', text: 'x'.repeat(59), author: honest.user('alice') });
    expect(codesOf(await verifyArchive(written(honest, { git: false }).archive, options))).toEqual(
      [],
    );
  });
});

describe.each<[string, string, string, (server: LegacyServer, token: string) => unknown]>([
  [
    'a vote from outside the snapshot',
    'vote.ineligible',
    'vote.outsideSnapshot',
    (s, token) => s.vote(token, s.buyTicket(), 'yes'),
  ],
  [
    'a comment id that was never used',
    'comment.sequence',
    'comment.skippedId',
    (s, token) => {
      s.proposal(token).comments++;
      s.comment(token, s.user('bob'), 'After the gap.');
    },
  ],
  [
    'a reply "1" beside a like, by one key',
    'signature.reused',
    'signature.shared',
    (s, token) => {
      s.like(token, s.user('bob'), '1');
      s.comment(token, s.user('bob'), '1', '1');
    },
  ],
  [
    'an attachment of 64 bytes that are no text',
    'merkle.ambiguous',
    'merkle.coincidence',
    (s) =>
      s.propose({
        name: 'Odd',
        author: s.user('bob'),
        attachments: { 'a.bin': Buffer.alloc(64, 0xff) },
      }),
  ],
])('%s', (_, error, vouched, act) => {
  function build(finish: (server: LegacyServer) => unknown) {
    const odd = new LegacyServer();
    const token = odd.propose({ name: 'Plan', author: odd.user('alice') });
    odd.comment(token, odd.user('alice'), 'First.');
    odd.authorize(token);
    odd.startVote(token, { eligible: odd.buyTickets(2) });
    odd.hour();
    act(odd, token);
    finish(odd);
    return odd;
  }
  const anchored = build((odd) => odd.hour());

  it('migrates where an anchor in a lawful history covers it', async () => {
    const { report, leftOut } = await migrateArchive(written(anchored).archive, {
      ...options,
      out: scratch(),
    });
    expect([codesOf(report), leftOut]).toEqual([[], []]);
    expect(report.findings.map(({ code }) => code)).toContain(vouched);
    expect(report.proposals.map(({ vote }) => vote?.outcome)).not.toContain('undetermined');
  });

  it('is an error without history, in a shallow clone, and in a commit that no anchor covers', async () => {
    const shallow = join(scratch(), 'shallow');
    git(scratch(), 'clone', '-q', '--depth', '3', `file://${written(anchored).archive}`, shallow);
    const copies = [
      written(anchored, { git: false }).archive,
      shallow,
      written(build((odd) => odd.flush())).archive,
    ];
    for (const archive of copies)
      expect(codesOf(await verifyArchive(archive, options))).toEqual([error]);
  });
});
