/** The options of an export, and their validation. */
import { RunError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import {
  DEFAULT_TABLES,
  EXPORT_FORMATS,
  TABLE_NAMES,
  type ExportFormat,
  type TableName,
} from '../../tables/names.js';
import type { OutputOptions } from '../../archive/verification/selection.js';

export interface ExportOptions extends OutputOptions {
  out: string;
  /** One, or several that are written in one pass. Default `json`. */
  format?: ExportFormat | readonly ExportFormat[] | undefined;
  /** `all` is every table. Default: all but `eligible_tickets` and `tickets`. Not for `json` alone. */
  tables?: readonly (TableName | 'all')[] | undefined;
  /** For `csv`: start each file with a byte-order mark, which Excel needs and other readers refuse. */
  bom?: boolean | undefined;
  /** For `csv`: change no value for a spreadsheet's sake. */
  exact?: boolean | undefined;
  /** Remove the files of an earlier export in `out` that this one does not write. */
  overwrite?: boolean | undefined;
}

/** Formats and tables come back in the order of `names.ts`. An export in `json` alone has no tables. */
export function resolveFormats({ format = 'json', tables, bom }: ExportOptions): {
  formats: [ExportFormat, ...ExportFormat[]];
  tables: TableName[];
} {
  const named = [format].flat();
  const [first, ...others] = EXPORT_FORMATS.filter((name) => named.includes(name));
  const unknownFormat = named.find((name) => !EXPORT_FORMATS.includes(name));
  if (first === undefined || unknownFormat !== undefined) {
    const known = EXPORT_FORMATS.join(', ');
    throw new RunError(
      'usage',
      `the format must be one of ${known}, not ${quote(unknownFormat ?? '')}`,
    );
  }
  if (bom && !named.includes('csv')) throw new RunError('usage', '--bom goes with --format csv');
  if (first === 'json' && others.length === 0) {
    if (tables === undefined) return { formats: [first], tables: [] };
    throw new RunError('usage', 'json has no tables to select; add --format jsonl, csv or parquet');
  }
  const unknownTable =
    tables?.length === 0
      ? ''
      : tables?.find((name) => name !== 'all' && !TABLE_NAMES.includes(name));
  if (unknownTable !== undefined) {
    throw new RunError(
      'usage',
      `there is no table ${quote(unknownTable)}; use ${TABLE_NAMES.join(', ')}, or all`,
    );
  }
  const wanted: readonly string[] = tables ?? DEFAULT_TABLES;
  return {
    formats: [first, ...others],
    tables: TABLE_NAMES.filter((name) => wanted.includes(name) || wanted.includes('all')),
  };
}
