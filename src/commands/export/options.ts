/** What a caller of export may choose, and those choices checked. */
import type { ReadOptions } from '../../archive/verification/selection.js';
import { RunError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import {
  EXPORT_FORMATS,
  TABLE_NAMES,
  type ExportFormat,
  type TableName,
} from '../../tables/names.js';

export interface ExportOptions extends ReadOptions {
  out: string;
  /** Default `json`. */
  format?: ExportFormat | undefined;
  /** Default: all. Not for `json`. */
  tables?: readonly TableName[] | undefined;
  /** For `csv`: change no value for a spreadsheet's sake. */
  exact?: boolean | undefined;
  /** Remove the files of an earlier export in `out` that this one does not write. */
  overwrite?: boolean | undefined;
}

/** The tables are in the order of their definition, and `json` has none. */
export function resolveFormat({ format = 'json', tables }: ExportOptions): {
  format: ExportFormat;
  tables: TableName[];
} {
  if (!EXPORT_FORMATS.includes(format)) {
    throw new RunError('usage', `the format must be one of ${EXPORT_FORMATS.join(', ')}`);
  }
  if (format === 'json') {
    if (tables === undefined) return { format, tables: [] };
    throw new RunError('usage', 'json has no tables to select; add --format jsonl, csv or parquet');
  }
  const unknown = tables?.length === 0 ? '' : tables?.find((name) => !TABLE_NAMES.includes(name));
  if (unknown !== undefined) {
    throw new RunError(
      'usage',
      `there is no table ${quote(unknown)}; use ${TABLE_NAMES.join(', ')}`,
    );
  }
  return { format, tables: TABLE_NAMES.filter((name) => tables?.includes(name) ?? true) };
}
