import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { gitObjectId, sha256Hex } from '../../../src/crypto/hash.js';
import { parseCommit } from '../../../src/git/objects.js';
import { migrateArchive } from '../../../src/index.js';
import type { Timestamp } from '../../../src/tstore/shapes.js';
import { gitProof, verifyGitProof } from '../../../src/tstore/timestamps/git-proof.js';
import { verifyTimestamp } from '../../../src/tstore/timestamps/verify.js';
import { readJson, scratch } from '../../support/folders.js';
import { standardArchive } from '../../support/scenario.js';

const { archive, options, tokens } = standardArchive();
const out = join(scratch(), 'out');
await migrateArchive(archive, { ...options, out, tokens: [tokens.edited] });
const folder = tokens.edited.slice(0, 16);
const { files, metadata } = readJson(out, folder, `${folder}-v2-timestamps.json`);
const OTHER = 'ab'.repeat(32);

/** New data, with the digests that depend on it alone made to fit. */
function setData(stamp: Timestamp, data: string) {
  const digest = createHash('sha256').update(data).digest('hex');
  Object.assign(stamp, { data, digest });
  stamp.proofs[0].digest = digest;
}

function setExtra({ proofs: [git] }: Timestamp, change: (extra) => object) {
  const extra = JSON.parse(git.extradata);
  git.extradata = JSON.stringify({ ...extra, ...change(extra) });
}

describe('a timestamp', () => {
  it('shows the path and the bytes that were anchored', () => {
    expect(verifyTimestamp(files['index.md'])).toMatchObject({
      state: 'anchored',
      git: { path: `${tokens.edited}/2/payload/index.md` },
    });
    expect(verifyTimestamp(metadata.usermd['1'])).toEqual({ state: 'unanchored' });
  });

  it.each<[string, (stamp: Timestamp) => unknown, string]>([
    ['other data', (t) => (t.data += ' '), 'does not hash to the digest'],
    [
      'a top-level root that the proofs do not reach',
      (t) => (t.merkleroot = OTHER),
      "not the timestamp's merkleroot",
    ],
    ['two proofs under the root of three', (t) => t.proofs.pop(), "not the timestamp's merkleroot"],
    [
      'a gap in the chain',
      (t) => t.proofs.splice(1, 1),
      'proof 2: its digest is not the value before it',
    ],
    ['no proofs', (t) => (t.proofs = []), 'ends in no dcrtime proof'],
    ['proofs but no transaction', (t) => (t.txid = ''), 'no transaction'],
    ['an unknown type of proof', (t) => (t.proofs[1].type = 'other'), 'cannot stand here'],
    ['erased data under a git proof', (t) => (t.data = ''), 'proof 1: its data is erased'],
    [
      'another file name',
      (t) => setData(t, t.data.replace('index.md', 'other.md')),
      'not in the form',
    ],
    [
      'another MIME type',
      (t) => setData(t, t.data.replace('text/plain', 'text/html')),
      'not in the form',
    ],
    [
      "another version's path",
      (t) => setExtra(t, ({ path }) => ({ path: path.replace('/2/', '/1/') })),
      'tree 3 is not the one named',
    ],
    [
      'a tree too few',
      (t) => setExtra(t, ({ trees }) => ({ trees: trees.slice(1) })),
      'needs 4 trees',
    ],
    [
      'another commit',
      (t) => setExtra(t, ({ commit }) => ({ commit: btoa(`${atob(commit)}\n`) })),
      'does not hash',
    ],
    [
      'a later version of the git proof',
      (t) => setExtra(t, () => ({ version: 2 })),
      'reads version 1',
    ],
    [
      "another file's content",
      (t) => setData(t, files['chart.png'].data.replace('chart.png', 'index.md')),
      'the commit holds other content there',
    ],
    [
      'a digest that is only a sibling in the branch',
      (t) => {
        const proof = t.proofs[1];
        const sibling = proof.merklepath.find((hash) => hash !== proof.digest)!;
        Object.assign(t, {
          data: '',
          digest: sibling,
          proofs: [{ ...proof, digest: sibling }, t.proofs[2]],
        });
      },
      'its flagged leaf is another digest',
    ],
  ])('is refused with %s', (_, change, cause) => {
    const stamp = structuredClone(files['index.md']);
    change(stamp);
    expect(verifyTimestamp(stamp)).toEqual({
      state: 'invalid',
      problem: expect.stringContaining(cause),
    });
  });
});

it('takes the git proof of an empty file for no other digest than its own', () => {
  const path = `${tokens.edited}/1/recordmetadata.json`;
  const trees: Buffer[] = [];
  let id = gitObjectId('blob', Buffer.alloc(0));
  for (const name of path.split('/').reverse()) {
    const entry = `${trees.length === 0 ? '100644' : '40000'} ${name}\0`;
    trees.unshift(Buffer.concat([Buffer.from(entry), Buffer.from(id, 'hex')]));
    id = gitObjectId('tree', trees[0]);
  }
  const who = 'A <a@example.invalid> 1 +0000';
  const commit = parseCommit(Buffer.from(`tree ${id}\nauthor ${who}\ncommitter ${who}\n\nAdd\n`));
  const verifyFor = (digest: string) => verifyGitProof(gitProof(digest, path, commit, trees), '');
  expect(verifyFor(sha256Hex('')).path).toBe(path);
  expect(() => verifyFor(OTHER)).toThrow('its data is erased or altered');
});
