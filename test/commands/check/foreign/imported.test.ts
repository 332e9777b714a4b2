import { describe, expect, it } from 'vitest';
import { sha256 } from '../../../builder/index.js';
import { checked, verifiedIn } from '../../../support/migrations.js';
import { codesOf } from '../../../support/scenario.js';
import { CASES, server, vsp } from './native-cases.js';

const serverKey = server.identity.publicKey;
const options = { network: 'simnet', serverKey } as const;

describe("a bundle of today's site, on mainnet", () => {
  const votes = { ...CASES.votes, votes: [] };

  it.each([CASES.record, CASES.comments, CASES['comment votes'], votes])(
    'fails under the old key, and says how to pin the new: %#',
    async (bundle) => {
      const result = await checked(bundle, {});
      expect(codesOf(result)).toContain('output.keyMismatch');
      expect((result.checks.receipt ?? result.checks.censorshipRecord)?.verified).toBe(0);
      expect((await checked({ ...bundle, serverpublickey: undefined }, {})).ok).toBe(false);
      expect(result.statements.at(-1)).toMatch(/^To pin it .*--server-key/);
      expect((await checked(bundle, { serverKey })).checks).toEqual(
        (await checked(bundle, options)).checks,
      );
      expect((await checked(bundle, { serverKey: vsp.publicKey })).ok).toBe(false);
      expect((await checked({ ...bundle, serverpublickey: vsp.publicKey }, {})).ok).toBe(false);
    },
  );

  it('does not free an old entry from that key', async () => {
    const [comment] = CASES.comments.comments;
    const mixed = { ...CASES.comments, comments: [comment, { ...comment, token: 'a'.repeat(64) }] };
    expect(codesOf(await checked(mixed, {}))).toContain('output.keyMismatch');
    expect(codesOf(await checked(CASES['v1 record'], {}))).toEqual(['censorship.signature']);
  });
});

describe('what the importer blanked', () => {
  const blank = <T>(entry: T) => ({ ...entry, signature: '', receipt: '', timestamp: 0 });
  const { auths, details, votes } = CASES.votes;
  const [first, second] = CASES.comments.comments;

  it.each([
    { comments: CASES.comments.comments.map(blank) },
    { votes: CASES['comment votes'].votes.map(blank) },
    { auths: auths.map(blank), details: blank(details), votes: votes.map(blank) },
  ])('is neither verified nor forged: %#', async (bundle) => {
    const result = await checked({ ...bundle, serverpublickey: serverKey }, options);
    const reasons = Object.values(result.checks).flatMap((counts) =>
      Object.keys(counts.reasons ?? {}),
    );
    expect([result.ok, verifiedIn(result), [...new Set(reasons)]]).toEqual([
      true,
      {},
      ['removedByImport'],
    ]);
    expect(codesOf(result, 'warning')).toEqual(['bundle.unverified']);
  });

  it.each([
    ['before a signed one', { comments: [blank(first), second] }],
    [
      'beside a signed like',
      { votes: CASES['comment votes'].votes.flatMap((like) => [blank(like), like]) },
    ],
    ['after a signed one', { comments: [first, { ...blank(second), timestamp: 2 }] }],
    ['with its receipt left', { comments: [{ ...first, signature: '' }] }],
    ['with an old token', { comments: [{ ...blank(first), token: 'a'.repeat(64) }] }],
    ['in a signed vote', { ...CASES.votes, votes: votes.map(blank) }],
  ])('is a forgery %s', async (_, bundle) => {
    expect((await checked(bundle, options)).ok).toBe(false);
  });

  describe('in a record', () => {
    const { record } = CASES.record;
    const metadata = record.metadata.map((stream) => ({
      ...stream,
      payload: JSON.stringify({ ...JSON.parse(stream.payload), signature: '' }),
    }));
    const bytes = Buffer.from(JSON.stringify({ name: 'A plan', legacytoken: 'a'.repeat(64) }));
    const added = {
      name: 'proposalmetadata.json',
      mime: 'text/plain',
      digest: sha256(bytes).toString('hex'),
      payload: bytes.toString('base64'),
    };
    const withFiles = (files: object[]) =>
      checked({ record: { ...record, metadata, files } }, options);

    it('leaves the root to the files that the importer did not write', async () => {
      const result = await withFiles([...record.files, added]);
      expect([result.ok, verifiedIn(result)]).toEqual([true, { merkle: 1, censorshipRecord: 1 }]);
      expect(result.checks.author?.reasons).toEqual({ removedByImport: 1 });
      expect(result.statements.join()).not.toContain(added.digest);
    });

    it('gives the old token, which finds the original', async () => {
      const { details } = await withFiles([...record.files, added]);
      expect(details).toContainEqual({
        label: 'Old token',
        text: expect.stringMatching(/^a{64} \(as the file says/),
      });
    });

    it('vouches for no file where those do not give the root', async () => {
      const result = await withFiles([record.files[0], added]);
      expect(result.checks.merkle).toMatchObject({ verified: 0, reasons: { removedByImport: 1 } });
      expect(result.statements.join()).not.toContain('SHA-256');
      expect(codesOf(result, 'warning')).toEqual(['bundle.unverified']);
    });

    it('is a forgery beside a signed status change', async () => {
      const mixed = { ...record, metadata: [metadata[0], record.metadata[1]], files: [added] };
      expect(codesOf(await checked({ record: mixed }, options))).toContain('author.signature');
    });

    it("is a forgery without the importer's mark", async () => {
      expect(codesOf(await withFiles(record.files))).toEqual([
        'author.signature',
        'statusChange.signature',
      ]);
    });
  });
});
