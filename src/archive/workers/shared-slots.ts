/**
 * Memory that all threads see, lent for one task at a time. A fresh copy for each task would stay
 * with its worker as garbage, up to 64 MB of it in each.
 */

/** A slot takes memory only as far as it was ever filled. */
export const SLOT_BYTES = { small: 256 * 1024, large: 16 * 1024 * 1024 } as const;

export class SharedSlots {
  private readonly unused = { small: [] as Uint8Array[], large: [] as Uint8Array[] };

  /** Calls `use` with a copy of `bytes`, which lasts until its promise settles. */
  async lend<T>(bytes: Uint8Array, use: (copy: Uint8Array) => Promise<T>): Promise<T> {
    const size = bytes.length <= SLOT_BYTES.small ? 'small' : 'large';
    const slot = this.unused[size].pop() ?? new Uint8Array(new SharedArrayBuffer(SLOT_BYTES[size]));
    try {
      slot.set(bytes);
      return await use(slot.subarray(0, bytes.length));
    } finally {
      this.unused[size].push(slot);
    }
  }
}
