/** The rows of a list of users, out of CSV, a database client's table, or JSON. */
import { CsvError, parse, type Info } from 'csv-parse/sync';
import { FormatError } from '../../findings/errors.js';
import { parseJsonValues, type Json } from '../../io/json.js';

/**
 * The cells as the file spells them, or undefined if it has no such column. `where` names a JSON
 * entry.
 */
export interface UserRow {
  key: string;
  id: string | undefined;
  username: string | undefined;
  line?: number;
  where?: string;
}

type Columns = Record<'key' | 'id' | 'username', number>;

/** Column names, the likeliest first: a table can have both `user_id` and an `id` of its own. */
const NAMES: Record<keyof Columns, string[]> = {
  key: ['publickey', 'pubkey', 'key'],
  id: ['userid', 'uuid', 'id'],
  username: ['username', 'name'],
};
const DELIMITERS = [',', ';', '\t', '|'];
const KEY_LIKE = /[0-9a-f]{40}/i;
const ID_LIKE = /^\W*[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12}\W*$/i;
/** Empty rows, comments, and the rules and row counts of mysql and psql. */
const DECORATION = /^(?:[\s+=|-]*|#.*|\(\d+ rows?\)|\d+ rows? in set.*)$/s;

export function userRows(text: string): UserRow[] {
  return /^\s*(?:\{\s*["}]|\[\s*[[{\]])/.test(text) ? jsonRows(text) : tableRows(text);
}

function columnsNamed(names: readonly string[]): Columns {
  const plain = names.map((name) => name.toLowerCase().replace(/[^a-z]/g, ''));
  const find = (field: keyof Columns): number =>
    NAMES[field].map((name) => plain.indexOf(name)).find((index) => index >= 0) ?? -1;
  return { key: find('key'), id: find('id'), username: find('username') };
}

function rowOf(cells: readonly string[], { key, id, username }: Columns): UserRow {
  const cell = (index: number): string | undefined =>
    index < 0 ? undefined : (cells[index] ?? '');
  return { key: cell(key) ?? '', id: cell(id), username: cell(username) };
}

function tableRows(text: string): UserRow[] {
  const rows: UserRow[] = [];
  let columns: Columns | undefined;
  for (const { record, info } of records(text)) {
    const cells = record.map((cell) => cell.trim());
    const line = info.lines;
    const holdsKey = cells.some((cell) => KEY_LIKE.test(cell));
    const holdsData = holdsKey || cells.some((cell) => ID_LIKE.test(cell));
    if (holdsData) {
      columns ??= columnsByContent(cells, line);
      // A column of UUIDs under an unknown heading is used, since ids are better than usernames.
      if (columns.id < 0 && rows.length === 0 && cells.some((cell) => ID_LIKE.test(cell))) {
        columns = { ...columns, id: columnsByContent(cells, line).id };
      }
    } else {
      if (DECORATION.test(cells.join(''))) continue;
      const named = columnsNamed(cells);
      const isHeader = named.key >= 0 && (named.id >= 0 || named.username >= 0);
      if (isHeader) columns = named;
      // What precedes the table is its title.
      if (isHeader || !columns) continue;
    }
    rows.push({ ...rowOf(cells, columns), line });
  }
  return rows;
}

function records(text: string): { record: string[]; info: Info }[] {
  const sample = text.split('\n').find((line) => KEY_LIKE.test(line)) ?? '';
  // The character next to a public key must be the delimiter, whatever the other cells hold.
  const beside = /[0-9a-f]{40,}["' \u00a0]*([,;\t|])|([,;\t|])[^,;\t|]*[0-9a-f]{40}/i.exec(sample);
  const delimiter = beside?.[1] ?? beside?.[2] ?? DELIMITERS;
  const lenient = { relax_column_count: true, relax_quotes: true, skip_empty_lines: true };
  try {
    const parsed: unknown = parse(text, { ...lenient, delimiter, trim: true, info: true });
    return parsed as { record: string[]; info: Info }[];
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new FormatError(
      `it is neither JSON nor valid CSV: ${error.message}`,
      Number(error.lines),
    );
  }
}

/** Finds the columns of a table with no header. The row must hold exactly one key and one UUID. */
function columnsByContent(cells: readonly string[], line: number): Columns {
  const only = (format: RegExp): number => {
    const [index, other] = cells.flatMap((cell, i) => (format.test(cell) ? i : []));
    if (index !== undefined && other === undefined) return index;
    const cure = 'name the columns publickey, and userid or username, in a header';
    throw new FormatError(`expected one public key and one user id; ${cure}`, line);
  };
  return { key: only(KEY_LIKE), id: only(ID_LIKE), username: -1 };
}

function jsonRows(text: string): UserRow[] {
  const entries = parseJsonValues(text).flatMap(entriesOf);
  return entries.map((entry, i) => {
    const where = `entry ${i + 1}`;
    if (!isObject(entry)) throw new FormatError(`${where}: expected an object`);
    const cells = Object.values(entry).map((value) => (typeof value === 'string' ? value : ''));
    return { ...rowOf(cells, columnsNamed(Object.keys(entry))), where };
  });
}

/** A list of rows, alone or in a wrapper; one row, as in JSON Lines; or a map by public key. */
function entriesOf(value: Json): Json[] {
  if (Array.isArray(value)) return value;
  if (!isObject(value) || columnsNamed(Object.keys(value)).key >= 0) return [value];
  const [list, other] = Object.values(value).filter((field) => Array.isArray(field));
  if (list && !other) return list;
  return Object.entries(value).map(([publickey, user]) => ({
    ...(isObject(user) ? user : { id: user }),
    publickey,
  }));
}

function isObject(value: Json): value is Record<string, Json> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
