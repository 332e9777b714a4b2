/** Fills the evidence with each timestamp's block, and the headers that link it to a checkpoint. */
import { HEADER_FILE, openChain } from '../../archive/evidence/block-files.js';
import type { Progress } from '../../archive/verification/options.js';
import { sideChainProblem } from '../../checks/chain/block.js';
import { lastHeightOf, type Chain } from '../../checks/chain/chain.js';
import {
  blockName,
  HEADER_BYTES,
  inclusionProblem,
  parseBlock,
  parseHeader,
  type Inclusion,
} from '../../decred/block.js';
import type { Checkpoint, Network } from '../../decred/networks.js';
import { attempt, FormatError, RunError } from '../../findings/errors.js';
import { countOf } from '../../findings/text.js';
import { batchesOf, eachBounded } from './each-bounded.js';
import type { EvidenceWriter } from './evidence-writer.js';
import type { FalseAnswerLog } from './false-answers.js';
import type { Pace } from './pace.js';
import { bytesFromHex, type ChainSource } from './sources/chain-source.js';

export interface BlockNeeds {
  /** The ids of the anchors' and renewals' transactions that the folder holds. */
  ids: string[];
  /** The heights at which votes began and ended. */
  heights: number[];
}

export interface FoundBlocks {
  added: number;
  missing: string[];
  /** The number of needed heights, the votes' included, that no headers link to a checkpoint. */
  unlinked: number;
  /** The highest of the unlinked heights. */
  highestUnlinked: number | null;
  /** Lines and files that were removed from the folder. */
  damaged: number;
}

/** blocks.txt is saved after this many blocks, which is the most that a killed run loses. */
const SAVED_EVERY = 1000;

export class BlockCollector {
  private readonly inclusions: Map<string, Inclusion>;
  /** The source of each inclusion that this run added, by transaction id. */
  private readonly sourceOfAdded = new Map<string, ChainSource>();
  private chain: Chain;
  private damaged = 0;

  constructor(
    private readonly network: Network,
    private readonly sources: readonly ChainSource[],
    private readonly writer: EvidenceWriter,
    private readonly pace: Pace,
    private readonly falseAnswers: FalseAnswerLog,
  ) {
    this.chain = openChain(writer.path, network);
    this.inclusions = new Map(this.chain.inclusions);
  }

  /** With no sources, it only repairs the folder and counts what is missing. */
  async collect({ ids, heights }: BlockNeeds): Promise<FoundBlocks> {
    await this.removeDamage();
    this.announce(ids.filter((id) => !this.inclusions.has(id)).length);
    for (const source of this.sources) await this.fetchInclusions(source, ids);
    const needed = (): number[] => [
      ...heights,
      ...ids.flatMap((id) => this.inclusions.get(id)?.header.height ?? []),
    ];
    await this.fetchHeaders(needed());
    await this.removeFalseInclusions();
    const unlinked = [...new Set(needed())].filter((height) => !this.chain.trustedHashAt(height));
    return {
      added: this.sourceOfAdded.size,
      missing: ids.filter((id) => !this.inclusions.has(id)),
      unlinked: unlinked.length,
      highestUnlinked: unlinked.length > 0 ? unlinked.reduce((a, b) => Math.max(a, b)) : null,
      damaged: this.damaged,
    };
  }

  /** Blocks take by far the most requests, so the user is told while there is time to stop. */
  private announce(count: number): void {
    if (count === 0 || !this.sources.some(({ knowsWholeChain }) => knowsWholeChain)) return;
    const plan = `the transactions are saved; fetching ${countOf(count, 'block')} next, with a request for each`;
    const caveat = this.headerSource()
      ? "They need the node's headers, which are fetched after them"
      : 'Blocks prove nothing without the headers of a node (--rpc)';
    this.pace.onNotice?.(`${plan}. ${caveat}. --no-blocks leaves them out`);
  }

  private headerSource(): ChainSource | undefined {
    return this.sources.find((source) => source.headersAfter && source.knowsWholeChain);
  }

  private async removeDamage(): Promise<void> {
    const { faults } = this.chain;
    this.damaged += faults.length;
    for (const { path = '' } of faults) if (HEADER_FILE.test(path)) await this.writer.remove(path);
    if (faults.length > 0) this.chain = openChain(this.writer.path, this.network);
    await this.removeFalseInclusions();
  }

  private async removeFalseInclusions(): Promise<void> {
    for (const [id, inclusion] of this.inclusions) {
      const problem =
        inclusionProblem(id, inclusion) ?? sideChainProblem(this.chain, inclusion.header);
      if (!problem) continue;
      const source = this.sourceOfAdded.get(id);
      if (source)
        this.falseAnswers.add(source, `for ${id}, ${blockName(inclusion.header)}: ${problem}`);
      else this.damaged++;
      this.inclusions.delete(id);
      this.sourceOfAdded.delete(id);
    }
    await this.writer.saveBlocks(this.inclusions);
  }

  private async fetchInclusions(source: ChainSource, ids: readonly string[]): Promise<void> {
    const { batchSize, concurrency, checkNetwork, onProgress } = this.pace;
    const wanted = ids.filter((id) => !this.inclusions.has(id));
    if (wanted.length === 0) return;
    let done = 0;
    const advance = (count: number): void =>
      onProgress?.({ phase: 'blocks', done: (done += count), total: wanted.length });
    advance(0);
    await checkNetwork(source);
    for (const round of batchesOf(wanted, SAVED_EVERY)) {
      const located: [id: string, hash: string][] = [];
      await eachBounded(batchesOf(round, batchSize), concurrency, async (batch) => {
        for (const [id, hash] of await source.locate(batch)) {
          if (typeof hash === 'string') located.push([id, hash]);
          else this.falseAnswers.add(source, `for ${id}, ${hash.message}`);
        }
      });
      await eachBounded(located, concurrency, async ([id, hash]) => {
        this.addInclusion(source, id, hash, await source.block(hash));
        advance(1);
      }).finally(() => this.writer.saveBlocks(this.inclusions));
      advance(round.length - located.length);
    }
  }

  private addInclusion(source: ChainSource, id: string, hash: string, hex: unknown): void {
    if (hex === undefined) return;
    const inclusion = attempt(() => {
      const block = parseBlock(bytesFromHex(hex) ?? new Uint8Array());
      if (block.header.hash !== hash) throw new FormatError(`it hashes to ${block.header.hash}`);
      return block.inclusionOf(id);
    });
    if (inclusion instanceof FormatError) {
      return this.falseAnswers.add(source, `for ${id}, the block ${hash}: ${inclusion.message}`);
    }
    this.inclusions.set(id, inclusion);
    this.sourceOfAdded.set(id, source);
  }

  /** Links each height to the next checkpoint above it, with one run of headers per checkpoint. */
  private async fetchHeaders(heights: readonly number[]): Promise<void> {
    const source = this.headerSource();
    let below = 0;
    for (const checkpoint of this.network.checkpoints) {
      const wanted = heights.filter(
        (h) => h > below && h <= checkpoint.height && !this.hasLinkedHeaderAt(h),
      );
      below = checkpoint.height;
      if (!source || wanted.length === 0) continue;
      await this.pace.checkNetwork(source);
      const from = wanted.reduce((a, b) => Math.min(a, b));
      const run = await fetchHeaderRun(source, from, checkpoint, this.pace.onProgress);
      if (typeof run === 'string') this.falseAnswers.add(source, run);
      else if (run) await this.writer.saveHeaders(run);
      this.chain = openChain(this.writer.path, this.network);
    }
  }

  private hasLinkedHeaderAt(height: number): boolean {
    const isHeld = this.chain.runs.some(
      (run) => run.first <= height && height <= lastHeightOf(run),
    );
    return isHeld && this.chain.trustedHashAt(height) !== undefined;
  }
}

/**
 * Fetches a node's headers, oldest first, so none is trusted until the last matches the checkpoint.
 * Gives their bytes, or a text that says what was false. Undefined if the source gives none.
 */
async function fetchHeaderRun(
  source: ChainSource,
  from: number,
  checkpoint: Checkpoint,
  onProgress: ((progress: Progress) => void) | undefined,
): Promise<Buffer | string | undefined> {
  let parent = await source.hashAt(from - 1);
  if (parent === undefined) return undefined;
  const total = checkpoint.height - from + 1;
  const pieces: Buffer[] = [];
  for (let done = 0; done < total;) {
    onProgress?.({ phase: 'headers', done, total });
    const listed = (await source.headersAfter?.(parent, checkpoint.hash)) ?? [];
    if (listed.length === 0 && done === 0) return undefined;
    if (listed.length === 0) {
      const cause = `${source.name} has no block past ${from + done - 1}, short of the checkpoint at ${checkpoint.height}`;
      throw new RunError('remote', `${cause}; let it sync, or pass a lower --checkpoint`);
    }
    const headers: Buffer[] = [];
    for (const hex of listed.slice(0, total - done)) {
      const bytes = bytesFromHex(hex);
      if (bytes?.length !== HEADER_BYTES) return `block ${from + done} has no well-formed header`;
      const header = parseHeader(bytes);
      if (header.parent !== parent || header.height !== from + done++) {
        return `${blockName(header)} does not link to the header before it`;
      }
      parent = header.hash;
      headers.push(bytes);
    }
    pieces.push(Buffer.concat(headers));
  }
  if (parent === checkpoint.hash) return Buffer.concat(pieces);
  const found = blockName({ height: checkpoint.height, hash: parent });
  return `${found} is not the checkpoint ${checkpoint.hash}, so one of them is of another chain`;
}
