/**
 * The files beside a proof's subject that give the proposal's name and the options of its vote. A
 * git proof already holds the tree that has their ids, so it needs only their bytes as well.
 *
 * Those stand under `neighbours` in the git step of the timestamp. Every release passes over
 * unknown keys there, so the proof keeps its format version and opens in earlier releases too.
 */
import * as z from 'zod';
import { asBuffer } from '../crypto/bytes.js';
import { gitObjectId } from '../crypto/hash.js';
import { attempt, FormatError } from '../findings/errors.js';
import { parseTree } from '../git/objects.js';
import { parseJson } from '../io/json.js';
import { decode } from '../io/shape.js';
import { base64 } from '../legacy/anchor-files.js';
import { METADATA_FILE, STREAM, streamPath } from '../legacy/layout.js';
import type { VoteStart } from '../legacy/model.js';
import { parseGeneral, parseProposalMetadata, parseVoteStart } from '../legacy/streams.js';
import type { ProofFile } from './format/proof-file.js';

export interface Neighbours {
  name: string | undefined;
  start: VoteStart | undefined;
  /** The offered git objects that the proof's commit really holds at the neighbours' paths. */
  used: Uint8Array[];
}

/** A git object's content. Undefined if the proof lacks it. */
type Bytes = Uint8Array | undefined;

/** A git proof's trees start with the root, the proposal's folder, and the version's folder. */
const VERSION_TREE = 2;
const MAX_NEIGHBOURS = 4;

const treesShape = z.object({ trees: z.array(base64) });
const carrierShape = z.object({
  timestamp: z.object({
    proofs: z.tuple(
      [z.object({ neighbours: z.array(base64).max(MAX_NEIGHBOURS).default([]) })],
      z.unknown(),
    ),
  }),
});

/** `json` is the proof's file, as it was parsed. */
export function carriedNeighbours(json: unknown): Uint8Array[] {
  return decode(carrierShape, json).timestamp.proofs[0].neighbours;
}

/** The proof must be a git proof that was verified. `subject` has the bytes that it dates. */
export function readNeighbours(
  proof: ProofFile,
  subject: Uint8Array,
  offered: readonly Uint8Array[],
): Neighbours {
  const { trees } = decode(treesShape, parseJson(proof.timestamp.proofs[0]?.extradata ?? ''));
  const objects = [...trees, subject, ...offered];
  const found = new Set<Bytes>();
  const childOf = (tree: Bytes, type: 'blob' | 'tree', name: string): Bytes => {
    const id = tree && parseTree(tree).find((entry) => entry.name === name)?.id;
    const child = id ? objects.find((bytes) => gitObjectId(type, bytes) === id) : undefined;
    found.add(child);
    return child;
  };
  const parsed = <T>(bytes: Bytes, parse: (bytes: Uint8Array) => T): T | undefined => {
    const value = bytes && attempt(() => parse(bytes));
    return value instanceof FormatError ? undefined : value;
  };
  const version = trees[VERSION_TREE];
  const stream = (id: number): Bytes => childOf(version, 'blob', streamPath('', id).slice(1));

  const metadata = childOf(childOf(version, 'tree', 'payload'), 'blob', METADATA_FILE);
  const { name } =
    parsed(metadata, parseProposalMetadata) ?? parsed(stream(STREAM.general), parseGeneral) ?? {};
  const isVote = proof.subject.type === 'vote';
  const start = isVote ? parsed(stream(STREAM.voteStart), parseVoteStart) : undefined;
  return { name, start, used: offered.filter((bytes) => found.has(bytes)) };
}

/** The proof with those of the offered objects that belong to its commit. */
export function withNeighbours(
  proof: ProofFile,
  subject: Uint8Array,
  offered: readonly Uint8Array[],
): ProofFile {
  const { used } = readNeighbours(proof, subject, offered);
  const neighbours = used.map((bytes) => asBuffer(bytes).toString('base64'));
  const proofs = proof.timestamp.proofs.map((step, i) =>
    i === 0 ? { ...step, neighbours } : step,
  );
  return { ...proof, timestamp: { ...proof.timestamp, proofs } };
}
