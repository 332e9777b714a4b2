import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exportArchive, migrateArchive, verifyArchive } from '../../src/index.js';
import { convertArchive } from '../../src/commands/convert/convert.js';
import { journalLine, LegacyServer } from '../builder/index.js';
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
