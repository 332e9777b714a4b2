/** The library's way to read an archive: verify it once, then take its proposals one at a time. */
import type { LeftOut, ReadOptions } from '../../archive/verification/selection.js';
import { RunError } from '../../findings/errors.js';
import type { Report } from '../../findings/report.js';
import { openInput } from '../../migrated/input.js';
import type { Proposal } from '../../tables/documents.js';
import { verifyForReading } from '../../tables/read-tables.js';

export interface Archive {
  report: Report;
  /** What `proposals` does not give, and why. */
  leftOut: LeftOut[];
  /** In the order of their tokens. Each is read when it is asked for. It can be called again. */
  proposals(): AsyncIterable<Proposal>;
  /** Ends the git process that reads the archive. */
  close(): Promise<void>;
}

/** Resolves when all is verified: an outcome or a vote's signer can depend on other proposals. */
export async function openArchive(path: string, options: ReadOptions = {}): Promise<Archive> {
  const session = await openInput(path, options);
  const histories = await verifyForReading(session, options).catch(async (error: unknown) => {
    await session.close();
    throw error;
  });
  let closing: Promise<void> | undefined;
  const refuseIfClosed = (): void => {
    if (closing) throw new RunError('usage', 'the archive is closed');
  };
  return {
    report: histories.report,
    leftOut: histories.leftOut,
    async *proposals() {
      refuseIfClosed();
      for await (const { document } of histories.each('reading')) {
        yield document;
        refuseIfClosed();
      }
    },
    close: () => (closing ??= session.close()),
  };
}
