/** Reads an export back with readers that share no code with its writers. */
import { DuckDBInstance } from '@duckdb/node-api';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { exportArchive } from '../../src/index.js';
import type { CommentNode, ExportOptions, ProposalDocument } from '../../src/index.js';
import type { ReadOptions, Row, TableName } from '../../src/index.js';
import { writeSite, type SiteOptions } from '../../src/commands/report/write-site.js';
import { filesIn, readJson, scratch } from './folders.js';

export interface Source {
  archive: string;
  options: ReadOptions;
}

export async function exported({ archive, options }: Source, more: Partial<ExportOptions> = {}) {
  const out = more.out ?? scratch();
  return { out, ...(await exportArchive(archive, { ...options, ...more, out })) };
}

export async function reported({ archive, options }: Source, more: Partial<SiteOptions> = {}) {
  const out = more.out ?? scratch();
  return { out, ...(await writeSite(archive, { ...options, ...more, out })) };
}

export function linesOf<Name extends TableName>(out: string, table: Name): Row<Name>[] {
  const lines = readFileSync(join(out, `${table}.jsonl`), 'utf8').split('\n');
  return lines.slice(0, -1).map((line) => JSON.parse(line));
}

export function csvOf(out: string, table: TableName): Record<string, string>[] {
  return parse(readFileSync(join(out, `${table}.csv`)), { bom: true, columns: true });
}

export function documentsOf(out: string): ProposalDocument[] {
  return readJson(out, 'index.json').proposals.map(({ path }: { path: string }) =>
    readJson(out, path),
  );
}

export function flatten(comments: CommentNode[]): CommentNode[] {
  return comments.flatMap((comment) => [comment, ...flatten(comment.replies)]);
}

export function filesHolding(out: string, text: string): string[] {
  return filesIn(out).filter((path) => readFileSync(join(out, path)).includes(text));
}

/** DuckDB, with each table as it sees fit to read it. `format` chooses among several. */
export async function database(out: string, format = '') {
  const offline = { autoinstall_known_extensions: 'false', threads: '1' };
  const connection = await (await DuckDBInstance.create(':memory:', offline)).connect();
  await connection.run("set TimeZone = 'UTC'");
  for (const { name, path } of readJson(out, 'index.json').tables) {
    if (!path.endsWith(format)) continue;
    await connection.run(`create table ${name} as from '${join(out, path).replaceAll("'", "''")}'`);
  }
  const plain = (value: unknown): unknown =>
    typeof value === 'bigint'
      ? Number(value)
      : value instanceof Date
        ? value.toISOString().replace('.000', '')
        : value;
  return async <T = Record<string, unknown>>(sql: string): Promise<T[]> =>
    (await connection.runAndReadAll(sql))
      .getRowObjectsJS()
      .map((row) => Object.fromEntries(Object.entries(row).map(([k, v]) => [k, plain(v)])) as T);
}

const ajv = addFormats.default(new Ajv2020({ strict: true, allErrors: true }));

/** What the shipped schema has against the value. It is found as a user would find it. */
export function violations(name: string, value: unknown): string[] {
  if (!ajv.getSchema(name)) {
    ajv.addSchema(
      createRequire(import.meta.url)(`politeia-archive/schemas/${name}.schema.json`),
      name,
    );
  }
  return ajv.validate(name, value)
    ? []
    : (ajv.errors ?? []).map((e) => `${e.instancePath} ${e.message}`);
}
