import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { csvNotes } from '../../../../src/commands/export/stage-tables.js';
import { CsvEncoder } from '../../../../src/commands/export/formats/csv.js';
import { ParquetEncoder } from '../../../../src/commands/export/formats/parquet.js';
import { columnsOf } from '../../../../src/tables/tables.js';
import { scratch } from '../../../support/folders.js';
import { database } from '../../../support/exports.js';

const columns = columnsOf('comments').filter(({ name }) =>
  ['time', 'score', 'text'].includes(name),
);

function throughCsv(text: string, exact: boolean): string {
  const encoder = new CsvEncoder(columns, exact);
  const file = encoder.start() + encoder.add([{ time: null, score: -2, text }]);
  const rows: Record<string, string>[] = parse(file, { bom: true, columns: true });
  expect(rows).toMatchObject([{ score: '-2' }]);
  return rows[0]!.text!;
}

it('gives back any text from exact CSV, and never a formula from the default', () => {
  const unit = fc.constantFrom(...'=+-@＝"\',;\t\r\n \\a1é\u2028\ufeff🗳');
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      expect(throughCsv(text, true)).toBe(text);
      expect([text, `'${text}`]).toContain(throughCsv(text, false));
      expect(throughCsv(text, false).trim()).not.toMatch(/^[=+\-@＝]/);
    }),
    { seed: 7, numRuns: 300 },
  );
});

it('marks UTF-8 for Excel when asked, and tells an empty text from a null', () => {
  expect(new CsvEncoder(columns, false, true).start()).toBe('\ufefftime,score,text\r\n');
  expect(new CsvEncoder(columns, false).start()).toBe('time,score,text\r\n');
  const rows = ['', null, 'a\0b'].map((text) => ({ time: null, score: 0, text }));
  expect(new CsvEncoder(columns, false).add(rows)).toBe(',0,""\r\n,0,\r\n,0,"a\ufffdb"\r\n');
});

it("cuts a text only when a spreadsheet's cell cannot hold it, and says so", () => {
  expect(throughCsv('a'.repeat(32_767), false)).toHaveLength(32_767);
  for (const long of ['a'.repeat(32_768), '🗳'.repeat(20_000), `a${'🗳'.repeat(20_000)}`]) {
    expect(throughCsv(long, false)).toMatch(
      /^[a🗳]+ \[cut to fit a spreadsheet; export with --exact\]$/u,
    );
    expect(throughCsv(long, false).length).toBeLessThanOrEqual(32_767);
    expect(throughCsv(long, true)).toBe(long);
  }
  const table = { name: 'votes', path: 'votes.csv', bytes: 0, sha256: '' } as const;
  expect(csvNotes({ ...table, rows: 1_048_575 }, { cut: 0 })).toEqual([]);
  expect(csvNotes({ ...table, rows: 1_048_576 }, { cut: 2 })).toEqual([
    expect.stringContaining('2 texts were cut'),
    expect.stringContaining('more rows than a spreadsheet'),
  ]);
});

it.each([0, 40_000])('writes a Parquet file of %i rows as it goes', async (count) => {
  const encoder = new ParquetEncoder(columns);
  const rows = Array.from({ length: count }, (_, i) => ({
    time: i % 3 === 0 ? null : '2020-01-02T03:04:05Z',
    score: i - 5,
    text: i % 5 === 0 ? null : `é${i}`,
  }));
  const pieces = [encoder.start(), encoder.add(rows), encoder.end()];
  expect(pieces[1]!.length > pieces[2]!.length).toBe(count > 0);
  const out = scratch();
  writeFileSync(join(out, 't.parquet'), Buffer.concat(pieces));
  writeFileSync(
    join(out, 'index.json'),
    JSON.stringify({ tables: [{ name: 't', path: 't.parquet' }] }),
  );
  expect(JSON.stringify(await (await database(out))('from t'))).toBe(JSON.stringify(rows));
});
