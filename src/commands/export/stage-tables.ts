/** Makes the files of the table formats in an output folder's staging area. */
import { join } from 'node:path';
import { countOf, formatCount } from '../../findings/text.js';
import type { Anchor } from '../../git/anchors.js';
import type { OutputFolder } from '../../io/output/output-folder.js';
import type { TableFormat, TableName } from '../../tables/names.js';
import { rowsOf, type ProposalTables } from '../../tables/proposal-tables.js';
import { anchorRowOf } from '../../tables/rows/cells.js';
import { Participants } from '../../tables/rows/participants.js';
import { Tickets } from '../../tables/rows/tickets.js';
import { columnsOf, type AnyRow } from '../../tables/tables.js';
import type { WrittenTable } from './datapackage.js';
import { CsvEncoder, SPREADSHEET_CELL, SPREADSHEET_ROWS } from './formats/csv.js';
import { jsonLinesEncoder, type Encoder } from './formats/encoder.js';
import { TableFile } from './table-file.js';

interface TablePlan {
  formats: readonly TableFormat[];
  tables: readonly TableName[];
  exact: boolean;
  bom: boolean;
}

interface OpenTable extends Pick<WrittenTable, 'name' | 'format' | 'path'> {
  encoder: Encoder;
  file: TableFile;
}

/** A batch this small is collected before V8 moves it to the old generation, which keeps the heap small. */
const BATCH_ROWS = 256;

/** Makes each row once, and writes it to that table's file in every format. */
export class StagedTables {
  private readonly files: OpenTable[] = [];
  private readonly participants = new Participants();
  private readonly tickets: Tickets | undefined;
  private repeatsCommentId = false;

  constructor(private readonly plan: TablePlan) {
    this.tickets = plan.tables.includes('tickets') ? new Tickets() : undefined;
  }

  /** Call `close` even if this fails. */
  async open(out: OutputFolder): Promise<void> {
    for (const format of this.plan.formats) {
      for (const name of this.plan.tables) {
        const path = `${name}.${format}`;
        const encoder = await encoderFor(name, format, this.plan);
        const file = await TableFile.create(out.staged(path), join(out.path, path), encoder);
        this.files.push({ name, format, path, encoder, file });
        await file.start();
      }
    }
  }

  async add(proposal: ProposalTables): Promise<void> {
    const { tickets, plan } = this;
    await this.write('votes', proposal.votes(), tickets?.addVotes.bind(tickets));
    const eligible = proposal.eligibleTickets();
    await this.write('eligible_tickets', eligible, tickets?.addEligible.bind(tickets));
    for (const name of plan.tables) {
      if (name !== 'votes' && name !== 'eligible_tickets')
        await this.write(name, rowsOf(proposal, name));
    }
    const commentIds = proposal.comments.map((comment) => comment.comment_id);
    this.repeatsCommentId ||= new Set(commentIds).size < commentIds.length;
    if (plan.tables.includes('participants')) this.participants.add(proposal);
  }

  async finish(anchors: readonly Anchor[]): Promise<{ tables: WrittenTable[]; notes: string[] }> {
    await this.write('participants', this.participants.rows());
    await this.write('anchors', anchors.map(anchorRowOf));
    await this.write('tickets', this.tickets?.rows() ?? []);

    const tables: WrittenTable[] = [];
    const notes: string[] = [];
    const nonAsciiFiles: string[] = [];
    for (const { encoder, file, ...named } of this.files) {
      const repeatsKey = named.name === 'comments' && this.repeatsCommentId;
      const table = { ...named, repeatsKey, ...(await file.finish()) };
      tables.push(table);
      if (!(encoder instanceof CsvEncoder) || this.plan.exact) continue;
      notes.push(...csvNotes(table, encoder));
      if (encoder.isBeyondAscii && !this.plan.bom) nonAsciiFiles.push(table.path);
    }
    if (nonAsciiFiles.length > 0) {
      notes.push(
        `For Excel, add --bom: it would misread the UTF-8 in ${nonAsciiFiles.join(', ')}.`,
      );
    }
    return { tables, notes };
  }

  async close(): Promise<void> {
    await Promise.all(this.files.map(({ file }) => file.close()));
  }

  /** `rows` is lazy, so it costs nothing if the table has no file and there is no `onBatch`. */
  private async write<Row extends AnyRow>(
    table: TableName,
    rows: Iterable<Row>,
    onBatch?: (batch: Row[]) => void,
  ): Promise<void> {
    const files = this.files.filter(({ name }) => name === table);
    if (files.length === 0 && !onBatch) return;
    for (const batch of batchesOf(rows)) {
      onBatch?.(batch);
      for (const { file } of files) await file.add(batch);
    }
  }
}

function* batchesOf<Row>(rows: Iterable<Row>): Generator<Row[]> {
  let batch: Row[] = [];
  for (const row of rows) {
    if (batch.push(row) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

async function encoderFor(
  table: TableName,
  format: TableFormat,
  { exact, bom }: TablePlan,
): Promise<Encoder> {
  if (format === 'jsonl') return jsonLinesEncoder;
  if (format === 'csv') return new CsvEncoder(columnsOf(table), exact, bom);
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
