/** The exact text of each object that gets a timestamp: what tstore would have stored and hashed. */
import { sha256Hex } from '../../crypto/hash.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { goJson } from '../../io/go-json.js';
import { RECORD_FILE } from '../../legacy/layout.js';
import { parseRecordMetadata } from '../../legacy/streams.js';
import type { ReadComment, ReadRecord } from '../../tstore/read-shapes.js';
import { v2Token } from '../../tstore/token.js';
import { ARCHIVE_FOLDER, HISTORY, originalsPath } from '../format/names.js';
import { storedOriginals, type StoredFolder } from '../read/stored-folder.js';
import { StoredProposal } from '../read/stored-proposal.js';

/** The first leaf of each tree, which ties its root to a format, a network and a subject. */
export function headerData(network: string, subject: string): string {
  return goJson({ kind: 'politeia-archive renewal', formatVersion: 1, network, subject });
}

/** Stands for a file's bytes, so that a timestamp of a journal shows none of its text. */
export function fileDigestData(path: string, bytes: Uint8Array): string {
  return goJson({ path, sha256: sha256Hex(bytes) });
}

export function recordMetadataData(proposal: StoredProposal, record: ReadRecord): string {
  const { version, state, status, timestamp, censorshiprecord } = record;
  const original = proposal
    .originals()
    .get(`${proposal.legacyToken}/${version}/${RECORD_FILE}`)?.();
  const parsed = original && attempt(() => parseRecordMetadata(original));
  const iteration = parsed && !(parsed instanceof FormatError) ? parsed.iteration : 0;
  const { token, merkle } = censorshiprecord;
  return goJson({ token, version, iteration, state, status, timestamp, merkle });
}

/** tstore's CommentAdd, or its CommentDel for a censored comment. */
export function commentData(comment: ReadComment): string {
  const { userid, state, token, parentid, publickey, signature, commentid } = comment;
  const { version, timestamp, receipt, reason = '', legacyparentid } = comment;
  const signed = { publickey, signature };
  const dated = { timestamp, receipt };
  if (comment.deleted) {
    return goJson({ token, state, commentid, reason, ...signed, parentid, userid, ...dated });
  }
  const said = { userid, state, token, parentid, comment: comment.comment };
  return goJson({ ...said, ...signed, commentid, version, ...dated, legacyparentid });
}

/** The subjects of a folder's trees: each proposal, and the history that their old proofs need. */
export function subjectsOf({ manifest }: StoredFolder): string[] {
  return [...Object.keys(manifest.tokens).map(v2Token).sort(), ARCHIVE_FOLDER];
}

/** Undefined for the archive's own folder, and for a proposal that the migration no longer has. */
export function proposalOf(store: StoredFolder, subject: string): StoredProposal | undefined {
  const token = Object.keys(store.manifest.tokens).find((legacy) => v2Token(legacy) === subject);
  return token === undefined ? undefined : new StoredProposal(store, token);
}

/** Everything in a subject's tree, in order. An object that recurs is hashed in only once. */
export function* objectsOf(store: StoredFolder, subject: string): Generator<string | Uint8Array> {
  yield headerData(store.manifest.source.network, subject);
  const proposal = proposalOf(store, subject);
  if (proposal) yield* v2ObjectsOf(proposal);
  for (const [path, read] of storedOriginals(store, subject)) yield fileDigestData(path, read());
  // These files hold the git trees and commits, so renewing them renews the old proofs too.
  const hasHistory = !proposal && store.manifest.source.commit !== null;
  for (const path of [originalsPath(subject), ...(hasHistory ? [HISTORY] : [])]) {
    yield store.read(path, (bytes) => fileDigestData(path, bytes));
  }
}

function* v2ObjectsOf(proposal: StoredProposal): Generator<string | Uint8Array> {
  for (const version of proposal.versions()) {
    const record = proposal.record(version);
    yield recordMetadataData(proposal, record);
    yield* [...record.metadata, ...record.files].map(goJson);
  }
  yield* proposal.storedComments().map(commentData);
  yield* proposal.commentVotes().map(goJson);
  const { auths, details } = proposal.voteStart({ tickets: true });
  yield* auths.map(goJson);
  if (details) yield goJson(details);
  yield* proposal.castVotes();
}
