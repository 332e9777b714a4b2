/**
 * Checks anchors, the timestamps that the old server made of its commits. Each is recorded in three
 * places: in commits, in the audit trail and in a proof file. All must be valid and must agree.
 */
import { isDeepStrictEqual } from 'node:util';
import { toHex } from '../../crypto/bytes.js';
import { followBranch, MerkleTree, type MerkleBranch } from '../../crypto/merkle.js';
import type { FindingCode } from '../../findings/catalogue.js';
import type { Reason, Verdict } from '../../findings/checks.js';
import type { Values } from '../../findings/finding.js';
import type { Ledger, PlaceWithValues } from '../../findings/ledger.js';
import { formatTime } from '../../findings/text.js';
import type { Anchor, AnchorCommit, Confirmation } from '../../git/anchors.js';
import type { Timeline } from '../../git/timeline.js';
import { copyString } from '../../io/json.js';
import { parseChainProof, type TrailRecord } from '../../legacy/anchor-files.js';
import { ANCHORS_FOLDER, AUDIT_TRAIL } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { parseOrReport } from '../../legacy/proposal.js';
import { listedDigests, type Witnesses } from './anchor-witnesses.js';
import { shortCommit } from './published-files.js';

interface Fault {
  code: FindingCode;
  cause: string;
}

/** A block's time may be two hours ahead of the clock, and a later block's about as far behind. */
const BLOCK_TIME_SLACK = 4 * 3600;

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
    const verdict = this.checkAnchor(witnesses, digests, file !== undefined);
    const confirmation = this.checkConfirmation(witnesses, file);
    const made = commit && { id: commit.id, time: commit.time };
    return { root, digests: digests ?? [], commit: made, confirmation, verdict };
  }

  private checkAnchor(
    witnesses: Witnesses,
    digests: string[] | undefined,
    hasProof: boolean,
  ): Verdict {
    const { root, listing, repeated, confirmation } = witnesses;
    const result = this.examineListing(witnesses, digests, hasProof);
    if (typeof result === 'object') {
      const place = trailPlace(root, repeated ?? listing);
      this.ledger.report(result.code, place, `anchor ${root}: ${result.cause}`);
    }
    const tooEarly = chainTimeProblem(witnesses);
    if (tooEarly) {
      const values = { anchor: root, ...tooEarly.values };
      const spot = { ...trailPlace(root, confirmation), values };
      this.ledger.report('anchor.outOfOrder', spot, `anchor ${root}: ${tooEarly.cause}`);
    }
    if (typeof result === 'object' || tooEarly) return this.ledger.failed('anchor');
    return result === 'verified'
      ? this.ledger.verified('anchor')
      : this.ledger.unverifiable('anchor', result);
  }

  private examineListing(
    witnesses: Witnesses,
    digests: string[] | undefined,
    hasProof: boolean,
  ): 'verified' | Reason | Fault {
    const { root, anchorCommit, listing, repeated } = witnesses;
    const fault = (code: FindingCode, cause: string): Fault => ({ code, cause });
    if (!listing) return fault('anchor.mismatch', 'the audit trail does not list its commits');
    if (repeated) return fault('anchor.mismatch', 'it is recorded twice, in different words');

    const ids = digests?.map((digest) => digest.slice(0, 40));
    const leaves = digests?.map((digest) => Buffer.from(digest, 'hex')) ?? [];
    const hasRoot = leaves.length > 0 && toHex(new MerkleTree(leaves).root) === root;
    if (!hasProof && ids && this.wasNeverCommitted(witnesses, ids)) {
      this.reportInterrupted(listing, 'it, but no commit made it');
      // An interrupted write can cut the list of commits short, which changes its root.
      return hasRoot ? 'verified' : 'unconfirmed';
    }
    if (!ids?.length) return fault('anchor.root', 'its list of commits is empty or malformed');
    if (!hasRoot) return fault('anchor.root', 'it is not the root of the commits that it lists');
    if (!this.timeline) return 'noHistory';
    const missing = (cause: string): Reason | Fault =>
      this.timeline?.hasEveryCommit ? fault('anchor.commitMissing', cause) : 'incompleteHistory';
    if (!anchorCommit) return missing('the audit trail records it, but no commit here made it');
    if (!isDeepStrictEqual(trimmed(anchorCommit), trimmed(listing))) {
      return fault('anchor.mismatch', `the audit trail differs from ${this.name(anchorCommit)}`);
    }
    const lost = ids.find((id) => (this.commitIndexes.get(id) ?? Infinity) >= anchorCommit.commit);
    return lost ? missing(`it lists commit ${lost}, which does not precede it`) : 'verified';
  }

  /**
   * The server wrote the trail before it committed, and after a crash a later commit carried the
   * record along. It asked for confirmations only of anchors that it found among its commits.
   */
  private wasNeverCommitted(witnesses: Witnesses, listedIds: readonly string[]): boolean {
    const { anchorCommit, confirmation, confirmationCommit } = witnesses;
    if (!this.timeline?.hasEveryCommit || anchorCommit || confirmation || confirmationCommit) {
      return false;
    }
    return listedIds.every((id) => this.commitIndexes.has(id));
  }

  private reportInterrupted(record: TrailRecord, what: string): void {
    const message = `anchor ${record.root}: the audit trail records ${what}, as when the server stopped in between; it dates nothing`;
    this.ledger.report('anchor.interrupted', trailPlace(record.root, record), message);
  }

  private checkConfirmation(
    { root, anchorCommit, listing, confirmationCommit, confirmation }: Witnesses,
    file: ArchiveFile | undefined,
  ): Confirmation | undefined {
    if (!file && !confirmation && !confirmationCommit) {
      this.ledger.unverifiable('anchorProof', 'unconfirmed');
      const message = `anchor ${root} was never confirmed`;
      this.ledger.report('anchor.unconfirmed', trailPlace(root, listing), message);
      return undefined;
    }
    const place = { path: `${ANCHORS_FOLDER}/${root}`, line: file && 1 };
    const fail = (code: FindingCode, message: string): undefined =>
      void this.ledger.failed('anchorProof', { code, ...place, message });
    // The server wrote the trail, then the proof, then the commit, and could stop after any of them.
    const uncommitted = anchorCommit && !confirmationCommit ? confirmation : undefined;
    const leaveUnconfirmed = (record: TrailRecord): undefined => {
      this.reportInterrupted(record, 'a confirmation that no commit made');
      return void this.ledger.unverifiable('anchorProof', 'unconfirmed');
    };

    if (!file && uncommitted) return leaveUnconfirmed(uncommitted);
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
    if (uncommitted) return leaveUnconfirmed(uncommitted);
    if (!confirmationCommit) {
      if (this.timeline?.hasEveryCommit)
        return fail('anchor.mismatch', 'no commit confirms the anchor');
    } else if (!isDeepStrictEqual(confirmationCommit.lines, statement)) {
      return fail('anchor.mismatch', `${this.name(confirmationCommit)} names another transaction`);
    } else if (confirmationCommit.commit < (anchorCommit?.commit ?? 0)) {
      return fail('anchor.mismatch', `${this.name(confirmationCommit)} precedes the anchor`);
    }
    this.ledger.verified('anchorProof');
    return new LazyConfirmation(proof, file.bytes);
  }

  private name({ commit }: AnchorCommit): string {
    return `commit ${shortCommit(this.timeline as Timeline, commit)}`;
  }
}

/**
 * An anchor cannot have reached the chain before one that was already confirmed when it was made.
 * The order of the confirmations alone says nothing: after a delay the server wrote the newest first.
 */
function chainTimeProblem({
  confirmation,
  earlierConfirmation: earlier,
}: Witnesses): { cause: string; values: Values } | undefined {
  if (!confirmation || !earlier || confirmation.time >= earlier.time - BLOCK_TIME_SLACK) {
    return undefined;
  }
  const values = { earlier: earlier.root, earlierTime: formatTime(earlier.time) };
  const cause = `it is dated ${formatTime(confirmation.time)}, but was made after anchor ${values.earlier} had been confirmed as of ${values.earlierTime}`;
  return { cause, values };
}

/**
 * A confirmation that parses its merkle branch only on demand. Few branches are ever needed, and a
 * parsed one takes many times the memory of its file.
 */
class LazyConfirmation implements Confirmation {
  readonly chainTime: number;
  readonly transaction: string;
  readonly merkleRoot: string;
  readonly #file: Uint8Array;

  constructor(proof: Confirmation, file: Uint8Array) {
    this.chainTime = proof.chainTime;
    this.transaction = copyString(proof.transaction);
    this.merkleRoot = copyString(proof.merkleRoot);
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

function trailPlace(anchor: string, record: TrailRecord | undefined): PlaceWithValues {
  return { path: AUDIT_TRAIL, line: record?.line, values: { anchor } };
}

function trimmed({ lines }: { lines: string[] }): string[] {
  return lines.map((line) => line.trim());
}
