/** Rows of 32-bit counts, outside the heap. They start as zeros, and grow without being copied. */

const PAGE_ROWS = 4096;

export class NumberRows {
  private readonly pages: Uint32Array[] = [];

  constructor(private readonly width: number) {}

  get(row: number, column: number): number {
    return this.pageOf(row)[this.indexInPage(row, column)] as number;
  }

  set(row: number, column: number, value: number): void {
    this.pageOf(row)[this.indexInPage(row, column)] = value;
  }

  increase(row: number, column: number): void {
    this.set(row, column, this.get(row, column) + 1);
  }

  /** A view of the row from this column to its end. Writing to the view changes the row. */
  bytesFrom(row: number, column: number): Buffer {
    const { buffer, BYTES_PER_ELEMENT: size } = this.pageOf(row);
    return Buffer.from(buffer, this.indexInPage(row, column) * size, (this.width - column) * size);
  }

  private pageOf(row: number): Uint32Array {
    return (this.pages[Math.floor(row / PAGE_ROWS)] ??= new Uint32Array(PAGE_ROWS * this.width));
  }

  private indexInPage(row: number, column: number): number {
    return (row % PAGE_ROWS) * this.width + column;
  }
}
