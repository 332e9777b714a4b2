/** Follows Trillian's signer as it builds the queued trees, and holds its roots against ours. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { VerifyOptions } from '../../archive/verification/options.js';
import { RunError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { countOf } from '../../findings/text.js';
import type { Tree } from './leaves.js';
import { Trillian } from './trillian.js';

const POLL_MS = 100;

export interface SignerOptions extends Pick<VerifyOptions, 'onNotice' | 'onProgress'> {
  /** How long the signer may leave queued leaves alone before the run gives up. */
  signerTimeoutMs?: number | undefined;
}

export class SignerWatch {
  private readonly trees: { legacyToken: string; token: string; size: number; root: string }[] = [];
  private signed = -1;
  private lastAdvance = performance.now();
  private hasWarned = false;

  constructor(
    private readonly trillian: Trillian,
    private readonly options: SignerOptions,
  ) {}

  expect(legacyToken: string, { token, leaves, root }: Tree): void {
    this.trees.push({ legacyToken, token, size: leaves.length, root });
  }

  /** Gives the number of leaves that are signed, and says so if the signer does not seem to run. */
  async look(): Promise<{ done: number; total: number; isStalled: boolean }> {
    const { signerTimeoutMs = 60_000, onNotice } = this.options;
    const sizes = await this.trillian.sizes();
    const total = this.trees.reduce((sum, { size }) => sum + size, 0);
    const done = this.trees.reduce(
      (sum, { token, size }) => sum + Math.min(size, sizes.get(token) ?? 0),
      0,
    );
    if (done > this.signed || done === total)
      [this.signed, this.lastAdvance] = [done, performance.now()];
    const idleMs = performance.now() - this.lastAdvance;
    if (idleMs > signerTimeoutMs / 4 && !this.hasWarned) {
      this.hasWarned = true;
      onNotice?.('no queued leaf is being signed; is trillian_log_signer running?');
    }
    return { done, total, isStalled: idleMs > signerTimeoutMs };
  }

  /** Waits for every tree, and gives a ledger for each. */
  async finish(): Promise<Ledger[]> {
    let before: number | undefined;
    for (;;) {
      const { done, total, isStalled } = await this.look();
      before ??= done;
      this.options.onProgress?.({
        phase: 'leaves signed',
        done: done - before,
        total: total - before,
      });
      if (done === total) break;
      if (isStalled) {
        const cure =
          'start trillian_log_signer, and run the same command again before you start politeiad';
        throw new RunError(
          'remote',
          `${countOf(total - done, 'leaf is', 'leaves are')} queued, but nothing signs them; ${cure}`,
        );
      }
      await sleep(POLL_MS);
    }
    const ledgers: Ledger[] = [];
    for (const { legacyToken, token, size, root } of this.trees) {
      const [ledger, signed] = [new Ledger(legacyToken), await this.trillian.rootAt(token, size)];
      const message = `the signer gave its ${countOf(size, 'leaf', 'leaves')} ${signed ? `the root ${signed}` : 'no root'}, and they have the root ${root}`;
      ledger.judge('treeRoot', signed === root, {
        code: 'import.root',
        path: legacyToken,
        message,
      });
      ledgers.push(ledger);
    }
    return ledgers;
  }
}
