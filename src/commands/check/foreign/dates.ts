/** Checks the transactions and blocks that a foreign file's timestamps name. */
import { chainFor } from '../../../archive/evidence/block-files.js';
import { checkTransactions } from '../../../archive/evidence/transactions.js';
import type { Statement } from '../../../findings/statement.js';
import { notePinsOfDates, type FileContext } from '../file-context.js';

export function checkDates(
  context: FileContext,
  roots: readonly { txid: string; merkleroot: string }[],
): Statement[] {
  const { ledger, network, evidence, place } = context;
  const chain = chainFor(ledger, network, evidence);
  const claims = roots.map(({ txid, merkleroot }) => ({ txid, merkleroot, ...place }));
  const transactionIds = roots.map(({ txid }) => txid);
  notePinsOfDates(context, chain, transactionIds);
  return checkTransactions(ledger, 'anchor', claims, { evidence, chain });
}
