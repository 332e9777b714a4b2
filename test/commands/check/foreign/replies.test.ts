/** What is particular to the replies of Politeia and dcrtime, and to politeiavoter's journals. */
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { checkPath, type CheckOptions } from '../../../../src/index.js';
import { readJson } from '../../../support/folders.js';
import { checked, saved, verifiedIn } from '../../../support/migrations.js';
import { dataPath, describeRealData } from '../../../support/real-data.js';
import { codesOf } from '../../../support/scenario.js';
import * as Cases from './form-cases.js';
import { CASES, server as nativeServer } from './native-cases.js';

const { fileOf, fromPoliteiad, invoice, keyed, listed, voterJournal } = Cases;
const withTickets = Cases.pinsWithTickets();
const native = { network: 'simnet', serverKey: nativeServer.identity.publicKey } as const;
const errorsOf = async (input: unknown, pins: CheckOptions = keyed) =>
  codesOf(await checked(input, pins));

describe('a record without its files', () => {
  const [index, metadata] = [Cases.indexText, Cases.metadataText].map(saved);

  it('is not called changed, and its root is not checked', async () => {
    const { checks, findings, statements } = await checked(listed(), keyed);
    expect([checks.merkle?.reasons, findings]).toEqual([{ noFiles: 1 }, []]);
    expect(statements.join()).not.toContain('SHA-256');
    expect(await errorsOf(listed(), { ...keyed, require: ['merkle'] })).toEqual(['check.required']);
  });

  it("is treated alike in today's lists", async () => {
    const files = [{ ...fileOf('votemetadata.json', '{"linkby":1}'), mime: 'text/plain' }];
    const result = await checked({ records: { a: { ...CASES.record.record, files } } }, native);
    expect([result.ok, result.checks.merkle?.reasons]).toEqual([true, { noFiles: 1 }]);
  });

  it('verifies with the missing file, or with all of them', async () => {
    for (const files of [[index], [index, metadata]]) {
      expect(verifiedIn(await checked(listed(), { ...keyed, files })).merkle).toBe(1);
    }
    expect(await errorsOf(listed(), { ...keyed, files: [saved('x')] })).toEqual([
      'merkle.mismatch',
    ]);
    await expect(checked(listed(), { ...keyed, files: [metadata] })).rejects.toThrow(/--file does/);
  });

  it('gives no cover to an altered file', async () => {
    for (const file of [fileOf('index.md', '{}'), fileOf('proposalmetadata.json', 'Forged')]) {
      expect(await errorsOf({ ...listed(), files: [file] })).toEqual(['merkle.mismatch']);
    }
  });
});

describe('a list of records', () => {
  it('names the one that is wrong, and checks the rest', async () => {
    const forged = { ...invoice, file: [fileOf('invoice.json', '{"rate":900}')] };
    const result = await checked({ invoices: [forged, listed()] }, keyed);
    const message = expect.stringContaining(invoice.censorshiprecord.token.slice(0, 7));
    expect(result.findings).toMatchObject([{ code: 'merkle.mismatch', message }]);
    expect(verifiedIn(result).author).toBe(2);
  });

  it('is malformed if an item is no record, and has no use for --file', async () => {
    expect(await errorsOf({ proposals: [{}, listed()] })).toEqual(['bundle.invalid']);
    const pins = { ...keyed, files: [saved(Cases.indexText)] };
    await expect(checked([listed(), invoice], pins)).rejects.toThrow(/--file does not apply/);
  });

  it.each([{ proposals: [] }, { invoices: null }])('may be empty: %j', async (input) => {
    expect(await checked(input, {})).toMatchObject({ ok: true, checks: {}, findings: [] });
  });
});

describe('a stream that is not understood', () => {
  const withStream = (id: number, payload: string) => ({
    ...fromPoliteiad,
    metadata: [...fromPoliteiad.metadata.filter((stream) => stream.id !== id), { id, payload }],
  });

  it.each([
    withStream(2, '{"version":9}'),
    withStream(13, 'not JSON'),
    withStream(7, '{}'),
    { ...fromPoliteiad, metadata: [...fromPoliteiad.metadata, { id: 'x', payload: 'y' }] },
  ])('is named, and stops no other check: %#', async (record) => {
    const result = await checked(record, keyed);
    expect([result.ok, codesOf(result, 'warning')]).toEqual([true, ['bundle.unread']]);
    expect(verifiedIn(result)).toMatchObject({ merkle: 1, author: 1, censorshipRecord: 1 });
    expect(await errorsOf({ ...record, files: record.files.slice(0, 1) })).toEqual([
      'merkle.mismatch',
    ]);
  });

  it('is an error if it is signed, and stops no other check even then', async () => {
    const { payload } = fromPoliteiad.metadata[1];
    const result = await checked(
      withStream(2, payload.replace('"newstatus":4', '"newstatus":9')),
      keyed,
    );
    expect(codesOf(result)).toEqual(['bundle.invalid']);
    expect(verifiedIn(result)).toMatchObject({ merkle: 1, author: 1, censorshipRecord: 1 });
  });

  it('leaves the author not checked, if it was the one that names them', async () => {
    const { record } = CASES.record;
    const metadata = [{ ...record.metadata[0], payload: '{}' }];
    for (const [input, pins] of [
      [withStream(0, '{}'), keyed],
      [{ record: { ...record, metadata } }, native],
    ] as const) {
      const result = await checked(input, pins);
      expect(result.checks.author?.reasons).toEqual({ notUnderstood: 1 });
      expect([codesOf(result, 'warning'), verifiedIn(result).merkle]).toEqual([
        ['bundle.unread'],
        1,
      ]);
    }
  });
});

describe('what stands under two keys', () => {
  it.each([
    [{ ...CASES.votes, vote: CASES.votes.details }, native, '"vote.signature"'],
    [{ ...invoice, files: invoice.file, file: [fileOf('a', 'b')] }, keyed, '"file.0.payload"'],
  ])('is read once, and the other is named: %#', async (input, pins, where) => {
    const { findings } = await checked(input, pins);
    expect(findings).toContainEqual(
      expect.objectContaining({ code: 'bundle.unread', message: expect.stringContaining(where) }),
    );
  });
});

it('a signature that a signed text quotes is not taken for unread', async () => {
  const { comments } = CASES.comments;
  const comment = `See ${comments[0].signature} and {"receipt":"x"}`;
  const signature = nativeServer.user('alice').sign(`2${comments[0].token}0${comment}`);
  const receipt = nativeServer.identity.sign(signature);
  const quoting = { ...comments[1], version: 1, comment, signature, receipt };
  expect((await checked([quoting], native)).findings).toEqual([]);
});

describe('the old votes reply', () => {
  it('verifies the start and the signers, and no receipt', async () => {
    const result = await checked(Cases.votesReply(), withTickets);
    expect(verifiedIn(result)).toEqual({ voteStart: 1, voteSigner: 2, eligibility: 2 });
    expect(result.checks.receipt?.reasons).toEqual({ noReceipt: 2 });
  });

  it('never seems to match a pinned key, even without its start', async () => {
    const result = await checked({ castvotes: Cases.votesReply().castvotes }, withTickets);
    expect(codesOf(result, 'warning')).toEqual(['bundle.unverified']);
  });

  it('holds nothing before the vote starts', async () => {
    const vote = { token: '', mask: 0, duration: 0, options: null };
    const empty = { startvote: { publickey: '', vote, signature: '' }, castvotes: null };
    expect(await checked(empty, {})).toMatchObject({ ok: true, checks: {}, findings: [] });
  });

  it("leaves the start of today's server unread", async () => {
    const { startvote } = Cases.votesReply();
    const vote = { ...startvote.vote, token: '0123456789abcdef' };
    const result = await checked({ startvote: { ...startvote, vote } }, keyed);
    expect(codesOf(result, 'warning')).toEqual(['bundle.unread', 'bundle.unverified']);
  });
});

describe("politeiavoter's journals", () => {
  const { oldReplies, replies, work } = Cases;

  it('prove a choice only with the votes beside the receipts', async () => {
    const alone = await checked(voterJournal(...oldReplies), keyed);
    expect([verifiedIn(alone), alone.statements.join()]).toEqual([
      { receipt: 2 },
      expect.not.stringContaining(oldReplies[0].ticket),
    ]);
    const joined = await checked(voterJournal(...replies, work, work), withTickets);
    expect([verifiedIn(joined), joined.findings]).toEqual([{ receipt: 2, voteSigner: 2 }, []]);
  });

  it("cannot verify today's receipts alone, and say what is missing", async () => {
    const result = await checked(voterJournal(...replies), keyed);
    expect(result.checks.receipt?.reasons).toEqual({ noVoteSignature: 2 });
    expect(codesOf(result, 'warning')).toEqual(['bundle.unverified']);
  });

  it('count a refused vote as having no receipt', async () => {
    const receipt = { clientsignature: '', signature: '', error: 'duplicate vote' };
    const result = await checked(voterJournal(oldReplies[0], { ...replies[1], receipt }), keyed);
    expect(result.checks.receipt).toMatchObject({ verified: 1, reasons: { noReceipt: 1 } });
  });

  it("do not take a comment's receipt for a vote's", async () => {
    const [{ signature, receipt }] = CASES.comments.comments;
    const receipts = [{ clientsignature: signature, signature: receipt }];
    expect(await errorsOf({ receipts }, native)).toEqual(['bundle.invalid']);
  });
});

describe("dcrtime's replies", () => {
  const { collection, digests } = Cases;

  it('date a file by a collection that lists it, and by no other', async () => {
    const reply = { digests: null, timestamps: [collection] };
    const result = await checked(reply, { files: [saved('a')] });
    expect(verifiedIn(result)).toEqual({ anchorProof: 1, timestamp: 1 });
    expect(await errorsOf(reply, { files: [saved('d')] })).toEqual(['timestamp.invalid']);
    const collectioninformation = { ...collection.collectioninformation, digests: [] };
    expect(await errorsOf({ collectioninformation }, {})).toEqual(['anchor.proof']);
  });

  it.each([
    { servertimestamp: 1, digests, results: [1, 1, 1] },
    { servertimestamp: 1, digest: fileOf('a', 'a').digest, result: 1 },
    { collectioninformation: { ...collection.collectioninformation, chaintimestamp: 0 } },
  ])('prove nothing before the anchor: %#', async (reply) => {
    const result = await checked(reply, {});
    expect([result.ok, verifiedIn(result), codesOf(result, 'warning')]).toEqual([
      true,
      {},
      ['bundle.unverified'],
    ]);
    expect(await errorsOf(reply, { files: [saved('a')] })).toEqual(['timestamp.invalid']);
  });
});

describeRealData("mainnet's", () => {
  const records = () => readJson(dataPath('mainnet', 'censorship-records.json'));

  it('records verify as the old site listed them', async () => {
    // The data lacks the records' own metadata. Without the other files, any is as good.
    const { digest, payload } = fileOf('', '{"name":"A plan"}');
    const proposals = records().map(({ token, merkle, signature, ...author }) => ({
      status: 4,
      publickey: author.authorkey,
      signature: author.authorsignature,
      files: [],
      metadata: [{ digest, hint: 'proposalmetadata', payload }],
      censorshiprecord: { token, merkle, signature },
    }));
    const { checks, findings } = await checked({ proposals }, {});
    expect(findings).toEqual([]);
    expect(checks).toMatchObject({
      author: { verified: 115 },
      merkle: { reasons: { noFiles: 115 } },
      censorshipRecord: { reasons: { unknownKind: 115 } },
    });
  });

  it("receipts verify as politeiavoter kept them, and the ballot's are all read", async () => {
    const path = dataPath('mainnet/ballot-excerpt.journal');
    const lines = readFileSync(path, 'utf8').trim().split('\n');
    const entries = lines.map((line) => {
      const { castvote, receipt } = JSON.parse(line.slice(line.indexOf('}') + 1));
      const reply = { clientsignature: castvote.signature, signature: receipt };
      return { ticket: castvote.ticket, receipt: reply };
    });
    for (const result of [await checked(voterJournal(...entries), {}), await checkPath(path)]) {
      expect([verifiedIn(result), result.findings]).toEqual([{ receipt: 129 }, []]);
    }
  });
});
