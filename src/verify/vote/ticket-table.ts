/**
 * Numbers the tickets that voted. Mainnet has some 400,000 of them: as strings in a Map they would
 * hold on to the lines they were cut from, and here each takes about 50 bytes.
 */
import { randomInt } from 'node:crypto';

const WORDS = 8;

export class TicketTable {
  private count = 0;
  private ids = new Int32Array(1024 * WORDS);
  /** Open addressing: a ticket's number plus one, or zero. */
  private buckets = new Int32Array(2048);
  private readonly probe = new Int32Array(WORDS);
  private readonly probeBytes = Buffer.from(this.probe.buffer);
  /** So that made-up tickets cannot be chosen to collide. */
  private readonly seed = randomInt(2 ** 31);

  get size(): number {
    return this.count;
  }

  /** Takes 64 hex digits. */
  add(ticket: string): number {
    const known = this.find(ticket);
    if (known !== undefined) return known;
    if (this.count * WORDS === this.ids.length) this.grow();
    this.ids.set(this.probe, this.count * WORDS);
    this.buckets[this.bucketOf(this.probe, 0)] = ++this.count;
    return this.count - 1;
  }

  find(ticket: string): number | undefined {
    this.probeBytes.write(ticket, 'hex');
    const stored = this.buckets[this.bucketOf(this.probe, 0)];
    return stored ? stored - 1 : undefined;
  }

  idOf(number: number): string {
    return Buffer.from(this.ids.buffer, number * WORDS * 4, WORDS * 4).toString('hex');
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
