/** A dcrtime proof by itself: a file of an archive's `anchors/`, or a download of dcrtimegui. */
import * as z from 'zod';
import { chainProofProblem } from '../../../checks/history/anchors.js';
import { toHex } from '../../../crypto/bytes.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { decode, hex64, struct } from '../../../io/shape.js';
import { chainProof, type ChainProof } from '../../../legacy/anchor-files.js';
import type { FileContext } from '../file-context.js';
import { fieldsOf, type Fields } from './context.js';
import { checkDates } from './dates.js';
import { hashFile } from './record-files.js';

interface Claim {
  digest: string | undefined;
  /** Undefined while dcrtime has not anchored the digest. */
  proof: ChainProof | undefined;
}

const digestShape = struct({ digest: hex64, chaininformation: z.unknown().optional() });
const batchShape = struct({ digests: z.array(digestShape).min(1) });
const earlyShape = struct({ fullResult: digestShape });
const flatShape = struct({
  digest: hex64,
  transaction: hex64,
  merkleRoot: hex64,
  merklePath: z.unknown(),
});

/** A reader for each form of proof whose telltale key `json` has, in lower case. */
export function dcrtimeForms(json: Fields): ((input: Fields, name: string) => Claim[])[] {
  const forms: Record<string, (input: Fields, name: string) => Claim[]> = {
    digests: (input) => decode(batchShape, input).digests.map(claimOf),
    chaininformation: (input) => [claimOf(decode(digestShape, input))],
    fullresult: (input) => [claimOf(decode(earlyShape, input).fullResult)],
    merklepath: (input, name) => [
      'merklePath' in input ? flatClaim(input) : anchorClaim(input, name),
    ],
  };
  return Object.entries(forms).flatMap(([mark, read]) => (mark in json ? read : []));
}

function claimOf({ digest, chaininformation }: z.output<typeof digestShape>): Claim {
  const isAnchored = Boolean(fieldsOf(chaininformation).chaintimestamp);
  return { digest, proof: isAnchored ? decode(chainProof, chaininformation) : undefined };
}

function flatClaim(input: Fields): Claim {
  const {
    digest,
    transaction,
    merkleRoot: merkleroot,
    merklePath: merklepath,
  } = decode(flatShape, input);
  return {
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
  return { digest, proof: decode(chainProof, input) };
}

/** Limits the search for a branch's leaf. No real branch has this many hashes. */
const MAX_HASHES = 64;

export function checkDcrtimeProofs(context: FileContext, claims: Claim[]): Statement[] {
  const { ledger, place, usedPins } = context;
  const proven = new Set<string>();
  const roots: { txid: string; merkleroot: string }[] = [];
  for (const { digest, proof } of claims) {
    if (!proof) {
      ledger.unverifiable('anchorProof', 'notAnchored');
      continue;
    }
    // With no digest named, the branch itself marks the leaf that it proves.
    const candidates = digest ? [digest] : proof.branch.hashes.slice(0, MAX_HASHES).map(toHex);
    const leaf = candidates.find((candidate) => !chainProofProblem(candidate, proof));
    if (leaf) {
      proven.add(leaf);
      roots.push({ txid: proof.transaction, merkleroot: proof.merkleRoot });
    }
    const message = digest
      ? `it does not prove the digest ${digest}: ${chainProofProblem(digest, proof)}`
      : 'its branch leads from no digest to its merkleroot';
    ledger.judge('anchorProof', leaf !== undefined, { code: 'anchor.proof', ...place, message });
  }
  const files = context.files.map(hashFile).map(({ name, digest }) => {
    usedPins.add('files');
    // Anybody can add a pending entry, so it must not let a file pass.
    const isPending = claims.some((claim) => claim.digest === digest && !claim.proof);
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
