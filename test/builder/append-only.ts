/** A file that only grows. Its past states stay valid and share memory with the present one. */
export class AppendOnly {
  private store = Buffer.alloc(0);
  /** The same object until the next append. */
  bytes: Buffer = this.store;

  reserve(capacity: number): void {
    if (capacity <= this.store.length) return;
    this.store = Buffer.alloc(capacity);
    this.bytes.copy(this.store);
  }

  append(content: Buffer | string): void {
    const added = typeof content === 'string' ? Buffer.from(content) : content;
    const length = this.bytes.length + added.length;
    if (length > this.store.length) this.reserve(2 * length);
    added.copy(this.store, this.bytes.length);
    this.bytes = this.store.subarray(0, length);
  }
}
