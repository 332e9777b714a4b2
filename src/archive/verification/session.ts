/** Opens what a verification needs, and closes it whatever happens. */
import { TicketTable } from '../../checks/vote/ticket-table.js';
import { RunError } from '../../findings/errors.js';
import type { Pins } from '../../verdict/pins.js';
import { openEvidenceFolder, type EvidenceFolder } from '../evidence/folder.js';
import { selectableTokens, type ArchiveCopy } from '../input/archive-copy.js';
import { Repairs } from '../input/repairs.js';
import { WorkerPool } from '../workers/pool.js';
import { resolveJobs, selectTokens, type VerifyOptions } from './options.js';
import type { Run, SavedBallots } from './run.js';
import { examineCopy, type CheckedCopy } from './verify-copy.js';
import { viewOf, type View } from './visibility.js';

interface Extras {
  /** Check every anchor and shared file, even for a selection of proposals. */
  wholeHistory?: boolean;
  savedBallots?: SavedBallots;
}

export interface Session {
  /** The archive's folder, which must never be written to. */
  root: string;
  run: Run;
  /** The folder of `--evidence`. */
  evidence: EvidenceFolder | undefined;
  /** The tokens that `--token` names, or else all that the user may see. */
  selection: string[];
  /** Checks the selection. A session allows one call, of either this or `examineAll`. */
  verify(extras?: Extras): Promise<View>;
  /** Checks every record, whatever the selection, and gives no verdict yet. */
  examineAll(evidence: EvidenceFolder | undefined): Promise<CheckedCopy>;
  close(): Promise<void>;
}

/** What a session needs of the options once the pins have been made. */
export type SessionOptions = Pick<
  VerifyOptions,
  'tokens' | 'includeUnpublished' | 'jobs' | 'onProgress'
>;

/** Bad options and a bad path are refused here, before any long work. */
export async function openSession(
  openCopy: () => Promise<ArchiveCopy>,
  pins: Pins,
  { tokens, includeUnpublished = false, jobs, onProgress }: SessionOptions,
): Promise<Session> {
  if (includeUnpublished && pins.expectCommit !== undefined) {
    const cause = 'no commit of the archive holds an unpublished record';
    throw new RunError('usage', `--include-unpublished contradicts --expect-commit: ${cause}`);
  }
  const evidence =
    pins.evidence === undefined ? undefined : openEvidenceFolder(pins.evidence, pins.network.name);
  const pool = new WorkerPool(resolveJobs(jobs));
  if (jobs !== undefined) pool.start();
  let opened: ArchiveCopy | undefined;
  const close = async (): Promise<void> => {
    await pool.close();
    opened?.close();
  };
  try {
    const copy = (opened = await openCopy());
    const selection = selectTokens(selectableTokens(copy, includeUnpublished), tokens);
    const run: Run = {
      copy,
      pins,
      pool,
      tickets: new TicketTable(),
      repairs: new Repairs(),
      missingObjects: new Set(),
      savedBallots: undefined,
      chain: 'noBlocks',
    };
    const verify = async ({ wholeHistory = false, savedBallots }: Extras = {}): Promise<View> => {
      const plan = { selection, evidence, wholeHistory, onProgress };
      const examined = await examineCopy({ ...run, savedBallots }, plan);
      return viewOf(examined, { includeUnpublished });
    };
    const examineAll = (folder: EvidenceFolder | undefined): Promise<CheckedCopy> => {
      const all = selectableTokens(copy, true);
      return examineCopy(run, { selection: all, evidence: folder, wholeHistory: true, onProgress });
    };
    return { root: copy.root, run, evidence, selection, verify, examineAll, close };
  } catch (error) {
    await close();
    throw error;
  }
}

export async function withSession<T>(
  opening: Promise<Session>,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const session = await opening;
  try {
    return await use(session);
  } finally {
    await session.close();
  }
}
