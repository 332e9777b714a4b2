import type { CommandModule, InferredOptionTypes } from 'yargs';
import { countOf, formatCount } from '../../findings/text.js';
import type { Export } from '../../commands/export/export.js';
import { EXPORT_FORMATS, TABLE_NAMES, type TableName } from '../../tables/names.js';
import {
  ARCHIVE,
  ARCHIVE_OPTIONS,
  CONTENT_OPTIONS,
  FLAG,
  VALUE,
  verifyOptionsOf,
} from '../options.js';

const OPTIONS = {
  format: {
    ...VALUE,
    choices: EXPORT_FORMATS,
    default: 'json',
    describe: 'A document per proposal (json), or tables',
  },
  out: { ...VALUE, default: 'export', describe: 'The folder to write' },
  tables: { ...VALUE, array: true, describe: `Only these (A,B) of ${TABLE_NAMES.join(', ')}` },
  exact: { ...FLAG, describe: "In CSV, change no value for a spreadsheet's sake" },
  overwrite: { ...FLAG, describe: "Remove an earlier export's other formats and tables" },
  ...CONTENT_OPTIONS,
  ...ARCHIVE_OPTIONS,
} as const;

type Arguments = InferredOptionTypes<typeof OPTIONS> & { archive: string };

export const exportCommand: CommandModule<object, Arguments> = {
  command: 'export <archive>',
  describe: 'Verify, and write the whole history as JSON, CSV or Parquet',
  builder: (yargs) => yargs.positional('archive', ARCHIVE).options(OPTIONS),
  async handler(args) {
    const { conclude } = await import('../conclude.js');
    const { exportArchive } = await import('../../commands/export/export.js');
    await conclude(args, async () => {
      const { out, format, exact, overwrite, includeCensored, allowErrors } = args;
      // Unknown names are refused when the run starts.
      const tables = args.tables
        ?.flatMap((list) => list.split(','))
        .map((name) => name.trim() as TableName);
      const chosen = { out, format, tables, exact, overwrite, includeCensored, allowErrors };
      const result = await exportArchive(args.archive, { ...verifyOptionsOf(args), ...chosen });
      return { results: result.report, lines: describe(result, out), leftOut: result.leftOut };
    });
  },
};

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
