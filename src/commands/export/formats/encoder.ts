/** What every table format does: rows in, a batch at a time, and the file's next bytes out. */
import type { AnyRow } from '../../../tables/tables.js';

export interface Encoder {
  start(): Uint8Array | string;
  add(rows: readonly AnyRow[]): Uint8Array | string;
  end(): Uint8Array | string;
}

export const jsonLinesEncoder: Encoder = {
  start: () => '',
  add: (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join(''),
  end: () => '',
};
