/**
 * RFC 4180 CSV. By default it is safe to open in a spreadsheet; `exact` changes no value. The
 * columns say which cells can need quotes, so a million votes are not searched for commas.
 * https://www.rfc-editor.org/rfc/rfc4180
 */
import type { AnyRow, Column } from '../../../tables/tables.js';
import type { Encoder } from './encoder.js';

/** Excel spills a longer cell into new rows, where it would be read as cells of its own. */
export const SPREADSHEET_CELL = 32_767;
export const SPREADSHEET_ROWS = 1_048_576;
const CUT_MARK = ' [cut to fit a spreadsheet; export with --exact]';
/** The start of a formula. Some spreadsheets trim a cell first, and some accept full-width signs too. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** Excel needs this mark to read UTF-8, but Frictionless' JavaScript reader fails on it, so it is optional. */
const BYTE_ORDER_MARK = '\ufeff';
const LINE_END = '\r\n';
/** A text with nothing that needs quotes or that starts a formula. Nearly every cell of `votes` is one. */
const PLAIN = /^\w+$/;

export class CsvEncoder implements Encoder {
  /** The number of cells that were too long for a spreadsheet. */
  cut = 0;
  /** Some cell has characters beyond ASCII, which Excel misreads without a byte-order mark. */
  isBeyondAscii = false;

  constructor(
    private readonly columns: readonly Column[],
    private readonly exact: boolean,
    private readonly bom = false,
  ) {}

  start(): string {
    const header = this.columns.map(({ name }) => name).join(',');
    return (this.bom ? BYTE_ORDER_MARK : '') + header + LINE_END;
  }

  add(rows: readonly AnyRow[]): string {
    let text = '';
    for (const row of rows) {
      let separator = '';
      for (const { name, freeText } of this.columns) {
        const value = row[name] ?? null;
        text += separator;
        // R's own reader knows booleans only in capitals.
        if (typeof value === 'boolean') text += value ? 'TRUE' : 'FALSE';
        else if (value !== null) text += freeText ? this.textCell(String(value)) : String(value);
        separator = ',';
      }
      text += LINE_END;
    }
    return text;
  }

  end(): string {
    return '';
  }

  /** An empty text is quoted, which tells it from a null. */
  private textCell(text: string): string {
    if (text.length <= SPREADSHEET_CELL && PLAIN.test(text)) return text;
    const value = this.exact ? text : this.forSpreadsheet(text);
    this.isBeyondAscii ||= /\P{ASCII}/u.test(value);
    return `"${value.replaceAll('"', '""')}"`;
  }

  private forSpreadsheet(text: string): string {
    // R and pandas end a cell at a NUL.
    const safe = (FORMULA.test(text) ? `'${text}` : text).replaceAll('\0', '\ufffd');
    if (safe.length <= SPREADSHEET_CELL) return safe;
    this.cut++;
    const kept = safe.slice(0, SPREADSHEET_CELL - CUT_MARK.length);
    return kept.replace(/[\ud800-\udbff]$/, '') + CUT_MARK;
  }
}
