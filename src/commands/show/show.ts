/** Finds one proposal, verifies it, and reads it as `export` does. */
import type { ArchiveCopy } from '../../archive/input/archive-copy.js';
import { openArchiveCopy } from '../../archive/input/open-copy.js';
import { WrongTrust, type LeftOut } from '../../archive/verification/selection.js';
import type { ReadOptions } from '../../archive/verification/selection.js';
import { openSession, withSession, type Session } from '../../archive/verification/session.js';
import type { Report } from '../../findings/report.js';
import { withInput } from '../../migrated/input.js';
import { isMigratedFolder } from '../../migrated/read/read-manifest.js';
import { proposalRowOf, type ProposalTables } from '../../tables/proposal-tables.js';
import { verifyForReading } from '../../tables/read-tables.js';
import type { Row } from '../../tables/tables.js';
import { resolvePins } from '../../verdict/pins.js';
import { familyOf, findMembers, type Family, type Members } from './family.js';
import { findProposal } from './find.js';
import { withUnverifiedCopy } from './list.js';

export interface ShowOptions extends Omit<ReadOptions, 'tokens'> {
  /** Verify as `export --token` does: with every anchor, and without the proposal's family. */
  asExport: boolean;
}

export type ShowResult = { report: Report } & (
  | { state: 'shown'; proposal: ProposalTables; family: Family | undefined }
  | { state: 'leftOut'; token: string; reason: LeftOut['reason'] }
  | { state: 'wrongTrust' }
);

/** Throws `SeveralMatches` if the query fits more than one proposal. */
export async function showProposal(
  path: string,
  query: string,
  options: ShowOptions,
): Promise<ShowResult> {
  const pins = await resolvePins(options);
  const find = async (copy: ArchiveCopy): Promise<Members> => {
    const token = await findProposal(copy, query, options.includeUnpublished);
    if (options.asExport) return { tokens: [token], mayLackSubmissions: true };
    return findMembers({ copy, pins }, token);
  };
  if (isMigratedFolder(path)) {
    const members = await withUnverifiedCopy(path, find);
    return withInput(path, { ...options, tokens: members.tokens }, (session) =>
      readMembers(session, members, options),
    );
  }
  // One copy serves both the search and the checks, because opening it takes most of the time.
  const copy = await openArchiveCopy(path);
  try {
    const members = await find(copy);
    const borrowed = Promise.resolve({ ...copy, close: () => undefined });
    return await withSession(
      openSession(() => borrowed, pins, { ...options, tokens: members.tokens }),
      (session) => readMembers(session, members, options),
    );
  } finally {
    copy.close();
  }
}

async function readMembers(
  session: Session,
  members: Members,
  options: ShowOptions,
): Promise<ShowResult> {
  const [token] = members.tokens;
  const verify: Session['verify'] = () => session.verify({ wholeHistory: options.asExport });
  try {
    const archive = await verifyForReading({ ...session, verify }, options);
    const { report, leftOut } = archive;
    const rows: Row<'proposals'>[] = [];
    let proposal: ProposalTables | undefined;
    // The loop runs to its end, where a data folder that changed meanwhile is refused.
    for await (const tables of archive.each('reading')) {
      if (tables.verified.token === token) proposal = tables;
      if (!options.asExport) rows.push(proposalRowOf(tables.document));
    }
    const own = rows.find((row) => row.token === token);
    if (proposal)
      return {
        state: 'shown',
        report,
        proposal,
        family: own && familyOf(own, rows, archive, members),
      };
    const reason = leftOut.find((each) => each.token === token)?.reason ?? 'unavailable';
    return { state: 'leftOut', report, token, reason };
  } catch (error) {
    if (error instanceof WrongTrust) return { state: 'wrongTrust', report: error.report };
    throw error;
  }
}
