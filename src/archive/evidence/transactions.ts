/** Transactions from the user's evidence, and the one step of a timestamp that needs them. */
import { anchoredRoots, type Transaction } from '../../decred/transaction.js';
import type { Place } from '../../findings/catalogue.js';
import type { Ledger } from '../../findings/ledger.js';
import type { Timestamp } from '../../tstore/shapes.js';
import { readShard } from './folder.js';

export const OWN_EVIDENCE =
  'Evidence     supplied by the input itself; nothing here shows that its transactions were mined';

export function findTransactions(
  evidence: string | undefined,
  ids: Iterable<string>,
): Map<string, Transaction> {
  const wanted = new Set(ids);
  const found = new Map<string, Transaction>();
  if (evidence === undefined) return found;
  for (const shard of new Set([...wanted].map((id) => id.slice(0, 2)))) {
    for (const transaction of readShard(evidence, shard).transactions) {
      if (wanted.has(transaction.id)) found.set(transaction.id, transaction);
    }
  }
  return found;
}

export function checkTransaction(
  ledger: Ledger,
  check: 'anchorTransaction' | 'renewalTransaction',
  { txid, merkleroot }: Pick<Timestamp, 'txid' | 'merkleroot'>,
  transaction: Transaction | undefined,
  place: Place,
): void {
  if (!transaction) return void ledger.unverifiable(check, 'offline');
  ledger.judge(check, anchoredRoots(transaction).includes(merkleroot), {
    code: 'anchor.transaction',
    ...place,
    message: `transaction ${txid} does not carry the root ${merkleroot}`,
  });
}

/** A timestamp by itself shows nothing but a date, so one that a pin does not bear out is refused. */
export function reportUntied(ledger: Ledger, txid: string, place: Place): void {
  const message = `its transaction ${txid} is not in --evidence, so nothing ties it to that`;
  ledger.report('evidence.mismatch', place, message);
}

/** Checks each distinct transaction and root once, and gives the lines that name them. */
export function checkTransactions(
  ledger: Ledger,
  check: 'anchorTransaction' | 'renewalTransaction',
  claims: readonly (Pick<Timestamp, 'txid' | 'merkleroot'> & Place)[],
  evidence: string | undefined,
): string[] {
  const distinct = [
    ...new Map(claims.map((claim) => [claim.txid + claim.merkleroot, claim])).values(),
  ];
  const transactions = findTransactions(
    evidence,
    distinct.map(({ txid }) => txid),
  );
  return distinct.flatMap(({ txid, merkleroot, path }) => {
    checkTransaction(ledger, check, { txid, merkleroot }, transactions.get(txid), { path });
    // A migration's renewals come after its lookup.
    if (check === 'anchorTransaction' && evidence !== undefined && !transactions.has(txid))
      reportUntied(ledger, txid, { path });
    return [
      `Transaction  ${txid}`,
      `OP_RETURN    ${merkleroot} (the root to find in that transaction)`,
    ];
  });
}
