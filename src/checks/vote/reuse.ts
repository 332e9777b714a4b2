/** Finds a vote's signature and receipt that were copied to another ticket, choice or proposal. */
import { toHex } from '../../crypto/bytes.js';
import { MARK, type CheckedBallot } from './ballot.js';
import { signerAt } from './signatures.js';

/**
 * Sets the `reused` mark on votes that differ but share a signature. The server cannot have
 * accepted both, because it checked each signature against its ticket.
 */
export function markReusedSignatures(ballots: readonly CheckedBallot[]): void {
  const repeated = repeatedIn(ballots.map(({ signatureIds }) => signatureIds));
  if (repeated.size === 0) return;
  // One signature recovers a different key for each text, so different keys mean different choices.
  const votes = new Map<bigint, Set<string>>();
  const eachRepeat = (visit: (id: bigint, ballot: CheckedBallot, row: number) => void): void => {
    for (const ballot of ballots) {
      ballot.signatureIds.forEach((id, row) => repeated.has(id) && visit(id, ballot, row));
    }
  };
  eachRepeat((id, { path, tickets, signatures }, row) => {
    const seen = votes.get(id) ?? new Set<string>();
    const signer = signerAt(signatures, row);
    if (seen.size < 2)
      votes.set(id, seen.add(`${path} ${tickets[row]} ${signer && toHex(signer)}`));
  });
  eachRepeat((id, { marks }, row) => {
    if (votes.get(id)?.size === 2) marks[row] = (marks[row] ?? 0) | MARK.reused;
  });
}

/** Finds repeated ids by sorting, since a Set of 1.2 million takes ten times the memory. */
function repeatedIn(columns: readonly BigUint64Array[]): Set<bigint> {
  const all = new BigUint64Array(columns.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (const column of columns) {
    all.set(column, filled);
    filled += column.length;
  }
  all.sort();
  const repeated = new Set<bigint>();
  for (let i = 1; i < all.length; i++) if (all[i] === all[i - 1]) repeated.add(all[i] as bigint);
  // 0 is the id of every line that is unreadable, has no signature, or names another proposal.
  repeated.delete(0n);
  return repeated;
}
