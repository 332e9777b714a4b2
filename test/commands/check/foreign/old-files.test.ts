/** What people kept from the old site, the archive and dcrtime. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, type CheckOptions } from '../../../../src/index.js';
import { merkleBranch, merkleRoot, sha256 } from '../../../builder/index.js';
import { put, smallArchive } from '../../../support/archives.js';
import { readJson, scratch } from '../../../support/folders.js';
import { checked, saved, verifiedIn } from '../../../support/migrations.js';
import { dataPath, describeRealData } from '../../../support/real-data.js';
import { codesOf } from '../../../support/scenario.js';

const { archive, evidence, options, paths, server, tickets } = smallArchive({ git: false });
const [journal, ballot] = [paths.comments, paths.ballot].map((path) =>
  readFileSync(join(archive, path), 'utf8'),
);
const errorsOf = async (input: unknown, more: CheckOptions = {}) =>
  codesOf(await checked(input, { ...options, ...more }));

/** As the old API gave them. */
function commentsIn(text: string) {
  const added = [...text.matchAll(/^\{"version":"1","action":"add"\}(.*)$/gm)];
  return added.map(([, entry]) => ({ ...JSON.parse(entry), userid: 'u', username: 'someone' }));
}

function treeOf(comments: ReturnType<typeof commentsIn>, parent = '0'): object[] {
  return comments
    .filter(({ parentid }) => parentid === parent)
    .map(({ token, commentid, comment }) => ({
      kind: 't1',
      data: {
        id: commentid,
        body: comment,
        permalink: `/proposals/${token}/comments/${commentid}`,
        replies: { data: { children: treeOf(comments, commentid) } },
      },
    }));
}

describe("the old site's comments", () => {
  const serverpublickey = server.identity.publicKey;
  const [first, second] = commentsIn(journal).map((comment) => ({ ...comment, serverpublickey }));

  it.each([[[first, second]], [{ comments: [first, second], accesstime: 1 }]])(
    'verify: %#',
    async (input) => {
      const result = await checked(input, options);
      expect([result.kind, result.ok, verifiedIn(result)]).toEqual([
        'v1 comments',
        true,
        { comment: 2, receipt: 2 },
      ]);
    },
  );

  it.each([
    [{ comment: 'Forged' }, 'comment.signature'],
    [{ comment: '' }, 'comment.signature'],
    [{ comment: 'Forged', censored: true }, 'comment.signature'],
    [{ parentid: '1' }, 'comment.signature'],
    [{ receipt: first.receipt }, 'receipt.invalid'],
    [{ serverpublickey: 'ab'.repeat(32) }, 'bundle.invalid'],
    [{ commentid: 2 }, 'bundle.invalid'],
  ])('fail with %j', async (change, code) => {
    expect(await errorsOf([first, { ...second, ...change }])).toEqual([code]);
  });

  it('leave a censored one, and those under their own key, not checked', async () => {
    const result = await checked([first, { ...second, comment: '', censored: true }], {
      network: 'simnet',
    });
    expect(result.checks).toMatchObject({
      comment: { verified: 1, reasons: { textRemoved: 1 } },
      receipt: { verified: 0, reasons: { unpinnedKey: 2 } },
    });
  });

  it('verify nothing as a tree, however deep', async () => {
    const thread = Array.from({ length: 20 }, (_, i) => ({
      ...first,
      parentid: `${i}`,
      commentid: `${i + 1}`,
    }));
    const result = await checked(treeOf(thread), {});
    expect(result.checks).toEqual({
      comment: { verified: 0, failed: 0, unverifiable: 20, reasons: { notInDownload: 20 } },
    });
    expect(codesOf(result, 'warning')).toEqual(['bundle.unverified']);
    expect(await errorsOf(JSON.stringify(treeOf(thread)).slice(0, -9))).toEqual(['bundle.invalid']);
  });
});

describe('journal lines', () => {
  const [line] = ballot.split('\n');

  it.each(['', '+', '  ', 'é/1/ballot.journal:7:'])('verify behind %j', async (lead) => {
    const result = await checked((journal + ballot).replace(/^(?=.)/gm, lead), {
      ...options,
      evidence,
    });
    expect([result.ok, verifiedIn(result)]).toEqual([
      true,
      { comment: 2, receipt: 4, voteSigner: 2 },
    ]);
  });

  it.each(['utf8', 'utf16le'] as const)('verify as Windows saves them, in %s', async (encoding) => {
    const bytes = Buffer.from(`\ufeff\n${ballot}\n`.replaceAll('\n', ' \r\n'), encoding);
    expect(verifiedIn(await checked(bytes, options))).toEqual({ receipt: 2 });
  });

  it("claim nothing of a vote's choice without its ticket", async () => {
    const flipped = line.replace('"votebit":"2"', '"votebit":"1"');
    const result = await checked(flipped, options);
    expect(verifiedIn(result)).toEqual({ receipt: 1 });
    expect(result.statements.join()).toContain('choice until voteSigner is verified');
    expect(await errorsOf(flipped, { evidence })).toEqual(['vote.wrongSigner']);
    for (const copy of [flipped, line.replace(tickets[0].id, tickets[2].id)]) {
      expect(await errorsOf(`${line}\n${copy}`)).toEqual(['signature.reused']);
    }
  });

  it.each([
    [journal.replace('Second', 'Forged'), 'comment.signature'],
    [
      `${line}\n${ballot.split('\n')[1].replace(/("receipt":")\w{8}/, '$100000000')}`,
      'receipt.invalid',
    ],
    [`${line}\n${line.slice(0, -9)}`, 'bundle.invalid'],
    [`${line}\nsome words`, 'bundle.invalid'],
    [`${line}\n${line.replace(/("token":")\w/, '$1')}`, 'bundle.invalid'],
    [`${line}\n${line}`, 'vote.duplicate'],
  ])('name the line of a fault: %#', async (text, code) => {
    expect((await checked(text, options)).findings).toMatchObject([{ code, line: 2 }]);
  });
});

describe('a dcrtime proof', () => {
  const [name] = readdirSync(join(archive, 'anchors'));
  const anchor = readJson(archive, 'anchors', name);
  const [digest, stranger] = ['mine', 'theirs'].map((text) =>
    sha256(Buffer.from(text)).toString('hex'),
  );
  const [merkleroot, merklepath] = [
    merkleRoot([digest, stranger]),
    merkleBranch([digest, stranger], digest),
  ];
  const entry = { digest, result: 1, chaininformation: { ...anchor, merkleroot, merklepath } };

  it('of an archive is held to its name, or else shows its own digest', async () => {
    for (const path of [join(archive, 'anchors', name), saved(anchor)]) {
      const result = await checkPath(path, { network: 'simnet', evidence });
      expect(verifiedIn(result)).toEqual({ anchorProof: 1, anchorTransaction: 1 });
      expect(result.statements).toContain(`Digest       ${name}`);
    }
    const misnamed = join(scratch(), digest);
    put(misnamed, JSON.stringify(anchor));
    expect(codesOf(await checkPath(misnamed, options))).toEqual(['anchor.proof']);
    expect(await errorsOf({ ...anchor, merkleroot })).toEqual(['anchor.proof']);
  });

  it.each([
    { digests: [entry] },
    entry,
    { file: 'a.txt', transaction: 'https://example.invalid/tx/1', fullResult: entry },
    {
      name: 'a.txt',
      digest,
      transaction: anchor.transaction,
      merkleRoot: merkleroot,
      merklePath: merklepath,
    },
  ])('of dcrtimegui dates its file and no other: %#', async (input) => {
    const result = await checked(input, { files: [saved('mine')] });
    expect([result.kind, verifiedIn(result)]).toEqual([
      'dcrtime proof',
      { anchorProof: 1, timestamp: 1 },
    ]);
    expect(await errorsOf(input, { files: [saved('theirs')] })).toEqual(['timestamp.invalid']);
    expect(await errorsOf(JSON.stringify(input).replace(digest, stranger))).toEqual([
      'anchor.proof',
    ]);
    expect(await errorsOf(input, { evidence })).toEqual(['anchor.transaction']);
  });

  it('that is pending verifies nothing', async () => {
    const pending = { digests: [{ digest, chaininformation: { chaintimestamp: 0 } }] };
    const result = await checked(pending, {});
    expect([result.ok, verifiedIn(result), codesOf(result, 'warning')]).toEqual([
      true,
      {},
      ['bundle.unverified'],
    ]);
  });

  it('dates no file by a pending entry beside a proven one', async () => {
    const forged = { digests: [entry, { digest: stranger }] };
    expect(await errorsOf(forged, { files: [saved('theirs')] })).toEqual(['timestamp.invalid']);
  });

  it('has each transaction checked, where it lists one digest twice', async () => {
    const proven = { digest: name, chaininformation: anchor };
    const invented = { digest: name, chaininformation: { ...anchor, transaction: stranger } };
    const pins = { serverKey: undefined, evidence };
    expect(await errorsOf({ digests: [invented, proven] }, pins)).toEqual(['evidence.mismatch']);
  });

  it('meets no demand for its transaction while another digest is pending', async () => {
    const proven = { digest: name, chaininformation: anchor };
    const demand = { serverKey: undefined, evidence, require: ['anchorTransaction'] } as const;
    expect(await errorsOf({ digests: [proven] }, demand)).toEqual([]);
    expect(await errorsOf({ digests: [proven, { digest }] }, demand)).toEqual(['check.required']);
  });
});

describeRealData("mainnet's", () => {
  it('comments verify in each form that has signatures', async () => {
    const folder = dataPath('mainnet/one-proposal');
    const text = readFileSync(
      join(folder, readdirSync(folder)[0], '1/plugins/decred/comments.journal'),
      'utf8',
    );
    const comments = commentsIn(text);
    const serverpublickey = 'a70134196c3cdf3f85f8af6abaa38c15feb7bccf5e6d3db6212358363465e502';
    for (const input of [
      comments.map((comment) => ({ ...comment, serverpublickey })),
      { comments },
    ]) {
      expect(verifiedIn(await checked(input, {}))).toEqual({ comment: 6, receipt: 6 });
    }
    expect((await checked(treeOf(comments), {})).checks.comment).toMatchObject({ unverifiable: 6 });
    expect(verifiedIn(await checked(text, {}))).toEqual({ comment: 6, like: 30, receipt: 36 });
  });

  it('ballot lines and anchor verify', async () => {
    const anchor = readdirSync(dataPath('mainnet')).find((name) => name.startsWith('anchor-'))!;
    expect(verifiedIn(await checkPath(dataPath('mainnet', anchor)))).toEqual({ anchorProof: 1 });
    expect(verifiedIn(await checkPath(dataPath('mainnet/ballot-excerpt.journal')))).toEqual({
      receipt: 129,
    });
  });
});
