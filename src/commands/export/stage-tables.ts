/** Makes the files of the table formats in an output folder's staging area. */
import { join } from 'node:path';
import { countOf, formatCount } from '../../findings/text.js';
import type { OutputFolder } from '../../io/output/output-folder.js';
import type { TableFormat, TableName } from '../../tables/names.js';
import { rowsOf } from '../../tables/proposal-tables.js';
import type { ArchiveTables } from '../../tables/read-tables.js';
import { anchorRowOf } from '../../tables/rows/cells.js';
import { Participants } from '../../tables/rows/participants.js';
import { columnsOf } from '../../tables/tables.js';
import type { WrittenTable } from './datapackage.js';
import { CsvEncoder, SPREADSHEET_CELL, SPREADSHEET_ROWS } from './formats/csv.js';
import { jsonLinesEncoder, type Encoder } from './formats/encoder.js';
import { TableFile } from './table-file.js';

interface TablePlan {
  format: TableFormat;
  tables: readonly TableName[];
  exact: boolean;
}

export async function stageTables(
  out: OutputFolder,
  archive: ArchiveTables,
  plan: TablePlan,
): Promise<{ tables: WrittenTable[]; notes: string[] }> {
  const files = new Map<TableName, { path: string; encoder: Encoder; file: TableFile }>();
  try {
    for (const name of plan.tables) {
      const path = `${name}.${plan.format}`;
      const encoder = await encoderFor(name, plan);
      const file = await TableFile.create(out.staged(path), join(out.path, path), encoder);
      files.set(name, { path, encoder, file });
      await file.start();
    }

    const votesFirst = [...files].sort(([a], [b]) => Number(b === 'votes') - Number(a === 'votes'));
    const participants = new Participants();
    for await (const tables of archive.each('exporting')) {
      for (const [name, { file }] of votesFirst) await file.add(rowsOf(tables, name));
      participants.add(tables.acts, (key) => tables.verified.userOf(key));
    }
    await files.get('participants')?.file.add(participants.rows());
    await files.get('anchors')?.file.add(archive.anchors.map(anchorRowOf));

    const tables: WrittenTable[] = [];
    const notes: string[] = [];
    for (const [name, { path, encoder, file }] of files) {
      const table = { name, path, ...(await file.finish()) };
      tables.push(table);
      if (encoder instanceof CsvEncoder && !plan.exact) notes.push(...csvNotes(table, encoder));
    }
    return { tables, notes };
  } finally {
    await Promise.all([...files.values()].map(({ file }) => file.close()));
  }
}

async function encoderFor(table: TableName, { format, exact }: TablePlan): Promise<Encoder> {
  if (format === 'jsonl') return jsonLinesEncoder;
  if (format === 'csv') return new CsvEncoder(columnsOf(table), exact);
  const { ParquetEncoder } = await import('./formats/parquet.js');
  return new ParquetEncoder(columnsOf(table));
}

export function csvNotes({ path, rows }: WrittenTable, { cut }: { cut: number }): string[] {
  const notes: string[] = [];
  if (cut > 0) {
    const limit = `the ${formatCount(SPREADSHEET_CELL)} characters of a spreadsheet's cell`;
    notes.push(
      `${path}: ${countOf(cut, 'text was', 'texts were')} cut to ${limit}; --exact keeps all.`,
    );
  }
  if (rows >= SPREADSHEET_ROWS) {
    notes.push(`${path} has more rows than a spreadsheet can open; --token selects proposals.`);
  }
  return notes;
}
