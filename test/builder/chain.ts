/** A block chain under the server: it mines anchors, and commits to each snapshot's ticket pool. */
import { blake256 } from '@noble/hashes/blake1.js';
import { derive } from './random.js';
import { anchorTransaction, varintHex, type Transaction } from './transactions.js';

export const GENESIS_TIME = Date.UTC(2016, 1, 8, 18) / 1000;
export const BLOCK_TIME = 300;

export function heightAt(time: number): number {
  return Math.floor((time - GENESIS_TIME) / BLOCK_TIME);
}

/** What the server needs of a chain. A test can stand a real node's answers in its place. */
export interface ChainView {
  snapshot(height: number, tickets: string[]): { height: number; hash: string };
  mine(transaction: Transaction, time: number): void;
}

export interface MinedBlock {
  height: number;
  hash: string;
  /** The whole block in hex, as a node gives it. */
  raw: string;
  /** Its line in the evidence's blocks.txt. */
  line: string;
}

const hash = (...parts: Uint8Array[]) => Buffer.from(blake256(Buffer.concat(parts)));
const shown = (bytes: Uint8Array) => Buffer.from(bytes).reverse().toString('hex');
const unshown = (text: string) => Buffer.from(text, 'hex').reverse();
const word = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');

function witnessHash({ raw, prefix }: Transaction): Buffer {
  return hash(Buffer.from(`01000200${raw.slice(prefix.length)}`, 'hex'));
}

function finalState(header: Buffer, tickets: string[]): Buffer {
  const pool = tickets.map(unshown).sort(Buffer.compare);
  const seed = hash(header, Buffer.from('243f6a8885a308d3', 'hex'));
  const block = (n: number) => (n === 0 ? seed : hash(seed, word(n - 1)));
  const winners = new Set<Buffer>();
  let drawn = 0;
  for (; winners.size < Math.min(5, pool.length); drawn++) {
    const value = block(drawn >> 3).readUInt32BE(4 * (drawn % 8));
    if (value >= 2 ** 32 % pool.length) winners.add(pool[value % pool.length]);
  }
  return hash(...winners, hash(block(drawn >> 3), word(drawn >> 3), Buffer.of(drawn % 8))).subarray(
    0,
    6,
  );
}

/** Blocks are made only as they are needed, from a little below the first that is. */
export class Chain implements ChainView {
  /** By transaction id. */
  readonly blocks = new Map<string, MinedBlock>();
  readonly headers: Buffer[] = [];
  first = 0;
  private readonly waiting = new Map<number, [Transaction, time: number]>();
  private readonly pools = new Map<number, string[]>();

  /** Another seed gives a side chain. */
  constructor(private readonly seed = 'chain') {}

  get tip(): number {
    return this.first + this.headers.length - 1;
  }

  /** As `--checkpoint` takes it. */
  get checkpoint(): string {
    return `${this.tip}:${this.hashAt(this.tip)}`;
  }

  hashAt(height: number): string {
    return shown(hash(this.headers[height - this.first]));
  }

  snapshot(wanted: number, tickets: string[]) {
    const height = Math.max(wanted, this.tip);
    this.extendTo(height);
    // The votes of one runoff share a block and a pool.
    if (String(this.pools.get(height) ?? tickets) !== String(tickets))
      return this.snapshot(height + 1, tickets);
    this.pools.set(height, tickets);
    return { height, hash: this.hashAt(height) };
  }

  mine(transaction: Transaction, time: number): void {
    let height = Math.max(heightAt(time), this.tip + 1);
    while (this.waiting.has(height)) height++;
    this.waiting.set(height, [transaction, time]);
  }

  /** Mines all that waits, and `more` blocks. */
  settle(more = 2): this {
    this.extendTo(Math.max(this.tip, ...this.waiting.keys()) + more);
    return this;
  }

  private extendTo(height: number): void {
    if (this.headers.length === 0) this.first = Math.min(height, ...this.waiting.keys()) - 20;
    while (this.tip < height) this.headers.push(this.nextHeader());
  }

  private nextHeader(): Buffer {
    const [height, parent] = [this.tip + 1, this.headers.at(-1)];
    const [transaction, time = GENESIS_TIME + height * BLOCK_TIME] = this.waiting.get(height) ?? [];
    this.waiting.delete(height);
    const header = Buffer.alloc(180);
    (parent ? hash(parent) : derive(this.seed)).copy(header, 4);
    const pool = this.pools.get(height - 1);
    if (pool && parent) finalState(parent, pool).copy(header, 102);
    header.writeUInt32LE(pool?.length ?? 0, 112);
    header.writeUInt32LE(height, 128);
    header.writeUInt32LE(time, 136);
    if (transaction) this.fill(header, height, transaction);
    return header;
  }

  /** Last of three, so that it pairs with itself. Every other block is of after DCP0005. */
  private fill(header: Buffer, height: number, transaction: Transaction): void {
    const others = [0, 1, 2].map((n) =>
      anchorTransaction('0'.repeat(64), derive('filler', height, n)),
    );
    const [a, b, stake, own] = [...others, transaction].map((t) =>
      hash(unshown(t.txid), witnessHash(t)),
    );
    const siblings = [witnessHash(transaction), own, hash(a, b), ...(height % 2 ? [stake] : [])];
    const regular = hash(hash(a, b), hash(own, own));
    (height % 2 ? hash(regular, stake) : regular).copy(header, 36);
    const tree = (all: Transaction[]) => varintHex(all.length) + all.map(({ raw }) => raw).join('');
    const hex = header.toString('hex');
    this.blocks.set(transaction.txid, {
      height,
      hash: shown(hash(header)),
      raw: hex + tree([others[0], others[1], transaction]) + tree([others[2]]),
      line: `${transaction.txid} ${hex} 4 ${siblings.map((s) => s.toString('hex')).join(' ')}\n`,
    });
  }

  /** As `lookup` writes them, by path. */
  evidenceFiles(): Map<string, Buffer | string> {
    const files = new Map<string, Buffer | string>();
    files.set(
      'blocks.txt',
      [...this.blocks.values()]
        .map(({ line }) => line)
        .sort()
        .join(''),
    );
    for (let start = this.first - (this.first % 10_000); start <= this.tip; start += 10_000) {
      const headers = this.headers.slice(
        Math.max(0, start - this.first),
        start + 10_000 - this.first,
      );
      files.set(`headers/${String(start).padStart(9, '0')}.bin`, Buffer.concat(headers));
    }
    return files;
  }
}
