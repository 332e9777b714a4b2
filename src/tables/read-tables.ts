/** Where export, the report and the library all get their proposals, so that they agree. */
import type { Report } from '../findings/report.js';
import type { Anchor } from '../git/anchors.js';
import { historyOf, type History } from './proposal-tables.js';
import { loadEach, selectForOutput, type LeftOut } from '../archive/verification/selection.js';
import type { Session } from '../archive/verification/session.js';
import { AddressBook } from './rows/address-book.js';
import type { ReadOptions } from '../commands/export/options.js';

export interface Histories {
  report: Report;
  /** The proposals that `each` gives, in its order. */
  tokens: string[];
  leftOut: LeftOut[];
  anchors: readonly Anchor[];
  each(phase: string): AsyncGenerator<History>;
}

export async function verifyForReading(session: Session, options: ReadOptions): Promise<Histories> {
  const verification = await session.verify({ wholeHistory: true });
  // The workers have nothing more to do, and their memory is better used for the output.
  await session.run.pool.close();
  const { report, examined, anchors } = verification;
  const { tokens, leftOut } = selectForOutput(verification, options.allowErrors);
  const addresses = new AddressBook(session.run.tickets.size);
  return {
    report,
    tokens,
    leftOut,
    anchors,
    async *each(phase) {
      for await (const proposal of loadEach(verification, tokens, phase, options.onProgress)) {
        yield historyOf(proposal, {
          source: report.source,
          includeCensored: options.includeCensored ?? false,
          addressOf: addresses.reader(examined.get(proposal.token)?.ballot),
        });
      }
    },
  };
}
