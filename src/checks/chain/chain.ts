/** The block chain in the evidence. A header is trusted only if hashes link it to a checkpoint. */
import {
  blockName,
  HASH_BYTES,
  hashText,
  HEADER_BYTES,
  parseHeader,
  type Header,
  type Inclusion,
} from '../../decred/block.js';
import type { Checkpoint } from '../../decred/networks.js';
import { attempt, FormatError, RunError } from '../../findings/errors.js';
import type { Failure } from '../../findings/ledger.js';

/** Headers of consecutive heights, each the parent of the next. */
export interface HeaderRun {
  /** The file that holds the headers. They start at `offset` in it, and at the height `first`. */
  path: string;
  offset: number;
  first: number;
  /** The hash of the block before the first. */
  parent: string;
  hashes: Uint8Array;
}

export function lastHeightOf({ first, hashes }: HeaderRun): number {
  return first + hashes.length / HASH_BYTES - 1;
}

export class Chain {
  /** Findings about headers that contradict a checkpoint, or do not link to the header before. */
  readonly faults: Failure[] = [];
  /** Ranges of heights, each ending at a checkpoint. */
  private readonly linked: [from: number, to: number][] = [];

  /** Takes the runs in the order of their heights. `read` gives the bytes of one header. */
  constructor(
    readonly checkpoints: readonly Checkpoint[],
    readonly runs: readonly HeaderRun[],
    readonly inclusions: ReadonlyMap<string, Inclusion>,
    private readonly read: (path: string, offset: number) => Uint8Array = () => new Uint8Array(),
  ) {
    let from = 0;
    for (const run of runs) {
      const parent = this.hashAt(run.first - 1);
      if (parent !== run.parent) from = run.first;
      if (parent !== undefined && parent !== run.parent) {
        this.fault(run, `${this.nameAt(run.first)} does not link to the header before it`);
      }
      for (const { height, hash } of checkpoints) {
        if (height < run.first || height > lastHeightOf(run)) continue;
        if (this.hashAt(height) === hash) this.linked.push([from, height]);
        else
          this.fault(
            run,
            `${this.nameAt(height)} is not the checkpoint ${hash}, so it is of another chain`,
          );
      }
    }
  }

  /** The hash that a checkpoint vouches for at this height. */
  trustedHashAt(height: number): string | undefined {
    const isLinked = this.linked.some(([from, to]) => from <= height && height <= to);
    return isLinked ? this.hashAt(height) : this.checkpoints.find((c) => c.height === height)?.hash;
  }

  /** The evidence's header at this height, whether or not a checkpoint vouches for it. */
  headerAt(height: number): Header | undefined {
    const run = this.runAt(height);
    if (!run) return undefined;
    const header = attempt(() =>
      parseHeader(this.read(run.path, run.offset + (height - run.first) * HEADER_BYTES)),
    );
    if (!(header instanceof FormatError) && header.hash === this.hashAt(height)) return header;
    throw new RunError('input', `the evidence's ${run.path} changed while it was being read`);
  }

  isTrusted({ height, hash }: Header): boolean {
    return this.trustedHashAt(height) === hash;
  }

  private runAt(height: number): HeaderRun | undefined {
    return this.runs.find((run) => run.first <= height && height <= lastHeightOf(run));
  }

  private hashAt(height: number): string | undefined {
    const run = this.runAt(height);
    const at = (height - (run?.first ?? 0)) * HASH_BYTES;
    return run && hashText(run.hashes.subarray(at, at + HASH_BYTES));
  }

  private nameAt(height: number): string {
    return blockName({ height, hash: this.hashAt(height) ?? '' });
  }

  private fault({ path }: HeaderRun, cause: string): void {
    this.faults.push({ code: 'evidence.block', path, message: `in the evidence folder: ${cause}` });
  }
}
