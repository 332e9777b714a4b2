/** What all the steps of one verification share. */
import type { Reason } from '../../findings/checks.js';
import type { ArchiveFile } from '../../legacy/model.js';
import type { Trust } from '../../verify/context.js';
import type { TicketTable } from '../../verify/vote/ticket-table.js';
import type { ArchiveCopy } from '../input/archive-copy.js';
import type { Folder } from '../input/read-folder.js';
import type { Repairs } from '../input/repairs.js';
import type { WorkerPool } from '../workers/pool.js';

/** Lets an interrupted or repeated migration skip the ballots that it has been through. */
export interface Checkpoints {
  recall(token: string, ballot: ArchiveFile): Uint8Array | undefined;
  remember(token: string, ballot: ArchiveFile, signatures: Uint8Array): Promise<void>;
}

export interface Run {
  copy: ArchiveCopy;
  trust: Trust;
  pool: WorkerPool;
  tickets: TicketTable;
  repairs: Repairs;
  /** Ids of the objects that git should have had. */
  missingObjects: Set<string>;
  checkpoints: Checkpoints | undefined;
}

/** Why the files of this folder cannot count as verified by history, if they cannot. */
export function historyGap({ copy }: Run, { history, faults }: Folder): Reason | undefined {
  if (!copy.history) return 'noHistory';
  const whole = copy.history.timeline.complete && history?.complete;
  return whole && faults.missing.size + faults.corrupt.size === 0 ? undefined : 'incompleteHistory';
}
