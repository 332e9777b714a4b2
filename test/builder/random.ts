/** Seeded bytes and numbers. Everything derives from SHA-256, so every machine gets the same. */
import { createHash } from 'node:crypto';

export function sha256(data: Uint8Array | string): Buffer {
  return createHash('sha256').update(data).digest();
}

/** 32 bytes that depend on the labels alone, not on what was drawn before. */
export function derive(...labels: (string | number)[]): Buffer {
  return sha256(labels.join('\0'));
}

export class Random {
  private draws = 0;

  constructor(private readonly seed: string) {}

  /** Uniform in [0, 1). */
  fraction(): number {
    return derive(this.seed, this.draws++).readUInt32BE() / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  pick<T>(items: readonly T[]): T {
    return at(items, this.below(items.length));
  }
}

/** Indexing that fails at once, where a script would otherwise sign the text "undefined". */
export function at<T>(items: ArrayLike<T>, index: number): T {
  const item = items[index];
  if (item === undefined) throw new RangeError(`no item ${index} among ${items.length}`);
  return item;
}
