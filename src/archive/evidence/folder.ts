/** Reads the evidence folder that `lookup` writes. docs/lookup.md gives its format. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { asBuffer, fromHex } from '../../crypto/bytes.js';
import { NETWORK_NAMES, type NetworkName } from '../../decred/networks.js';
import { parseTransaction, type Transaction } from '../../decred/transaction.js';
import { attempt, causeOf, FormatError, RunError, systemCode } from '../../findings/errors.js';
import { LIMITS } from '../../findings/limits.js';
import type { KnownUser } from '../../governance/users.js';
import { parseJson } from '../../io/json.js';
import { decode, hex64 } from '../../io/shape.js';
import { readRegularFile } from '../../io/source.js';
import { readUserFile } from '../../io/user-text.js';
import { linesOf } from '../../legacy/journal.js';

export const EVIDENCE_HEADER = 'evidence.json';
export const USERS_FILE = 'users.json';

/** Transactions are spread over files by the first byte of their id. */
export const SHARDS = Array.from({ length: 256 }, (_, i) => i.toString(16).padStart(2, '0'));

export function shardPath(shard: string): string {
  return `transactions/${shard}.txt`;
}

export interface EvidenceFolder {
  path: string;
  /** By public key, in lower case. */
  users: Map<string, KnownUser>;
}

const header = z.object({
  formatVersion: z.literal([1, 2], 'this release reads versions 1 and 2'),
  network: z.enum(NETWORK_NAMES),
});
const users = z.record(hex64, z.object({ id: z.guid(), username: z.string().optional() }));

/** Version 2 adds blocks. A folder without any stays open to the releases that know only version 1. */
export function evidenceHeader(network: NetworkName, hasBlocks: boolean): z.output<typeof header> {
  return { formatVersion: hasBlocks ? 2 : 1, network };
}

export function openEvidenceFolder(path: string, network: NetworkName): EvidenceFolder {
  const stated = readUserFile(join(path, EVIDENCE_HEADER), 'the evidence', (text) =>
    decode(header, parseJson(text)),
  );
  if (stated.network !== network) {
    throw new RunError('input', `the evidence in ${path} is for ${stated.network}, not ${network}`);
  }
  const usersPath = join(path, USERS_FILE);
  const known = existsSync(usersPath)
    ? readUserFile(usersPath, 'the users of the evidence', parseUsers)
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
  /** The last line has no end and does not parse, as when a copy of the file was interrupted. */
  cutShort: boolean;
}

/** Every id is computed again from the bytes, so a wrong line cannot pass for a ticket. */
export function readShard(folder: string, shard: string): Shard {
  const bytes = asBuffer(readEvidenceFile(folder, shardPath(shard)));
  const result: Shard = { transactions: [], badLines: [], cutShort: false };
  for (const { number, start, end } of linesOf(bytes)) {
    const parsed = attempt(() => parseLine(bytes.toString('utf8', start, end), shard));
    if (!(parsed instanceof FormatError)) result.transactions.push(parsed);
    else if (end < bytes.length) result.badLines.push({ line: number, cause: parsed.message });
    else result.cutShort = true;
  }
  return result;
}

/** An absent file is an empty one. */
export function readEvidenceFile(folder: string, name: string): Uint8Array {
  const path = join(folder, name);
  try {
    return readRegularFile(path, LIMITS.fileBytes);
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return new Uint8Array();
    throw new RunError('input', `cannot read the evidence ${path}: ${causeOf(error)}`);
  }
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
