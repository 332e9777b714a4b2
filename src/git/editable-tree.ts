/** A tree object edited in place, so that thousands of its states can be hashed cheaply. */
import { gitObjectId } from '../crypto/hash.js';
import { encodeTreeEntry, ID_BYTES, sortKey, type TreeEntry } from './objects.js';

export class EditableTree {
  private buffer = Buffer.alloc(4096);
  private length = 0;
  /** Each entry's sort key and encoded size, in the tree's order. */
  private readonly keys: string[] = [];
  private readonly sizes: number[] = [];
  private readonly byName = new Map<string, TreeEntry>();

  constructor(entries: Iterable<TreeEntry> = []) {
    for (const entry of entries) this.set(entry);
  }

  /** Valid until the next edit. */
  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  get entries(): ReadonlyMap<string, TreeEntry> {
    return this.byName;
  }

  id(): string {
    return gitObjectId('tree', this.bytes);
  }

  set(entry: TreeEntry): void {
    const sameMode = this.byName.get(entry.name)?.mode === entry.mode;
    if (!sameMode) this.delete(entry.name);
    this.byName.set(entry.name, entry);
    const key = sortKey(entry);
    const { index, offset } = this.locate(key);
    if (sameMode) {
      this.buffer.write(entry.id, offset + (this.sizes[index] ?? 0) - ID_BYTES, 'hex');
      return;
    }
    const encoded = encodeTreeEntry(entry);
    if (this.length + encoded.length > this.buffer.length) {
      this.buffer = Buffer.concat([this.bytes], (this.length + encoded.length) * 2);
    }
    this.buffer.copyWithin(offset + encoded.length, offset, this.length);
    this.length += encoded.copy(this.buffer, offset);
    this.keys.splice(index, 0, key);
    this.sizes.splice(index, 0, encoded.length);
  }

  delete(name: string): void {
    const entry = this.byName.get(name);
    if (!entry) return;
    const { index, offset } = this.locate(sortKey(entry));
    const [size = 0] = this.sizes.splice(index, 1);
    this.buffer.copyWithin(offset, offset + size, this.length);
    this.length -= size;
    this.keys.splice(index, 1);
    this.byName.delete(name);
  }

  private locate(key: string): { index: number; offset: number } {
    const index = firstIndex(this.keys, (other) => other >= key);
    if (index === this.keys.length) return { index, offset: this.length };
    let offset = 0;
    for (let i = 0; i < index; i++) offset += this.sizes[i] as number;
    return { index, offset };
  }
}

/** Binary search: where `holds` turns true, or the length if it never does. */
export function firstIndex<T>(sorted: readonly T[], holds: (item: T) => boolean): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(sorted[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}
