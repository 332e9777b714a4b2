/** Anchor commits, their confirmations and the audit trail. */
import { AppendOnly } from './append-only.js';
import { merkleBranch, merkleRoot } from './dcrtime.js';
import type { Repository } from './git/repository.js';
import { goJson } from './go-json.js';
import { derive } from './random.js';
import { anchorTransaction, type Transaction } from './transactions.js';

export interface Confirmation {
  transaction: Transaction;
  /** The root in the transaction's OP_RETURN. */
  merkleRoot: string;
  chainTime: number;
}

/** In place of those that the model makes up. */
export type Mined = Partial<Pick<Confirmation, 'transaction' | 'chainTime'>>;

export interface Anchor {
  root: string;
  /** The anchor's own commit. */
  commit: string;
  /** The commits it lists, newest first. */
  covers: string[];
  confirmation?: Confirmation;
}

const TRAIL = 'anchor_audit_trail.txt';
// dcrtime waited for further blocks, so a confirmation's commit is later than its chain time.
const CONFIRMATION_DELAY = 900;

function padded(commitId: string): string {
  return commitId.padEnd(64, '0');
}

export class Anchoring {
  readonly anchors: Anchor[] = [];
  private readonly trail = new AppendOnly();
  private firstUnanchored = 0;

  constructor(
    private readonly seed: string,
    private readonly repository: Repository,
  ) {}

  /** Anchors the commits since the last anchor, if there are any. */
  anchor(time: number): Anchor | undefined {
    const commits = this.repository.commits
      .slice(this.firstUnanchored)
      .filter(({ subject }) => !subject.startsWith('Anchor confirmation '))
      .reverse();
    if (commits.length === 0) return undefined;
    const covers = commits.map(({ id }) => id);
    const root = merkleRoot(covers.map(padded));
    const lines = commits.map(({ id, subject }) => `${padded(id)} ${subject}`);
    const changes = { [TRAIL]: this.extendTrail(root, lines, time) };
    const { id } = this.repository.commit(`Anchor ${root}\n\n${lines.join('\n')}`, changes, time);
    this.firstUnanchored = this.repository.commits.length;
    const anchor = { root, commit: id, covers };
    this.anchors.push(anchor);
    return anchor;
  }

  /** `leaves` is the size of dcrtime's batch, which holds other clients' digests too. */
  confirm(
    anchor: Anchor,
    time: number,
    leaves = 1 + (this.anchors.length % 7),
    mined: Mined = {},
  ): Confirmation {
    const { root } = anchor;
    const others = Array.from({ length: leaves - 1 }, (_, index) =>
      derive(this.seed, 'digest', root, index).toString('hex'),
    );
    const batch = [root, ...others];
    const batchRoot = merkleRoot(batch);
    const transaction =
      mined.transaction ?? anchorTransaction(batchRoot, derive(this.seed, 'funding', root));
    const chainTime = mined.chainTime ?? time - CONFIRMATION_DELAY;
    const line = `${root} anchored in TX ${transaction.txid}`;
    const changes = {
      [TRAIL]: this.extendTrail(root, [line], chainTime),
      [`anchors/${root}`]: goJson({
        chaintimestamp: chainTime,
        transaction: transaction.txid,
        merkleroot: batchRoot,
        merklepath: merkleBranch(batch, root),
      }),
    };
    this.repository.commit(`Anchor confirmation ${root}\n\n${line}`, changes, time);
    anchor.confirmation = { transaction, merkleRoot: batchRoot, chainTime };
    return anchor.confirmation;
  }

  private extendTrail(root: string, lines: string[], time: number): Buffer {
    for (const line of [`--- Audit Trail Record ${root} ---`, ...lines]) {
      this.trail.append(`${time}: ${line}\n`);
    }
    return this.trail.bytes;
  }
}
