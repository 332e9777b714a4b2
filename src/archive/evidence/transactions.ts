/** Checks a timestamp's transaction and its block against the evidence. */
import { blockStatement, checkOnChain, type DatedClaim } from '../../checks/chain/block.js';
import type { Chain } from '../../checks/chain/chain.js';
import { anchoredRoots, type Transaction } from '../../decred/transaction.js';
import type { Reason } from '../../findings/checks.js';
import type { Place } from '../../findings/finding.js';
import type { Ledger } from '../../findings/ledger.js';
import { statement, type Statement } from '../../findings/statement.js';
import { damagedLineError, readShard, reportBadLines, shardPath } from './folder.js';

/** Evidence that came with the input shows only that the input agrees with itself. */
export function noteCarriedEvidence(
  ledger: Ledger,
  unproven: 'tickets' | 'transactions',
): Statement {
  const caveat = `supplied by the input itself; nothing here shows that its ${unproven} were mined`;
  ledger.report('evidence.carried', {}, `the evidence was ${caveat}`);
  return statement('Evidence', caveat);
}

export function findTransactions(
  evidence: string | undefined,
  ids: Iterable<string>,
  ledger?: Ledger,
): Map<string, Transaction> {
  const found = new Map<string, Transaction>();
  if (evidence === undefined) return found;
  const wantedByShard = new Map<string, Set<string>>();
  for (const id of ids) {
    const shard = id.slice(0, 2);
    wantedByShard.set(shard, (wantedByShard.get(shard) ?? new Set<string>()).add(id));
  }
  for (const [shard, wanted] of wantedByShard) {
    const { transactions, badLines } = readShard(evidence, shard);
    for (const transaction of transactions) {
      if (wanted.delete(transaction.id)) found.set(transaction.id, transaction);
    }
    if (wanted.size === 0) continue;
    if (ledger) reportBadLines(ledger, shard, badLines);
    else if (badLines[0]) throw damagedLineError(evidence, shardPath(shard), badLines[0].line);
  }
  return found;
}

export interface ChainEvidence {
  /** The evidence folder's path. */
  evidence: string | undefined;
  chain: Chain | Reason;
}

export function rootsOf(transaction: Transaction | undefined): string[] | undefined {
  return transaction && anchoredRoots(transaction);
}

/**
 * Reports a timestamp whose transaction `--evidence` lacks. It is an error, since its date is then
 * only a claim.
 */
export function reportMissingTransaction(ledger: Ledger, txid: string, place: Place): void {
  const message = `its transaction ${txid} is not in --evidence, so nothing ties it to that`;
  ledger.report('evidence.mismatch', place, message);
}

/** Checks each distinct claim once, and gives the lines that name them. */
export function checkTransactions(
  ledger: Ledger,
  kind: 'anchor' | 'renewal',
  claims: readonly DatedClaim[],
  { evidence, chain }: ChainEvidence,
): Statement[] {
  const distinct = [
    ...new Map(
      claims.map((claim) => [`${claim.txid}${claim.merkleroot}${claim.chainTime}`, claim]),
    ).values(),
  ];
  const transactions = findTransactions(
    evidence,
    distinct.map(({ txid }) => txid),
    ledger,
  );
  return distinct.flatMap((claim) => {
    const { txid, merkleroot, path } = claim;
    const dated = checkOnChain(
      ledger,
      kind,
      claim,
      rootsOf(transactions.get(txid)) ?? 'offline',
      chain,
    );
    // A renewal is made after `lookup` has run, so the evidence may lack its transaction.
    if (kind === 'anchor' && evidence !== undefined && !transactions.has(txid))
      reportMissingTransaction(ledger, txid, { path });
    return [
      statement('Transaction', txid),
      statement('OP_RETURN', `${merkleroot} (the root to find in that transaction)`),
      ...blockStatement(dated),
    ];
  });
}
