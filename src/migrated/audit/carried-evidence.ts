/** The evidence that a migrated folder carries, held against the user's own. */
import { BLOCKS_FILE } from '../../archive/evidence/block-files.js';
import { USERS_FILE, type EvidenceFolder } from '../../archive/evidence/folder.js';
import { noteCarriedEvidence } from '../../archive/evidence/transactions.js';
import { sideChainProblem } from '../../checks/chain/block.js';
import type { Chain } from '../../checks/chain/chain.js';
import { blockName, inclusionProblem, type Header } from '../../decred/block.js';
import type { Reason } from '../../findings/checks.js';
import type { Ledger } from '../../findings/ledger.js';
import type { Report } from '../../findings/report.js';
import { statement, type Statement } from '../../findings/statement.js';
import { countOf } from '../../findings/text.js';
import { EVIDENCE_FOLDER } from '../format/names.js';

/**
 * Compares the folder's users with those of `--evidence` (`pinned`), and notes whatever rests only
 * on the folder's own evidence (`carried`).
 */
export function checkCarriedEvidence(
  ledger: Ledger,
  carried: EvidenceFolder | undefined,
  pinned: EvidenceFolder | undefined,
  derivedKeys: readonly string[],
  { anchorBlock: blocks }: Report['checks'],
): Statement[] {
  if (!pinned) {
    const anchorsAreMined = blocks.verified > 0 && blocks.failed + blocks.unverifiable === 0;
    return carried
      ? [noteCarriedEvidence(ledger, anchorsAreMined ? 'tickets' : 'transactions')]
      : [];
  }
  const noteUsers = (text: string): Statement[] => {
    ledger.report('evidence.users', {}, text);
    return [statement('Users', text)];
  };
  if (carried && pinned.users.size === 0 && carried.users.size > 0) {
    return noteUsers('the users are as the folder names them; --evidence has none');
  }
  if (carried) compareUsers(ledger, carried, pinned);
  // An honest folder can be older than the evidence, so users that it does not know are no error.
  const unnamed = derivedKeys.filter((key) => pinned.users.has(key)).length;
  if (unnamed === 0) return [];
  return noteUsers(
    `the folder does not name the users of ${countOf(unnamed, 'key')} that --evidence knows, so its scores can count one person twice`,
  );
}

function compareUsers(ledger: Ledger, carried: EvidenceFolder, pinned: EvidenceFolder): void {
  for (const [key, { id, username }] of carried.users) {
    const user = pinned.users.get(key);
    if (user?.id === id && (username === undefined || username === user.username)) continue;
    const path = `${EVIDENCE_FOLDER}/${USERS_FILE}`;
    const message = `--evidence does not give the key ${key} to the user that the folder names`;
    ledger.report('evidence.mismatch', { path }, message);
  }
}

/** With `--evidence` no check reads the folder's blocks, but `prove` would still hand them on. */
export function checkCarriedBlocks(
  ledger: Ledger,
  carried: Chain | Reason | undefined,
  pinned: Chain | Reason,
): void {
  if (typeof carried !== 'object') return;
  for (const [transaction, inclusion] of carried.inclusions) {
    const { header } = inclusion;
    const problem =
      inclusionProblem(transaction, inclusion) ??
      sideChainProblem(carried, header) ??
      (typeof pinned === 'object' ? contradiction(pinned, transaction, header) : undefined);
    if (problem === undefined) continue;
    const message = `transaction ${transaction} in ${blockName(header)}: ${problem}`;
    ledger.report('evidence.block', { path: `${EVIDENCE_FOLDER}/${BLOCKS_FILE}` }, message);
  }
}

function contradiction(pinned: Chain, transaction: string, header: Header): string | undefined {
  const other = pinned.inclusions.get(transaction)?.header;
  const isElsewhere = other && other.hash !== header.hash && pinned.isTrusted(other);
  return isElsewhere
    ? `--evidence has it in ${blockName(other)}`
    : sideChainProblem(pinned, header);
}
