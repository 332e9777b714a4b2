/** Opens what a verification needs, and closes it whatever happens. */
import { TicketTable } from '../../checks/vote/ticket-table.js';
import { openEvidenceFolder, type EvidenceFolder } from '../evidence/folder.js';
import { openArchiveCopy, type ArchiveCopy } from '../input/archive-copy.js';
import { Repairs } from '../input/repairs.js';
import { WorkerPool } from '../workers/pool.js';
import { resolveJobs, resolveTrust, validateDemands, type VerifyOptions } from './options.js';
import type { SavedBallots, Run } from './run.js';
import { verifyCopy, type Verification } from './verify-copy.js';

export interface Extras {
  /** Check every anchor and shared file, even for a selection of proposals. */
  wholeHistory?: boolean;
  savedBallots?: SavedBallots;
  /** In place of the folder that the options name. */
  evidence?: EvidenceFolder | undefined;
}

export interface Session {
  /** The archive's folder, which must never be written to. */
  root: string;
  run: Run;
  /** The folder that the options name. */
  evidence: EvidenceFolder | undefined;
  /** Call it once. */
  verify(extras?: Extras): Promise<Verification>;
  close(): Promise<void>;
}

/** Bad options and a bad path are refused here, before any long work. */
export async function openSession(
  archive: string | (() => Promise<ArchiveCopy>),
  options: VerifyOptions,
): Promise<Session> {
  validateDemands(options);
  const jobs = resolveJobs(options.jobs);
  const trust = { ...(await resolveTrust(options)), skipped: options.skip };
  const { evidence } = options;
  const named =
    evidence === undefined ? undefined : openEvidenceFolder(evidence, trust.network.name);

  const pool = new WorkerPool(jobs);
  if (options.jobs !== undefined) pool.start();
  const copy = await (typeof archive === 'string' ? openArchiveCopy(archive) : archive()).catch(
    async (error: unknown) => {
      await pool.close();
      throw error;
    },
  );
  const run: Run = {
    copy,
    trust,
    pool,
    tickets: new TicketTable(),
    repairs: new Repairs(),
    missingObjects: new Set(),
    savedBallots: undefined,
    chain: 'noBlocks',
    isPinned: options.expectCommit !== undefined,
  };
  return {
    root: copy.root,
    run,
    evidence: named,
    verify: ({ wholeHistory = false, savedBallots, evidence: evidenceFolder = named } = {}) =>
      verifyCopy({ ...run, savedBallots }, { ...options, evidenceFolder, wholeHistory }),
    async close() {
      await run.pool.close();
      copy.close();
    },
  };
}

export async function withSession<T>(
  archive: string | (() => Promise<ArchiveCopy>),
  options: VerifyOptions,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const session = await openSession(archive, options);
  try {
    return await use(session);
  } finally {
    await session.close();
  }
}
