/** Reads the evidence folder that `lookup` writes. docs/reference/formats.md gives its format. */
import { join } from 'node:path';
import * as z from 'zod';
import { asBuffer, fromHex } from '../../crypto/bytes.js';
import { NETWORK_NAMES, type NetworkName } from '../../decred/networks.js';
import { parseTransaction, type Transaction } from '../../decred/transaction.js';
import { attempt, FormatError, RunError } from '../../findings/errors.js';
import type { Ledger } from '../../findings/ledger.js';
import type { KnownUser } from '../../governance/users.js';
import { parseJson } from '../../io/json.js';
import { decode, hex64 } from '../../io/shape.js';
import { readUserFile } from '../../io/user-text.js';
import { linesOf } from '../../legacy/journal.js';
import { hasEntry, readEvidenceFile } from './entries.js';

export { readEvidenceFile };

export const EVIDENCE_HEADER = 'evidence.json';
export const USERS_FILE = 'users.json';

/** Transactions are spread over files by the first byte of their id. */
export const SHARDS = Array.from({ length: 256 }, (_, i) => i.toString(16).padStart(2, '0'));

export function shardPath(shard: string): string {
  return `transactions/${shard}.txt`;
}

export interface EvidenceFolder {
  path: string;
  /** The users, by their public keys in lower case. */
  users: Map<string, KnownUser>;
}

const header = z.object({
  formatVersion: z.literal([1, 2], 'this release reads versions 1 and 2'),
  network: z.enum(NETWORK_NAMES),
});
const users = z.record(hex64, z.object({ id: z.guid(), username: z.string().optional() }));

/**
 * Version 2 adds blocks. A folder without any stays open to the releases that know only version 1.
 */
export function evidenceHeader(network: NetworkName, hasBlocks: boolean): z.output<typeof header> {
  return { formatVersion: hasBlocks ? 2 : 1, network };
}

export function openEvidenceFolder(path: string, network: NetworkName): EvidenceFolder {
  if (!hasEntry(path, EVIDENCE_HEADER, 'file')) {
    const cause = 'no such file or folder; lookup makes it';
    throw new RunError(
      'input',
      `cannot read the evidence ${join(path, EVIDENCE_HEADER)}: ${cause}`,
    );
  }
  const stated = readUserFile(join(path, EVIDENCE_HEADER), 'the evidence', (text) =>
    decode(header, parseJson(text)),
  );
  if (stated.network !== network) {
    throw new RunError('input', `the evidence in ${path} is for ${stated.network}, not ${network}`);
  }
  const known = hasEntry(path, USERS_FILE, 'file')
    ? readUserFile(join(path, USERS_FILE), 'the users of the evidence', parseUsers)
    : new Map<string, KnownUser>();
  return { path, users: known };
}

export function parseUsers(text: string): Map<string, KnownUser> {
  return new Map(Object.entries(decode(users, parseJson(text))));
}

export function transactionLine({ id, prefix }: Pick<Transaction, 'id' | 'prefix'>): string {
  return `${id} ${prefix.toString('hex')}\n`;
}

export interface Shard {
  transactions: Transaction[];
  badLines: { line: number; cause: string }[];
}

/** Every id is computed again from the bytes, so a wrong line cannot pass for a ticket. */
export function readShard(folder: string, shard: string): Shard {
  const bytes = asBuffer(readEvidenceFile(folder, shardPath(shard)));
  const result: Shard = { transactions: [], badLines: [] };
  for (const { number, start, end } of linesOf(bytes)) {
    const parsed = attempt(() => parseLine(bytes.toString('utf8', start, end), shard));
    if (!(parsed instanceof FormatError)) result.transactions.push(parsed);
    else result.badLines.push({ line: number, cause: parsed.message });
  }
  return result;
}

export function reportBadLines(ledger: Ledger, shard: string, badLines: Shard['badLines']): void {
  for (const { line, cause } of badLines) {
    const message = `in the evidence folder: ${cause}; run lookup again`;
    ledger.report('evidence.invalid', { path: shardPath(shard), line }, message);
  }
}

/** The error for a damaged line, where the reader has no ledger to report it in. */
export function damagedLineError(folder: string, path: string, line: number): RunError {
  const cause = 'the line is damaged; run lookup again';
  return new RunError('input', `cannot use the evidence ${join(folder, path)}:${line}: ${cause}`);
}

function parseLine(text: string, shard: string): Transaction {
  const [id = '', hex = '', ...rest] = text.trim().split(/[ \t]+/, 3);
  const bytes = fromHex(hex, hex.length >> 1);
  if (!bytes?.length || rest.length > 0) {
    throw new FormatError('expected a transaction id and the transaction in hex');
  }
  const transaction = parseTransaction(bytes);
  if (transaction.id !== id.toLowerCase()) {
    throw new FormatError(`the transaction hashes to ${transaction.id}, not to the id before it`);
  }
  if (!transaction.id.startsWith(shard)) throw new FormatError('its id belongs in another file');
  return transaction;
}
