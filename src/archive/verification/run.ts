/** What all the steps of one verification share. */
import type { Chain } from '../../checks/chain/chain.js';
import type { TicketTable } from '../../checks/vote/ticket-table.js';
import type { Reason } from '../../findings/checks.js';
import { Ledger } from '../../findings/ledger.js';
import { countOf } from '../../findings/text.js';
import type { Faults } from '../../git/store.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { pinsHistory, type Pins } from '../../verdict/pins.js';
import { reportCorruptObjects, type ArchiveCopy } from '../input/archive-copy.js';
import type { Folder } from '../input/read-folder.js';
import type { Repairs } from '../input/repairs.js';
import type { WorkerPool } from '../workers/pool.js';

/** Lets an interrupted or repeated migration skip the ballots that it has been through. */
export interface SavedBallots {
  recall(token: string, ballot: ArchiveFile): Uint8Array | undefined;
  remember(token: string, ballot: ArchiveFile, signatures: Uint8Array): Promise<void>;
}

export interface Run {
  copy: ArchiveCopy;
  pins: Pins;
  pool: WorkerPool;
  tickets: TicketTable;
  repairs: Repairs;
  /** The ids of the git objects that were needed and are missing. */
  missingObjects: Set<string>;
  savedBallots: SavedBallots | undefined;
  /** The blocks in the evidence, or the reason why there are none to check against. */
  chain: Chain | Reason;
}

/** A record's ledger starts with what its migration found, if the copy is a migrated folder. */
export function ledgerFor({ copy }: Run, token: string): Ledger {
  return new Ledger(token, copy.badNews?.(token).findings);
}

/** Reports the git objects that a folder lacks. Call it for every folder that a result rests on. */
export function accountForGaps(run: Run, ledger: Ledger, folder: Folder): void {
  reportCorruptObjects(ledger, folder.faults);
  if (run.copy.isBranch) return reportMissingFromBranch(ledger, folder.faults);
  for (const id of folder.faults.missing) run.missingObjects.add(id);
  // Only a folder's earlier states can show that it lost nothing since an ancestor.
  const hasPast = folder.history?.complete === true && folder.faults.missing.size === 0;
  const isTied =
    folder.history?.head !== undefined &&
    folder.unavailable.size === 0 &&
    (hasPast || run.pins.expectAncestor === undefined);
  // A copy with no history at all gets one error from the verdict, and not one for each folder.
  if (!pinsHistory(run.pins) || !run.copy.history || isTied) return;
  const message =
    'git lacks objects of it, so it cannot be held against the expected commit; clone again, without --filter';
  ledger.report('history.unpinned', { path: folder.name }, message);
}

/** A clone can be partial on purpose. A server's own branch is the only copy, and must be whole. */
export function reportMissingFromBranch(ledger: Ledger, { missing }: Faults): void {
  if (missing.size === 0) return;
  const message = `git lacks ${countOf(missing.size, 'object')} of its branch in unvetted/`;
  ledger.report('history.corrupt', { path: ledger.token }, message);
}

/** Why the files of this folder cannot count as verified by history, if they cannot. */
export function historyGap({ copy }: Run, { history, faults }: Folder): Reason | undefined {
  if (copy.isBranch) return 'unpublished';
  if (!copy.history) return 'noHistory';
  const whole = copy.history.timeline.complete && history?.complete;
  return whole && faults.missing.size + faults.corrupt.size === 0 ? undefined : 'incompleteHistory';
}
