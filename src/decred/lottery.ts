/**
 * The lottery that draws each block's five voters from the ticket pool
 * (https://github.com/decred/dcrd/blob/036b7090/blockchain/stake/lottery.go). The next header keeps six
 * bytes of a hash of the winners, which is all that the chain says of which tickets were in the pool.
 */
import { blake256 } from '@noble/hashes/blake1.js';
import { toHex } from '../crypto/bytes.js';
import { HASH_BYTES, type Header } from './block.js';

const WINNERS = 5;
const SEED_SUFFIX = Buffer.from('243f6a8885a308d3', 'hex');
const WORDS_PER_HASH = 8;
/** Tickets are sorted by this many leading bytes, the most that a double holds exactly. */
const SORT_KEY_BYTES = 6;

/** The ticket pool, in any order. */
export interface Pool {
  size: number;
  /** A ticket's id, in the byte order that explorers show. The next call may overwrite it. */
  idAt(index: number): Buffer;
}

/** The `finalState` that the block after `header` must have. Undefined if the pool is too small. */
export function lotteryState(header: Header, pool: Pool): string | undefined {
  if (pool.size < WINNERS) return undefined;
  const random = new LotteryRandom(header);
  const ranks = new Set<number>();
  while (ranks.size < WINNERS) ranks.add(random.below(pool.size));
  const state = blake256(Buffer.concat([...ticketsAt([...ranks], pool), random.state()]));
  return toHex(state.subarray(0, 6));
}

/** The tickets at those places in dcrd's order, which sorts ids by the reverse of their shown bytes. */
function ticketsAt(ranks: readonly number[], pool: Pool): Buffer[] {
  const keys = new Float64Array(pool.size);
  for (let i = 0; i < pool.size; i++)
    keys[i] = pool.idAt(i).readUIntLE(HASH_BYTES - SORT_KEY_BYTES, SORT_KEY_BYTES);
  const sorted = keys.toSorted();
  return ranks.map((rank) => {
    const key = sorted[rank] as number;
    const sameKey: Buffer[] = [];
    for (let i = keys.indexOf(key); i >= 0; i = keys.indexOf(key, i + 1)) {
      sameKey.push(Buffer.from(pool.idAt(i)).reverse());
    }
    return sameKey.sort((a, b) => a.compare(b))[rank - sorted.indexOf(key)] as Buffer;
  });
}

/** dcrd's deterministic random numbers, seeded with a block's header. */
class LotteryRandom {
  private readonly seed: Buffer;
  private hash: Buffer;
  private hashesUsed = 0;
  private wordsUsed = 0;

  constructor({ bytes }: Header) {
    this.hash = this.seed = Buffer.from(blake256(Buffer.concat([bytes, SEED_SUFFIX])));
  }

  /** A uniform number below `bound`. The lowest words are skipped, as they would bias the remainder. */
  below(bound: number): number {
    for (;;) {
      const word = this.nextWord();
      if (word >= 2 ** 32 % bound) return word % bound;
    }
  }

  state(): Buffer {
    return Buffer.from(
      blake256(Buffer.concat([this.hash, this.counter(), Buffer.of(this.wordsUsed)])),
    );
  }

  private nextWord(): number {
    const word = this.hash.readUInt32BE(4 * this.wordsUsed++);
    if (this.wordsUsed === WORDS_PER_HASH) {
      this.hash = Buffer.from(blake256(Buffer.concat([this.seed, this.counter()])));
      this.hashesUsed++;
      this.wordsUsed = 0;
    }
    return word;
  }

  private counter(): Buffer {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32BE(this.hashesUsed);
    return bytes;
  }
}
