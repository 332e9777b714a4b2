/** The evidence folder: what `lookup` would collect for an archive. */
import { Chain } from './chain.js';
import { writeFiles } from './git/repository.js';
import type { LegacyServer } from './server.js';
import type { Transaction } from './transactions.js';

export function evidenceLine({ txid, prefix }: Transaction): string {
  return `${txid} ${prefix}\n`;
}

/** Every ticket and anchor transaction, by txid. */
export function transactionsOf(server: LegacyServer): Map<string, Transaction> {
  const confirmations = server.anchors.flatMap(({ confirmation }) => confirmation ?? []);
  const holders = [...server.tickets, ...confirmations];
  return new Map(holders.map(({ transaction }) => [transaction.txid, transaction]));
}

export function usersOf(server: LegacyServer): Record<string, { id: string; username: string }> {
  const keys = [...server.userKeys.values()].sort((a, b) => (a.publicKey < b.publicKey ? -1 : 1));
  return Object.fromEntries(
    keys.map(({ publicKey, userId, username }) => [publicKey, { id: userId, username }]),
  );
}

/** `moreLines` are transactions that the server did not make, as from `evidenceLine`. */
export function writeEvidence(
  server: LegacyServer,
  folder: string,
  moreLines: string[] = [],
): void {
  const blocks =
    server.chain instanceof Chain && server.chain.headers.length > 0
      ? server.chain.evidenceFiles()
      : undefined;
  const header = { formatVersion: blocks ? 2 : 1, network: server.networkName };
  const files = new Map([
    ['evidence.json', `${JSON.stringify(header)}\n`],
    ['users.json', `${JSON.stringify(usersOf(server))}\n`],
  ]);
  const lines = [...transactionsOf(server).values()].map(evidenceLine).concat(moreLines);
  for (const line of lines.sort()) {
    const shard = `transactions/${line.slice(0, 2)}.txt`;
    files.set(shard, (files.get(shard) ?? '') + line);
  }
  writeFiles(folder, [...files, ...(blocks ?? [])]);
}
