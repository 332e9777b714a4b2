/** Parquet, a row group at a time. */
import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { EXPORT_VERSION } from '../../../tables/names.js';
import type { AnyRow, Cell, Column } from '../../../tables/tables.js';
import type { Encoder } from './encoder.js';

/** A row group is held in memory until it has this many rows, or this much text. */
const GROUP_ROWS = 8192;
const GROUP_TEXT = 8 * 1024 * 1024;

/** Tickets never repeat in a ballot, so a dictionary, compression and statistics would only take time. */
const UNIQUE_HASH_ENCODING = {
  encoding: 'PLAIN',
  codec: 'UNCOMPRESSED',
  statistics: false,
} as const;

const TYPES: Record<Column['type'], Omit<SchemaElement, 'name'>> = {
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  integer: { type: 'INT64' },
  number: { type: 'DOUBLE' },
  boolean: { type: 'BOOLEAN' },
  datetime: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MILLIS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
  },
};

export class ParquetEncoder implements Encoder {
  private readonly bytes = new ByteWriter();
  private readonly writer: ParquetWriter;
  private group: AnyRow[] = [];
  private groupTextLength = 0;

  constructor(private readonly columns: readonly Column[]) {
    const fields = columns.map(({ name, type, nullable }): SchemaElement => ({
      name,
      ...TYPES[type],
      repetition_type: nullable ? 'OPTIONAL' : 'REQUIRED',
    }));
    this.writer = new ParquetWriter({
      writer: this.bytes,
      schema: [{ name: 'root', num_children: fields.length }, ...fields],
      kvMetadata: [{ key: 'politeia-archive.formatVersion', value: String(EXPORT_VERSION) }],
    });
  }

  start(): Uint8Array {
    return this.takeBytes();
  }

  add(rows: readonly AnyRow[]): Uint8Array {
    for (const row of rows) {
      this.group.push(row);
      if (typeof row.text === 'string') this.groupTextLength += row.text.length;
      if (this.group.length >= GROUP_ROWS || this.groupTextLength >= GROUP_TEXT) this.writeGroup();
    }
    return this.takeBytes();
  }

  end(): Uint8Array {
    if (this.group.length > 0) this.writeGroup();
    void this.writer.finish();
    return this.takeBytes();
  }

  private writeGroup(): void {
    const columnData = this.columns.map(({ name, type }) => {
      const cells = this.group.map((row) => row[name] ?? null);
      return {
        name,
        data: physicalValues(type, cells),
        ...(name === 'ticket' && UNIQUE_HASH_ENCODING),
      };
    });
    // `write` returns a promise only if its byte writer flushes by itself, and ours does not.
    void this.writer.write({ columnData, rowGroupSize: GROUP_ROWS });
    this.group = [];
    this.groupTextLength = 0;
  }

  /** Empties the byte writer's buffer. Its `offset`, from which Parquet's footer is made, goes on counting. */
  private takeBytes(): Uint8Array {
    const taken = new Uint8Array(this.bytes.getBuffer());
    this.bytes.index = 0;
    return taken;
  }
}

function physicalValues(type: Column['type'], cells: Cell[]): (Cell | bigint)[] {
  if (type !== 'integer' && type !== 'datetime') return cells;
  // Parsing a time is slow, and many rows in a row have the same one, so the last result is reused.
  let previous: Cell = null;
  let value: bigint | null = null;
  return cells.map((cell) => {
    if (cell === previous) return value;
    previous = cell;
    value = cell === null ? null : BigInt(typeof cell === 'string' ? Date.parse(cell) : cell);
    return value;
  });
}
