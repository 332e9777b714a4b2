/**
 * A set of tickets that numbers them. Some 400,000 voted on mainnet: as strings in a Map they would
 * hold on to the lines they were cut from, and here each takes about 50 bytes.
 */
import { randomInt } from 'node:crypto';
import type { TicketList } from '../../legacy/ticket-list.js';

const WORDS = 8;

/** 64 hex digits, or the 32 bytes that they spell. */
type Ticket = string | Int32Array;

export class TicketTable {
  private count = 0;
  private ids: Int32Array;
  /** Open addressing: a ticket's number plus one, or zero. */
  private buckets: Int32Array;
  private readonly probe = new Int32Array(WORDS);
  private readonly probeBytes = Buffer.from(this.probe.buffer);
  /** A random seed keeps an attacker from making up tickets that all fall into one bucket. */
  private readonly seed = randomInt(2 ** 31);

  constructor(expected = 1024) {
    const capacity = 2 ** Math.ceil(Math.log2(expected + 1));
    this.ids = new Int32Array(capacity * WORDS);
    this.buckets = new Int32Array(capacity * 2);
  }

  static of(list: TicketList): TicketTable {
    const { length } = list;
    const table = new TicketTable(length);
    const probe = new DataView(table.probe.buffer);
    for (let i = 0; i < length; i++) {
      list.decodeInto(i, probe);
      table.add(table.probe);
    }
    return table;
  }

  get size(): number {
    return this.count;
  }

  add(ticket: Ticket): number {
    const words = this.wordsOf(ticket);
    if (this.count * WORDS === this.ids.length) this.grow();
    const bucket = this.bucketOf(words, 0);
    if (this.buckets[bucket] === 0) {
      for (let i = 0; i < WORDS; i++) this.ids[this.count * WORDS + i] = words[i] as number;
      this.buckets[bucket] = ++this.count;
    }
    return (this.buckets[bucket] as number) - 1;
  }

  find(ticket: Ticket): number | undefined {
    const stored = this.buckets[this.bucketOf(this.wordsOf(ticket), 0)];
    return stored ? stored - 1 : undefined;
  }

  idOf(number: number): string {
    return Buffer.from(this.ids.buffer, number * WORDS * 4, WORDS * 4).toString('hex');
  }

  private wordsOf(ticket: Ticket): Int32Array {
    if (typeof ticket !== 'string') return ticket;
    this.probeBytes.write(ticket, 'hex');
    return this.probe;
  }

  /** The bucket that holds the id at `words[at]`, or the free one where it belongs. */
  private bucketOf(words: Int32Array, at: number): number {
    let hash = this.seed;
    for (let i = 0; i < WORDS; i++) {
      hash = Math.imul(hash ^ (words[at + i] as number), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (const mask = this.buckets.length - 1; ; hash++) {
      const stored = this.buckets[hash & mask];
      if (!stored) return hash & mask;
      let i = 0;
      while (i < WORDS && this.ids[(stored - 1) * WORDS + i] === words[at + i]) i++;
      if (i === WORDS) return hash & mask;
    }
  }

  private grow(): void {
    const ids = new Int32Array(this.ids.length * 2);
    ids.set(this.ids);
    this.ids = ids;
    this.buckets = new Int32Array(this.buckets.length * 2);
    for (let i = 0; i < this.count; i++) this.buckets[this.bucketOf(ids, i * WORDS)] = i + 1;
  }
}
