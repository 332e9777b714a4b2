/** Tells the kinds of record apart, and checks one record or a list of them. */
import { attempt, FormatError } from '../../../findings/errors.js';
import { statement, statementLine, type Statement } from '../../../findings/statement.js';
import { formatCount } from '../../../findings/text.js';
import type { FileContext } from '../file-context.js';
import { fieldsOf, type Fields } from './context.js';
import { inUsualForm } from './forms.js';
import { checkLegacyRecord } from './legacy-record.js';
import { checkRecordBundle } from './record-bundle.js';

/** Undefined for anything that is no record. */
export function kindOfRecord(value: unknown): string | undefined {
  const record = fieldsOf(value);
  const isBare = 'merkle' in record && 'token' in record && 'signature' in record;
  if (!('censorshiprecord' in record) && !isBare) return undefined;
  if ('state' in record && typeof record.version === 'number') return 'record';
  return !isBare && 'status' in record ? 'v1 record' : 'censorship record';
}

/** `json` is the whole file. `value` is the record: nested in it, or the same object. */
export function checkForeignRecord(
  context: FileContext,
  json: Fields,
  value: unknown,
): Statement[] {
  const record = inUsualForm(fieldsOf(value));
  return kindOfRecord(record) === 'record'
    ? checkRecordBundle(context, { ...json, record })
    : checkLegacyRecord(context, json, record);
}

/** The lines that every record of a list would repeat. */
const SHARED_LABELS = ['Imported', 'Not covered', 'Receipt key', 'Server key', 'To pin it'];

export function checkRecordList(file: FileContext, json: Fields, list: unknown[]): Statement[] {
  // Nothing says which of several records a `--file` is for, so that pin stays unused.
  const context = list.length > 1 ? { ...file, files: [] } : file;
  const shown = list.flatMap((record, i) => {
    const lines = attempt(() => checkForeignRecord(context, json, record));
    if (lines instanceof FormatError) throw new FormatError(`record ${i + 1}: ${lines.message}`);
    return lines;
  });
  const isShared = ({ label }: Statement): boolean => SHARED_LABELS.includes(label);
  return [
    statement('Records', formatCount(list.length)),
    ...shown.filter((line) => !isShared(line)),
    ...new Map(shown.filter(isShared).map((line) => [statementLine(line), line])).values(),
  ];
}
