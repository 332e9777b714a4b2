/**
 * Anchors. Three witnesses tell of each: its commits, the audit trail and its proof file. Each must
 * hold by itself, and all must agree.
 */
import { isDeepStrictEqual } from 'node:util';
import { toHex } from '../../crypto/bytes.js';
import { followBranch, MerkleTree, type MerkleBranch } from '../../crypto/merkle.js';
import type { FindingCode, Place } from '../../findings/catalogue.js';
import type { Verdict } from '../../findings/checks.js';
import type { Ledger } from '../../findings/ledger.js';
import type { Anchor, AnchorCommit, Confirmation } from '../../git/anchors.js';
import type { Timeline } from '../../git/timeline.js';
import { unsliced } from '../../io/json.js';
import { parseChainProof, type TrailRecord } from '../../legacy/anchor-files.js';
import { ANCHORS_FOLDER, AUDIT_TRAIL } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { parseOrReport } from '../../legacy/proposal.js';
import { listedDigests, type Witnesses } from './anchor-witnesses.js';
import { commitName } from './published-files.js';

export class AnchorChecker {
  private readonly commitIndexes: Map<string, number>;

  constructor(
    private readonly ledger: Ledger,
    private readonly timeline: Timeline | undefined,
  ) {
    this.commitIndexes = new Map(timeline?.commits.map(({ id }, index) => [id, index]));
  }

  check(witnesses: Witnesses, file: ArchiveFile | undefined): Anchor {
    const { root, anchorCommit, listing } = witnesses;
    const digests = listedDigests(anchorCommit?.lines ?? listing?.lines ?? []);
    const commit = anchorCommit && this.timeline?.commitAt(anchorCommit.commit);
    const verdict = this.checkListing(witnesses, digests);
    const confirmation = this.checkConfirmation(witnesses, file);
    const made = commit && { id: commit.id, time: commit.time };
    return { root, digests: digests ?? [], commit: made, confirmation, verdict };
  }

  private checkListing(witnesses: Witnesses, digests: string[] | undefined): Verdict {
    const { root, anchorCommit, listing, repeated } = witnesses;
    const fail = (code: FindingCode, cause: string): Verdict =>
      this.ledger.failed('anchor', {
        code,
        ...trailPlace(repeated ?? listing),
        message: `anchor ${root}: ${cause}`,
      });

    if (!listing) return fail('anchor.mismatch', 'the audit trail does not list its commits');
    if (repeated) return fail('anchor.mismatch', 'it is recorded twice, in different words');
    if (!digests?.length) return fail('anchor.root', 'its list of commits is empty or malformed');
    const leaves = digests.map((digest) => Buffer.from(digest, 'hex'));
    if (toHex(new MerkleTree(leaves).root) !== root) {
      return fail('anchor.root', 'it is not the root of the commits that it lists');
    }
    if (!this.timeline) return this.ledger.unverifiable('anchor', 'noHistory');
    const { hasEveryCommit } = this.timeline;
    if (!anchorCommit) {
      if (!hasEveryCommit) return this.ledger.unverifiable('anchor', 'incompleteHistory');
      return fail('anchor.commitMissing', 'no commit made it, so the history is not the original');
    }
    if (!isDeepStrictEqual(trimmed(anchorCommit), trimmed(listing))) {
      return fail('anchor.mismatch', `the audit trail differs from ${this.name(anchorCommit)}`);
    }

    const ids = digests.map((digest) => digest.slice(0, 40));
    const lost = ids.find((id) => (this.commitIndexes.get(id) ?? Infinity) >= anchorCommit.commit);
    if (lost === undefined) return this.ledger.verified('anchor');
    if (!hasEveryCommit) return this.ledger.unverifiable('anchor', 'incompleteHistory');
    return fail('anchor.commitMissing', `it lists commit ${lost}, which does not precede it`);
  }

  private checkConfirmation(
    { root, anchorCommit, listing, confirmationCommit, confirmation }: Witnesses,
    file: ArchiveFile | undefined,
  ): Confirmation | undefined {
    if (!file && !confirmation && !confirmationCommit) {
      this.ledger.unverifiable('anchorProof', 'unconfirmed');
      const message = `anchor ${root} was never confirmed`;
      this.ledger.report('anchor.unconfirmed', trailPlace(listing), message);
      return undefined;
    }
    const place = { path: `${ANCHORS_FOLDER}/${root}`, line: file && 1 };
    const fail = (code: FindingCode, message: string): undefined =>
      void this.ledger.failed('anchorProof', { code, ...place, message });

    if (!file) return fail('anchor.mismatch', 'the anchor was confirmed, but its proof is missing');
    const proof = parseOrReport(file, parseChainProof, this.ledger);
    if (!proof) return void this.ledger.failed('anchorProof');
    const problem = chainProofProblem(root, proof);
    if (problem) return fail('anchor.proof', `the proof is refused: ${problem}`);

    const statement = [`${root} anchored in TX ${proof.transaction}`];
    if (!isDeepStrictEqual(confirmation?.lines, statement)) {
      return fail('anchor.mismatch', 'the audit trail does not confirm it in this transaction');
    }
    if (confirmation?.time !== proof.chainTime) {
      return fail('anchor.mismatch', 'the audit trail gives another chain time');
    }
    if (!confirmationCommit) {
      const due = anchorCommit ?? this.timeline?.hasEveryCommit;
      if (due) return fail('anchor.mismatch', 'no commit confirms the anchor');
    } else if (!isDeepStrictEqual(confirmationCommit.lines, statement)) {
      return fail('anchor.mismatch', `${this.name(confirmationCommit)} names another transaction`);
    } else if (confirmationCommit.commit < (anchorCommit?.commit ?? 0)) {
      return fail('anchor.mismatch', `${this.name(confirmationCommit)} precedes the anchor`);
    }
    this.ledger.verified('anchorProof');
    return new KeptProof(proof, file.bytes);
  }

  private name({ commit }: AnchorCommit): string {
    return commitName(this.timeline as Timeline, commit);
  }
}

/** Few branches are ever asked for, and as objects they take many times the room of their files. */
class KeptProof implements Confirmation {
  readonly chainTime: number;
  readonly transaction: string;
  readonly merkleRoot: string;
  readonly #file: Uint8Array;

  constructor(proof: Confirmation, file: Uint8Array) {
    this.chainTime = proof.chainTime;
    this.transaction = unsliced(proof.transaction);
    this.merkleRoot = unsliced(proof.merkleRoot);
    this.#file = file;
  }

  get branch(): MerkleBranch {
    return parseChainProof(this.#file).branch;
  }
}

/** Undefined when the proof leads from `digest`, as its flagged leaf, to the root that it states. */
export function chainProofProblem(
  digest: string,
  { branch, merkleRoot }: Pick<Confirmation, 'branch' | 'merkleRoot'>,
): string | undefined {
  const result = followBranch(branch, Buffer.from(digest, 'hex'));
  if ('problem' in result) return result.problem;
  const reached = toHex(result.root);
  return reached === merkleRoot ? undefined : `it leads to ${reached}, not to its merkleroot`;
}

/** `evidence` gives, by transaction id, the roots that it carries behind OP_RETURN. */
export function checkAnchorTransaction(
  ledger: Ledger,
  { transaction, merkleRoot }: Pick<Confirmation, 'transaction' | 'merkleRoot'>,
  evidence: ReadonlyMap<string, string[]> | undefined,
  place: Place,
): Verdict {
  const carried = evidence?.get(transaction);
  if (!carried) {
    return ledger.unverifiable('anchorTransaction', evidence ? 'notInEvidence' : 'noEvidence');
  }
  return ledger.judge('anchorTransaction', carried.includes(merkleRoot), {
    code: 'anchor.transaction',
    ...place,
    message: `transaction ${transaction} does not carry the root ${merkleRoot}`,
  });
}

function trailPlace(record: TrailRecord | undefined): Place {
  return { path: AUDIT_TRAIL, line: record?.line };
}

function trimmed({ lines }: { lines: string[] }): string[] {
  return lines.map((line) => line.trim());
}
