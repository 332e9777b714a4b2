import type { Export } from '../../commands/export/export.js';
import { countOf, formatCount } from '../../findings/text.js';
import { EXPORT_FORMATS, TABLE_NAMES, type TableName } from '../../tables/names.js';
import { verifyingCommand } from '../command.js';
import { CONTENT_OPTIONS, FLAG, libraryOptions, listed, outFolder, VALUE } from '../options.js';

const OPTIONS = {
  format: {
    ...VALUE,
    choices: EXPORT_FORMATS,
    default: 'json',
    describe: 'A document per proposal (json), or tables',
  },
  out: outFolder('export'),
  tables: { ...VALUE, array: true, describe: `Only these (A,B) of ${TABLE_NAMES.join(', ')}` },
  exact: { ...FLAG, describe: "In CSV, change no value for a spreadsheet's sake" },
  overwrite: { ...FLAG, describe: "Remove an earlier export's other formats and tables" },
  ...CONTENT_OPTIONS,
} as const;

export const exportCommand = verifyingCommand(
  {
    name: 'export',
    positionals: ['archive'],
    describe: 'Verify, and write the whole history as JSON, CSV or Parquet',
    options: OPTIONS,
  },
  async ({ archive, out, format, exact, overwrite, ...args }) => {
    const { exportArchive } = await import('../../commands/export/export.js');
    // Unknown names are refused when the run starts.
    const tables = listed(args.tables) as TableName[] | undefined;
    const options = { ...libraryOptions(args), out, format, tables, exact, overwrite };
    const done = await exportArchive(archive, options);
    return { results: done.report, lines: describe(done, out), leftOut: done.leftOut };
  },
);

function describe({ written, index, notes }: Export, out: string): string[] {
  const { format, tables = [] } = index;
  return [
    `Wrote ${countOf(written.length, 'proposal')} to ${out} as ${format}.`,
    ...tables.map(
      ({ path, rows }) =>
        `  ${path.padEnd(24)}${formatCount(rows).padStart(10)} ${rows === 1 ? 'row' : 'rows'}`,
    ),
    ...notes,
  ];
}
