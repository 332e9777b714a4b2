/** The `git` proof: from a timestamp's data to a commit id. See docs/reference/git-proof.md. */
import { isUtf8 } from 'node:buffer';
import * as z from 'zod';
import { asBuffer, fromBase64 } from '../../crypto/bytes.js';
import { gitObjectId, sha256Hex } from '../../crypto/hash.js';
import { FormatError } from '../../findings/errors.js';
import { LIMITS } from '../../findings/limits.js';
import { quote } from '../../findings/text.js';
import { isRegularFile, padCommitId, parseCommit, parseTree } from '../../git/objects.js';
import { textToName, TREE_MODE, type Commit } from '../../git/objects.js';
import { goJson } from '../../io/go-json.js';
import { parseJson } from '../../io/json.js';
import { decode } from '../../io/shape.js';
import { base64 } from '../../legacy/anchor-files.js';
import { roleOf } from '../../legacy/layout.js';
import { legacyStream, v2File } from '../record.js';
import type { Proof } from '../shapes.js';

export const GIT_PROOF = 'git';
const VERSION = 1;

/** The `data` of a timestamp of this file. Undefined for a file that has no v2 form. */
export function timestampDataOf(path: string, bytes: Uint8Array): string | undefined {
  const role = roleOf(path);
  if (role.kind === 'payload') return goJson(v2File({ name: role.name, bytes }));
  if (role.kind === 'stream') return goJson(legacyStream(role.id, bytes));
  const isText = role.kind === 'record' || role.kind === 'journal';
  return isText && isUtf8(bytes) ? asBuffer(bytes).toString() : undefined;
}

export function gitProof(
  digest: string,
  path: string,
  commit: Commit,
  trees: readonly Uint8Array[],
): Proof {
  const extradata = goJson({
    version: VERSION,
    path,
    commit: Buffer.from(commit.raw, 'latin1').toString('base64'),
    trees: trees.map((tree) => asBuffer(tree).toString('base64')),
  });
  return { type: GIT_PROOF, digest, merkleroot: padCommitId(commit.id), merklepath: [], extradata };
}

const extra = z.strictObject({
  version: z.literal(VERSION, `this release reads version ${VERSION}`),
  path: z.string(),
  commit: base64,
  trees: z.array(base64).max(LIMITS.folderDepth),
});
const wrapped = z.object({ payload: z.string(), encoding: z.string().optional() });

export interface GitClaim {
  path: string;
  /** The file's bytes, as the commit held them. */
  bytes: Uint8Array;
  commit: Commit;
}

/** What the proof shows. Throws a FormatError with the cause if it shows nothing. */
export function verifyGitProof(proof: Proof, data: string): GitClaim {
  if (proof.merklepath.length > 0) throw new FormatError('a git proof has no merklepath');
  // `verifyTimestamp` takes empty data for erased, and does not hash it. A git proof takes it for an
  // empty file, so without this check the proof of an empty file would date any digest.
  if (sha256Hex(data) !== proof.digest) throw new FormatError('its data is erased or altered');
  const { path, commit: rawCommit, trees } = decode(extra, parseJson(proof.extradata));
  const commit = parseCommit(rawCommit);
  if (padCommitId(commit.id) !== proof.merkleroot) {
    throw new FormatError("the commit does not hash to the proof's merkleroot");
  }

  const names = path.split('/');
  if (trees.length !== names.length) {
    throw new FormatError(`the path needs ${names.length} trees, and there are ${trees.length}`);
  }
  let id = commit.tree;
  trees.forEach((tree, i) => {
    if (gitObjectId('tree', tree) !== id)
      throw new FormatError(`tree ${i + 1} is not the one named`);
    const name = names[i] ?? '';
    const entry = parseTree(tree).find((candidate) => candidate.name === textToName(name));
    const fits =
      entry && (i === trees.length - 1 ? isRegularFile(entry) : entry.mode === TREE_MODE);
    if (!fits) throw new FormatError(`tree ${i + 1} has no such entry as ${quote(name)}`);
    id = entry.id;
  });

  const bytes = bytesOf(path, data);
  // The data is made again from the path and the bytes, so no name, type or digest in it is trusted.
  if (!bytes || timestampDataOf(path, bytes) !== data) {
    throw new FormatError(`the data is not in the form that ${quote(path)} has`);
  }
  if (gitObjectId('blob', bytes) !== id)
    throw new FormatError('the commit holds other content there');
  return { path, bytes, commit };
}

function bytesOf(path: string, data: string): Uint8Array | undefined {
  const { kind } = roleOf(path);
  if (kind !== 'payload' && kind !== 'stream') return Buffer.from(data);
  const { payload, encoding } = decode(wrapped, parseJson(data));
  return kind === 'payload' || encoding ? fromBase64(payload) : Buffer.from(payload);
}
