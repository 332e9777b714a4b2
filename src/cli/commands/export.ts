import type { Export } from '../../commands/export/export.js';
import { countOf, formatCount } from '../../findings/text.js';
import {
  DEFAULT_TABLES,
  OPTIONAL_TABLES,
  type ExportFormat,
  type TableName,
} from '../../tables/names.js';
import { verifyingCommand } from '../command.js';
import {
  CONTENT_OPTIONS,
  FLAG,
  libraryOptions,
  splitAtCommas,
  outFolder,
  VALUE,
} from '../options.js';
import { USERS_OPTIONS } from '../options.js';

const OPTIONS = {
  format: {
    ...VALUE,
    array: true,
    describe:
      'One or more (A,B) of json (a document per proposal), and jsonl, csv and parquet (tables)',
    defaultDescription: 'json',
  },
  out: outFolder('export'),
  tables: {
    ...VALUE,
    array: true,
    describe: `Only these (A,B) of ${DEFAULT_TABLES.join(', ')}; and ${OPTIONAL_TABLES.join(' and ')}, which are written only if named; or all`,
  },
  bom: { ...FLAG, describe: 'In CSV, start with the byte-order mark that Excel needs' },
  exact: { ...FLAG, describe: "In CSV, change no value for a spreadsheet's sake" },
  overwrite: { ...FLAG, describe: "Remove an earlier export's other formats and tables" },
  ...USERS_OPTIONS,
  ...CONTENT_OPTIONS,
} as const;

export const exportCommand = verifyingCommand(
  {
    name: 'export',
    positionals: ['archive'],
    describe: 'Verify, and write the whole history as JSON, CSV or Parquet',
    examples: [
      { describe: 'Write a JSON document for each proposal into ./export', line: 'export mainnet' },
      {
        describe: 'Write two tables for a spreadsheet',
        line: 'export mainnet --format csv --tables proposals,comments',
      },
    ],
    options: OPTIONS,
  },
  async ({ archive, out, exact, bom, overwrite, users, ...args }) => {
    const { exportArchive } = await import('../../commands/export/export.js');
    // The casts are safe: `exportArchive` refuses an unknown table or format.
    const tables = splitAtCommas(args.tables) as TableName[] | undefined;
    const format = splitAtCommas(args.format)?.map((name) => name.toLowerCase()) as
      ExportFormat[] | undefined;
    const options = { ...libraryOptions(args), out, format, tables, exact, bom, overwrite, users };
    const done = await exportArchive(archive, options);
    return { results: done.report, lines: describe(done, out), leftOut: done.leftOut };
  },
);

function describe({ written, index, notes }: Export, out: string): string[] {
  const { formats, tables = [] } = index;
  return [
    `Wrote ${countOf(written.length, 'proposal')} to ${out} as ${formats.join(', ')}.`,
    ...tables.map(
      ({ path, rows }) =>
        `  ${path.padEnd(26)}${formatCount(rows).padStart(10)} ${rows === 1 ? 'row' : 'rows'}`,
    ),
    ...notes,
    ...(index.do_not_publish ? [index.do_not_publish] : []),
  ];
}
