/** Where export, the site and the library all get their proposals, so that they agree. */
import {
  loadEach,
  selectForOutput,
  type LeftOut,
  type ReadOptions,
} from '../archive/verification/selection.js';
import type { Session } from '../archive/verification/session.js';
import type { Report } from '../findings/report.js';
import type { Anchor } from '../git/anchors.js';
import { tablesOf, type ProposalTables } from './proposal-tables.js';
import { AddressBook } from './rows/address-book.js';

export interface ArchiveTables {
  report: Report;
  /** The proposals that `each` gives, in its order. */
  tokens: string[];
  leftOut: LeftOut[];
  anchors: readonly Anchor[];
  each(phase: string): AsyncGenerator<ProposalTables>;
}

export async function verifyForReading(
  session: Session,
  options: ReadOptions,
): Promise<ArchiveTables> {
  const verification = await session.verify({ wholeHistory: true });
  // The workers have nothing more to do, and their memory is better used for the output.
  await session.run.pool.close();
  const { report, checked, shared } = verification;
  const { tokens, leftOut } = selectForOutput(verification, options.allowErrors);
  const addresses = new AddressBook(session.run.tickets.size);
  return {
    report,
    tokens,
    leftOut,
    anchors: shared.anchors,
    async *each(phase) {
      for await (const proposal of loadEach(verification, tokens, phase, options.onProgress)) {
        yield tablesOf(proposal, {
          source: report.source,
          includeCensored: options.includeCensored ?? false,
          addressOf: addresses.reader(checked.get(proposal.token)?.ballot),
        });
      }
    },
  };
}
