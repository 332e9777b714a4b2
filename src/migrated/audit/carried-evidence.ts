/** The evidence that a migrated folder carries, held against the user's own. */
import { BLOCKS_FILE } from '../../archive/evidence/block-files.js';
import { USERS_FILE, type EvidenceFolder } from '../../archive/evidence/folder.js';
import { OWN_EVIDENCE } from '../../archive/evidence/transactions.js';
import { sideChainProblem } from '../../checks/chain/block.js';
import type { Chain } from '../../checks/chain/chain.js';
import { blockName, inclusionProblem, type Header } from '../../decred/block.js';
import type { CheckCounts, Reason } from '../../findings/checks.js';
import type { Ledger } from '../../findings/ledger.js';
import { countOf } from '../../findings/text.js';
import { EVIDENCE_FOLDER } from '../format/names.js';

const OWN_TICKETS =
  'Evidence     supplied by the input itself; nothing here shows that its tickets were mined';

/** Holds the folder's users to the pinned ones, and says where it has only its own word. */
export function checkCarriedEvidence(
  ledger: Ledger,
  carried: EvidenceFolder | undefined,
  pinned: EvidenceFolder | undefined,
  derivedKeys: readonly string[],
  blocks: CheckCounts,
): string[] {
  const anchorsAreMined = blocks.verified > 0 && blocks.failed + blocks.unverifiable === 0;
  if (!pinned) return carried ? [anchorsAreMined ? OWN_TICKETS : OWN_EVIDENCE] : [];
  // An honest folder can be older than the evidence, so this is no error.
  const unused = derivedKeys.filter((key) => pinned.users.has(key)).length;
  const byKey = `Users        the folder does not name those of ${countOf(unused, 'key')} that --evidence knows, so its scores can count one person twice`;
  if (!carried) return unused > 0 ? [byKey] : [];
  if (pinned.users.size === 0) {
    return carried.users.size > 0
      ? ['Users        as the folder names them; --evidence has none']
      : [];
  }
  for (const [key, { id, username }] of carried.users) {
    const user = pinned.users.get(key);
    if (user?.id === id && (username === undefined || username === user.username)) continue;
    const path = `${EVIDENCE_FOLDER}/${USERS_FILE}`;
    const message = `--evidence does not give the key ${key} to the user that the folder names`;
    ledger.report('evidence.mismatch', { path }, message);
  }
  return unused > 0 ? [byKey] : [];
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
