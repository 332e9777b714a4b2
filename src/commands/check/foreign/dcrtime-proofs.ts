/** A dcrtime proof by itself: a file of `anchors/`, a reply of dcrtime, or dcrtimegui's download. */
import * as z from 'zod';
import { chainProofProblem } from '../../../checks/history/anchors.js';
import { toHex } from '../../../crypto/bytes.js';
import { MerkleTree } from '../../../crypto/merkle.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { decode, hex64, struct, unixTime } from '../../../io/shape.js';
import { chainProof, type ChainProof } from '../../../legacy/anchor-files.js';
import { goList } from '../../../tstore/read-shapes.js';
import type { FileContext } from '../file-context.js';
import { fieldsOf, type Fields } from './context.js';
import { checkDates } from './dates.js';
import { hashFile } from './record-files.js';

type Claim =
  /** dcrtime has not anchored these digests, or does not know them. */
  | { type: 'pending'; digests: string[] }
  | { type: 'branch'; digest: string | undefined; proof: ChainProof }
  /** Every digest that was anchored in one hour. */
  | { type: 'collection'; digests: string[]; txid: string; merkleroot: string };

const digestShape = struct({ digest: hex64, chaininformation: z.unknown().optional() });
const collectionShape = struct({
  collectioninformation: struct({
    chaintimestamp: unixTime,
    transaction: z.unknown().optional(),
    merkleroot: z.unknown().optional(),
    digests: goList(hex64),
  }),
});
const anchoredShape = struct({ transaction: hex64, merkleroot: hex64 });
const batchShape = struct({ digests: goList(z.unknown()), timestamps: goList(z.unknown()) });
const earlyShape = struct({ fullResult: digestShape });
const flatShape = struct({
  digest: hex64,
  transaction: hex64,
  merkleRoot: hex64,
  merklePath: z.unknown(),
});

type Reader = (input: Fields, name: string) => Claim[];

/**
 * Each form by its telltale key, in lower case. The replies are those of
 * https://github.com/decred/dcrtime/blob/0418c838/api/v2/v2.go.
 */
const FORMS: Record<string, Reader> = {
  digests: (input) => {
    const { digests, timestamps } = decode(batchShape, input);
    return [...digests.map(digestClaim), ...timestamps.map(collectionClaim)];
  },
  chaininformation: (input) => [digestClaim(input)],
  collectioninformation: (input) => [collectionClaim(input)],
  fullresult: (input) => [digestClaim(decode(earlyShape, input).fullResult)],
  merklepath: (input, name) => [
    'merklePath' in input ? flatClaim(input) : anchorClaim(input, name),
  ],
};

/** A reader for each form of proof that `json` has the keys of. */
export function dcrtimeForms(json: Fields): Reader[] {
  const found = Object.entries(FORMS).flatMap(([mark, read]) => (mark in json ? read : []));
  if ('chaininformation' in fieldsOf(json.digest)) return [...found, singleReplyClaims];
  const isSubmission = found.length === 0 && 'digest' in json && 'servertimestamp' in json;
  return isSubmission ? [(input) => [digestClaim(input)]] : found;
}

/** The reply of /v2/verify has a digest and a collection, and leaves empty what was not asked for. */
function singleReplyClaims({ digest, timestamp }: Fields): Claim[] {
  const { servertimestamp, collectioninformation } = fieldsOf(timestamp);
  const hasCollection = servertimestamp || fieldsOf(collectioninformation).digests;
  return [
    ...(fieldsOf(digest).digest === '' ? [] : [digestClaim(digest)]),
    ...(hasCollection ? [collectionClaim(timestamp)] : []),
  ];
}

/** The reply to a submission lists each digest alone, as a string. */
function digestClaim(entry: unknown): Claim {
  const fields = typeof entry === 'string' ? { digest: entry } : entry;
  const { digest, chaininformation } = decode(digestShape, fields);
  return fieldsOf(chaininformation).chaintimestamp
    ? { type: 'branch', digest, proof: decode(chainProof, chaininformation) }
    : { type: 'pending', digests: [digest] };
}

function collectionClaim(entry: unknown): Claim {
  const { digests, ...chain } = decode(collectionShape, entry).collectioninformation;
  if (!chain.chaintimestamp) return { type: 'pending', digests };
  const { transaction: txid, merkleroot } = decode(anchoredShape, chain);
  return { type: 'collection', digests, txid, merkleroot };
}

function flatClaim(input: Fields): Claim {
  const {
    digest,
    transaction,
    merkleRoot: merkleroot,
    merklePath: merklepath,
  } = decode(flatShape, input);
  return {
    type: 'branch',
    digest,
    proof: decode(chainProof, { chaintimestamp: 0, transaction, merkleroot, merklepath }),
  };
}

/** An anchor's file has its digest as its name. */
function anchorClaim(input: Fields, name: string): Claim {
  const { digest = /(?<![0-9a-f])[0-9a-f]{64}(?![0-9a-f])/.exec(name)?.[0] } = decode(
    struct({ digest: hex64.optional() }),
    input,
  );
  return { type: 'branch', digest, proof: decode(chainProof, input) };
}

/** Limits the search for a branch's leaf. No real branch has this many hashes. */
const MAX_HASHES = 64;

interface Proven {
  digests: string[];
  txid: string;
  merkleroot: string;
}

/** Gives what the claim proves, if it holds. */
function checkClaim({ ledger, place }: FileContext, claim: Claim): Proven | undefined {
  const judge = (proven: Proven, message: string): Proven | undefined => {
    const failure = { code: 'anchor.proof', ...place, message } as const;
    const verdict = ledger.judge('anchorProof', proven.digests.length > 0, failure);
    return verdict === 'verified' ? proven : undefined;
  };
  if (claim.type === 'pending') return void ledger.unverifiable('anchorProof', 'notAnchored');
  if (claim.type === 'collection') {
    const leaves = claim.digests.map((digest) => Buffer.from(digest, 'hex'));
    const holds = leaves.length > 0 && toHex(new MerkleTree(leaves).root) === claim.merkleroot;
    const message = `the digests of its collection do not have the root ${claim.merkleroot}`;
    return judge({ ...claim, digests: holds ? claim.digests : [] }, message);
  }
  const { digest, proof } = claim;
  // With no digest named, the branch itself marks the leaf that it proves.
  const candidates = digest ? [digest] : proof.branch.hashes.slice(0, MAX_HASHES).map(toHex);
  const digests = candidates.filter((candidate) => !chainProofProblem(candidate, proof));
  const message = digest
    ? `it does not prove the digest ${digest}: ${chainProofProblem(digest, proof)}`
    : 'its branch leads from no digest to its merkleroot';
  return judge({ digests, txid: proof.transaction, merkleroot: proof.merkleRoot }, message);
}

export function checkDcrtimeProofs(context: FileContext, claims: Claim[]): Statement[] {
  const { ledger, place, usedPins } = context;
  const roots = claims.flatMap((claim) => checkClaim(context, claim) ?? []);
  const proven = new Set(roots.flatMap(({ digests }) => digests));
  const files = context.files.map(hashFile).map(({ name, digest }) => {
    usedPins.add('files');
    // Anybody can add a pending entry, so it must not let a file pass.
    const isPending = claims.some(
      (claim) => claim.type === 'pending' && claim.digests.includes(digest),
    );
    const cure = isPending
      ? '; it lists that digest as not yet anchored, so download it again later'
      : '';
    const message = `it proves no digest ${digest}, which is the SHA-256 of ${quote(name)}${cure}`;
    ledger.judge('timestamp', proven.has(digest), { code: 'timestamp.invalid', ...place, message });
    return statement('File', `SHA-256 ${digest}, called ${quote(name)}`);
  });
  return [
    ...[...proven].map((digest) => statement('Digest', digest)),
    ...files,
    ...checkDates(context, roots),
    statement(
      'Not covered',
      `the proof's times, names and other fields${files.length > 0 ? '' : ', and what the digest is of (give a file with --file)'}`,
    ),
    statement('Server key', 'none is trusted or needed: dcrtime signs nothing'),
  ];
}
