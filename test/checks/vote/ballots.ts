/** Ballot journals put through the checks of one proposal. */
import type { Context } from '../../../src/checks/context.js';
import { checkBallot } from '../../../src/checks/vote/ballot.js';
import { checkVoteSignatures } from '../../../src/checks/vote/signatures.js';
import { TicketTable } from '../../../src/checks/vote/ticket-table.js';
import type { ArchiveFile, Version } from '../../../src/legacy/model.js';
import { contextWith, journalOf, type Vote } from '../signing.js';

export function checkedBallot(
  votes: readonly (Vote | string)[],
  voted?: object,
  trust: Partial<Context> = {},
  table = new TicketTable(),
) {
  const context = contextWith(trust);
  const file = { path: context.token, bytes: journalOf(votes) } as ArchiveFile;
  const signatures = checkVoteSignatures(context, file.bytes);
  return { ...context, ballot: checkBallot(context, file, signatures, voted as Version, table) };
}
