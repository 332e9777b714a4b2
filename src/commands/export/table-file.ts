/** One table's file. All tables' files are open together, so that each proposal is read only once. */
import { createHash } from 'node:crypto';
import { open, type FileHandle } from 'node:fs/promises';
import { withDiskErrors } from '../../io/output/files.js';
import type { AnyRow } from '../../tables/tables.js';
import type { Encoder } from './formats/encoder.js';

export class TableFile {
  private readonly hash = createHash('sha256');
  private rows = 0;
  private bytes = 0;
  /** The write in progress. It is not awaited at once, so that the next batch is made meanwhile. */
  private writing = Promise.resolve();

  private constructor(
    private readonly handle: FileHandle,
    private readonly shownPath: string,
    private readonly encoder: Encoder,
  ) {}

  /** `shownPath` is where the file will end up, for messages. */
  static async create(path: string, shownPath: string, encoder: Encoder): Promise<TableFile> {
    return new TableFile(
      await withDiskErrors(shownPath, () => open(path, 'wx')),
      shownPath,
      encoder,
    );
  }

  start(): Promise<void> {
    return this.write(this.encoder.start());
  }

  add(batch: readonly AnyRow[]): Promise<void> {
    this.rows += batch.length;
    return this.write(this.encoder.add(batch));
  }

  async finish(): Promise<{ rows: number; bytes: number; sha256: string }> {
    await this.write(this.encoder.end());
    await this.writing;
    await withDiskErrors(this.shownPath, () => this.handle.sync());
    return { rows: this.rows, bytes: this.bytes, sha256: this.hash.digest('hex') };
  }

  async close(): Promise<void> {
    await this.writing.catch(() => undefined);
    await withDiskErrors(this.shownPath, () => this.handle.close());
  }

  private async write(piece: Uint8Array | string): Promise<void> {
    if (piece.length === 0) return;
    const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
    this.hash.update(bytes);
    this.bytes += bytes.length;
    await this.writing;
    this.writing = withDiskErrors(this.shownPath, () => this.handle.writeFile(bytes));
    // This prevents an unhandled rejection. The next write, or `finish`, throws the error.
    this.writing.catch(() => undefined);
  }
}
