/** Takes a checked folder's trees one step further: stored, sent, confirmed, and written out as bundles. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { CheckOptions } from '../../archive/verification/options.js';
import { Ledger } from '../../findings/ledger.js';
import { HttpClient } from '../../io/http.js';
import { fixedFile, type OutputFile } from '../../io/output-file.js';
import { replaceFile } from '../../io/output/files.js';
import type { StoredFolder } from '../../migrated/read/stored-folder.js';
import { bundleFiles } from '../../migrated/renewal/bundles.js';
import { RENEWAL_FOLDER, renewalFolder, TREE_FILE } from '../../migrated/renewal/names.js';
import { proposalOf, subjectsOf } from '../../migrated/renewal/objects.js';
import { Renewal, storedRoots, type RenewalProof } from '../../migrated/renewal/renewal.js';
import { dcrtimeProof } from '../../tstore/timestamps/dcrtime-proof.js';
import { Dcrtime } from './dcrtime.js';

export interface RenewalSummary {
  /** `submitted`, `collected` and `pending` are numbers of trees. */
  submitted: number;
  collected: number;
  pending: number;
  /** The servers that gave the proofs of the current trees, in this run or before. */
  servers: string[];
  bundlesWritten: number;
}

interface Tree {
  subject: string;
  root: string;
  /** Whether it is the tree of what the folder holds now. */
  current: boolean;
  anchor: RenewalProof | undefined;
}

/** Holds one tree in memory at a time. After any interruption, the next run goes on from the disk. */
export class RenewalRun {
  /** Replies that did not verify, and were not stored. */
  readonly refusals = new Ledger();

  constructor(
    private readonly folder: string,
    private readonly store: StoredFolder,
  ) {}

  async renew(
    http: HttpClient,
    bundled: string[],
    { onProgress }: CheckOptions,
  ): Promise<RenewalSummary> {
    const trees = await this.storeTrees(onProgress);
    const dcrtime = new Dcrtime(http);
    const open = trees.filter(({ anchor }) => !anchor);
    const states = await dcrtime.statesOf(open.map(({ root }) => root));
    for (const tree of open) {
      const { subject, root } = tree;
      const found = states.get(root);
      if (found?.state === 'refused') {
        const message = `dcrtime's proof is refused, and was not stored: ${found.problem}`;
        this.refusals.report('renewal.refused', { path: renewalFolder(subject, root) }, message);
      }
      if (found?.state !== 'confirmed') continue;
      const { transaction: txid, chainTime: chaintimestamp, merkleRoot, branch } = found.proof;
      const proof = dcrtimeProof(root, merkleRoot, branch);
      const renewal = Renewal.read(this.store, subject, root);
      renewal.anchor = tree.anchor = { server: http.name, txid, chaintimestamp, proof };
      await this.save(renewal);
    }
    // A superseded tree is collected but never sent: this run has not checked its objects.
    const current = trees.filter((tree) => tree.current);
    const unsent = current.filter(({ root }) => states.get(root)?.state === 'unknown');
    await dcrtime.submit(unsent.map(({ root }) => root));

    let bundlesWritten = 0;
    for (const tree of current) bundlesWritten += await this.writeBundles(tree, bundled);
    return {
      submitted: unsent.length,
      collected: open.filter(({ anchor }) => anchor).length,
      pending: current.filter(({ anchor }) => !anchor).length,
      servers: [...new Set(current.flatMap(({ anchor }) => anchor?.server ?? []))],
      bundlesWritten,
    };
  }

  /** A tree is on the disk before its root is sent, so no timestamp is ever without its leaves. */
  private async storeTrees(onProgress: CheckOptions['onProgress']): Promise<Tree[]> {
    const { store } = this;
    const currentRoots = new Set<string>();
    for (const [i, subject] of subjectsOf(store).entries()) {
      const renewal = Renewal.of(store, subject);
      if (!storedRoots(store, subject).includes(renewal.root)) await this.save(renewal);
      currentRoots.add(renewal.root);
      onProgress?.({ phase: 'hashing', done: i + 1, total: subjectsOf(store).length });
    }
    return store.list(RENEWAL_FOLDER).flatMap((subject) =>
      storedRoots(store, subject).map((root) => {
        const { anchor } = Renewal.read(store, subject, root);
        return { subject, root, anchor, current: currentRoots.has(root) };
      }),
    );
  }

  private async writeBundles({ subject, root, anchor }: Tree, bundled: string[]): Promise<number> {
    const proposal = proposalOf(this.store, subject);
    if (!proposal || !anchor) return 0;
    const { records, large } = bundleFiles(proposal, Renewal.read(this.store, subject, root));
    // Bundles that exist already were just compared by the check, so only absent ones are written.
    const absent = [...records, ...(bundled.includes(proposal.legacyToken) ? large : [])].filter(
      ({ path }) => !existsSync(join(this.folder, path)),
    );
    for (const file of absent) await this.write(file);
    return absent.length;
  }

  private save(renewal: Renewal): Promise<void> {
    return this.write(fixedFile(`${renewal.folder}/${TREE_FILE}`, renewal.treeFile()));
  }

  private write(file: OutputFile): Promise<void> {
    return replaceFile(join(this.folder, file.path), file);
  }
}
