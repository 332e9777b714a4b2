/** Finds one proposal, verifies it, and reads it as `export` does. */
import { openArchiveCopy } from '../../archive/input/open-copy.js';
import { WrongTrust, type LeftOut } from '../../archive/verification/selection.js';
import type { ReadOptions } from '../../archive/verification/selection.js';
import { openSession, withSession, type Session } from '../../archive/verification/session.js';
import type { Report } from '../../findings/report.js';
import { withInput } from '../../migrated/input.js';
import { isMigratedFolder } from '../../migrated/read/read-manifest.js';
import type { ProposalTables } from '../../tables/proposal-tables.js';
import { verifyForReading } from '../../tables/read-tables.js';
import { resolvePins } from '../../verdict/pins.js';
import { findProposal } from './find.js';
import { withUnverifiedCopy } from './list.js';

export interface ShowOptions extends Omit<ReadOptions, 'tokens'> {
  /** Check every anchor, as `export` does, and not only those that cover the proposal. */
  wholeHistory: boolean;
}

export type Showing = { report: Report } & (
  | { state: 'shown'; proposal: ProposalTables }
  | { state: 'leftOut'; token: string; reason: LeftOut['reason'] }
  | { state: 'wrongTrust' }
);

/** Throws `SeveralMatches` if the query fits more than one proposal. */
export async function showProposal(
  path: string,
  query: string,
  options: ShowOptions,
): Promise<Showing> {
  const { includeUnpublished } = options;
  const read = (session: Session): Promise<Showing> => readSelected(session, options);
  if (isMigratedFolder(path)) {
    const token = await withUnverifiedCopy(path, (copy) =>
      findProposal(copy, query, includeUnpublished),
    );
    return withInput(path, { ...options, tokens: [token] }, read);
  }
  // One copy serves both the search and the checks, because opening it takes most of the time.
  const pins = await resolvePins(options);
  const copy = await openArchiveCopy(path);
  try {
    const tokens = [await findProposal(copy, query, includeUnpublished)];
    const borrowed = Promise.resolve({ ...copy, close: () => undefined });
    return await withSession(
      openSession(() => borrowed, pins, { ...options, tokens }),
      read,
    );
  } finally {
    copy.close();
  }
}

async function readSelected(session: Session, options: ShowOptions): Promise<Showing> {
  const verify: Session['verify'] = () => session.verify({ wholeHistory: options.wholeHistory });
  try {
    const archive = await verifyForReading({ ...session, verify }, options);
    const { report, leftOut } = archive;
    let proposal: ProposalTables | undefined;
    // The loop runs to its end, where a data folder that changed meanwhile is refused.
    for await (proposal of archive.each('reading'));
    if (proposal) return { state: 'shown', report, proposal };
    const token = session.selection[0] as string;
    return { state: 'leftOut', report, token, reason: leftOut[0]?.reason ?? 'unavailable' };
  } catch (error) {
    if (error instanceof WrongTrust) return { state: 'wrongTrust', report: error.report };
    throw error;
  }
}
