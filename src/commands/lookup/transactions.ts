/** Fills the evidence with transactions a few files at a time, so that only those are in memory. */
import { readShard, SHARDS, transactionLine } from '../../archive/evidence/folder.js';
import type { TicketTable } from '../../checks/vote/ticket-table.js';
import { FormatError, RunError } from '../../findings/errors.js';
import { formatCount } from '../../findings/text.js';
import { batchesOf, eachBounded } from './each-bounded.js';
import type { EvidenceWriter } from './evidence-writer.js';
import type { FalseAnswerLog } from './false-answers.js';
import type { Pace } from './pace.js';
import type { Answer, ChainSource } from './sources/chain-source.js';

export const STATE = { missing: 0, held: 1, added: 2 } as const;

/** Files are saved whenever this many ids have been asked for, or this many lines are held. */
const ROUND = { asked: 2_000, held: 20_000 };
/** A source that has none of this many transactions is taken to be on another network. */
const MISSES_TO_GIVE_UP = 1_000;
/** Several ids are kept to probe a source with, since one of them may never have been mined. */
const PROBE_IDS = 3;

export class TransactionCollector {
  /** One of STATE for each number in the table. */
  readonly states: Uint8Array;

  damagedLines = 0;
  /** The lines of the open files, by shard and then by id. */
  private readonly openShards = new Map<string, Map<string, string>>();
  private wanted: string[] = [];
  private heldBefore = 0;
  private added = 0;
  /** The number of ids that every source was asked for in vain. */
  private notFound = 0;
  /** A few ids that the folder held already, and that a working source should therefore know. */
  private readonly probeIds: string[] = [];

  constructor(
    private readonly table: TicketTable,
    private readonly sources: readonly ChainSource[],
    private readonly writer: EvidenceWriter,
    private readonly pace: Pace,
    private readonly falseAnswers: FalseAnswerLog,
  ) {
    this.states = new Uint8Array(table.size);
  }

  async collect(): Promise<void> {
    const numbers = new Map(SHARDS.map((shard) => [shard, [] as number[]]));
    for (let n = 0; n < this.table.size; n++) numbers.get(this.table.idOf(n).slice(0, 2))?.push(n);
    const enough = Math.max(ROUND.asked, this.pace.batchSize * this.pace.concurrency);
    let [done, held] = [0, 0];
    for (const [shard, needed] of numbers) {
      held += this.openShard(shard, needed);
      done += needed.length;
      const isFull = this.wanted.length >= enough || held >= ROUND.held;
      if (!isFull && shard !== SHARDS.at(-1)) continue;
      await this.finishRound();
      if (done < this.table.size) this.giveUpIfNothingIsFound();
      held = 0;
    }
  }

  /** Returns the number of sound lines. Damaged ones are dropped, and so asked for again. */
  private openShard(shard: string, needed: readonly number[]): number {
    const { transactions, badLines } = readShard(this.writer.path, shard);
    this.damagedLines += badLines.length;
    const lines = new Map(transactions.map((found) => [found.id, transactionLine(found)]));
    this.openShards.set(shard, lines);
    this.probeIds.push(...[...lines.keys()].slice(0, PROBE_IDS - this.probeIds.length));
    for (const number of needed) {
      const id = this.table.idOf(number);
      if (lines.has(id)) {
        this.states[number] = STATE.held;
        this.heldBefore++;
      } else this.wanted.push(id);
    }
    return lines.size;
  }

  private async finishRound(): Promise<void> {
    const { batchSize, concurrency } = this.pace;
    try {
      for (const source of this.sources) {
        const ids = this.wanted.filter((id) => !this.linesFor(id).has(id));
        if (ids.length === 0) break;
        this.reportProgress();
        await this.pace.checkNetwork(source);
        await eachBounded(batchesOf(ids, batchSize), concurrency, (batch) =>
          source.fetch(batch, (id, answer) => this.addAnswer(source, id, answer), this.probeIds),
        );
      }
    } finally {
      await eachBounded([...this.openShards], 4, ([shard, lines]) =>
        this.writer.saveShard(shard, lines.values()),
      );
    }
    this.notFound += this.wanted.filter((id) => !this.linesFor(id).has(id)).length;
    this.wanted = [];
    this.openShards.clear();
  }

  private addAnswer(source: ChainSource, id: string, answer: Answer): void {
    if (answer instanceof FormatError) {
      this.falseAnswers.add(source, `for ${id}, ${answer.message}`);
    } else {
      this.linesFor(id).set(id, transactionLine(answer));
      this.states[this.table.find(id) as number] = STATE.added;
      this.added++;
      this.reportProgress();
    }
  }

  private linesFor(id: string): Map<string, string> {
    return this.openShards.get(id.slice(0, 2)) as Map<string, string>;
  }

  /** The progress leaves out what the folder held, which took no time and would spoil the estimate. */
  private reportProgress(): void {
    const [done, total] = [this.added + this.notFound, this.table.size - this.heldBefore];
    this.pace.onProgress?.({ phase: 'transactions', done, total });
  }

  private giveUpIfNothingIsFound(): void {
    const source = this.sources.find(({ knowsWholeChain }) => knowsWholeChain);
    if (!source || this.heldBefore + this.added > 0 || this.notFound < MISSES_TO_GIVE_UP) return;
    const cause = `${source.name} gave none of the first ${formatCount(this.notFound)} transactions`;
    throw new RunError('remote', `${cause}; it may be on another network, or out of sync`);
  }
}
