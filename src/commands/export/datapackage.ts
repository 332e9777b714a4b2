/** `datapackage.json`, as https://specs.frictionlessdata.io/data-package/ describes it. */
import type { Report } from '../../findings/report.js';
import { EXPORT_VERSION, type TableFormat, type TableName } from '../../tables/names.js';
import { columnsOf, TABLES, type Column } from '../../tables/tables.js';

export interface WrittenTable {
  name: TableName;
  format: TableFormat;
  path: string;
  rows: number;
  /** Two rows have the same key. */
  repeatsKey: boolean;
  bytes: number;
  sha256: string;
}

const MEDIA_TYPES: Record<TableFormat, string> = {
  jsonl: 'application/jsonl',
  csv: 'text/csv',
  parquet: 'application/vnd.apache.parquet',
};

/** The table and column to which a column of this name refers. */
const REFERENCES: Record<string, [TableName, string] | undefined> = {
  token: ['proposals', 'token'],
  user_id: ['participants', 'user_id'],
  anchor: ['anchors', 'root'],
  ticket: ['tickets', 'ticket'],
};

export function dataPackage(
  { source: { network, commit } }: Report,
  tables: readonly WrittenTable[],
): object {
  const present = tables.map(({ name }) => name);
  const formats = tables.map(({ format }) => format);
  // Resource names must be unique, so one format keeps the tables' names and the others get a suffix.
  // That format is CSV if there is any, since every reader knows it.
  const unsuffixedFormat = formats.includes('csv') ? 'csv' : formats[0];
  const suffixOf = (format: TableFormat): string =>
    format === unsuffixedFormat ? '' : `-${format}`;
  return {
    profile: formats.every((format) => format === 'csv') ? 'tabular-data-package' : 'data-package',
    name: `politeia-${network}`,
    title: `Politeia's legacy archive (${network})`,
    description: `Exported by politeia-archive from ${commit ? `commit ${commit}` : 'a copy without git history'}. index.json names any proposal that was left out, and has do_not_publish if the export is private. report.json says what was verified, and counts any live journal lines, which are in no commit.`,
    formatVersion: EXPORT_VERSION,
    resources: tables.map(({ name, format, path, bytes, sha256, repeatsKey }) => ({
      profile: format === 'csv' ? 'tabular-data-resource' : 'data-resource',
      name: name + suffixOf(format),
      path,
      description: TABLES[name].description,
      format,
      mediatype: MEDIA_TYPES[format],
      ...(format !== 'parquet' && { encoding: 'utf-8' }),
      ...(format === 'csv' && {
        dialect: { delimiter: ',', doubleQuote: true, skipInitialSpace: false },
      }),
      bytes,
      hash: `sha256:${sha256}`,
      schema: {
        fields: columnsOf(name).map(fieldOf),
        // A reader would refuse a table in which two rows share the key.
        ...(!repeatsKey && { primaryKey: TABLES[name].key }),
        ...foreignKeysOf(name, present, suffixOf(format)),
      },
    })),
  };
}

function fieldOf({ name, type, description, nullable, freeText, values }: Column): object {
  // Frictionless takes an empty text for a missing value, so a free-text column is never required.
  const required = !nullable && !freeText;
  return { name, type, description, constraints: { required, ...(values && { enum: values }) } };
}

function foreignKeysOf(table: TableName, present: readonly TableName[], suffix: string): object {
  const foreignKeys = columnsOf(table).flatMap(({ name }) => {
    const [resource, field] = REFERENCES[name] ?? [];
    if (!resource || resource === table || !present.includes(resource)) return [];
    return { fields: [name], reference: { resource: resource + suffix, fields: [field] } };
  });
  return foreignKeys.length > 0 ? { foreignKeys } : {};
}
