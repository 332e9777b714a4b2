/** The library's way to read an archive: verify it once, then take its proposals one at a time. */
// The published types need `Symbol.asyncDispose`, whatever `lib` a user compiles with.
/// <reference lib="esnext.disposable" preserve="true" />
import { selectTokens } from '../../archive/verification/options.js';
import type { LeftOut, ReadOptions } from '../../archive/verification/selection.js';
import { RunError } from '../../findings/errors.js';
import type { Report } from '../../findings/report.js';
import { openInput } from '../../migrated/input.js';
import type { Proposal } from '../../tables/documents.js';
import { verifyForReading, type ArchiveTables } from '../../tables/read-tables.js';

export interface Archive {
  report: Report;
  /** What `proposals` does not give, and why. */
  leftOut: LeftOut[];
  /** In the order of their tokens. Each is read when it is asked for. It can be called again. */
  proposals(): AsyncIterable<Proposal>;
  /** By its token, a unique prefix of it, or its URL. Rejects if there is none, or it is left out. */
  proposal(token: string): Promise<Proposal>;
  /** Ends git and removes its temporary folder. Without this call, that happens when Node exits. */
  close(): Promise<void>;
  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}

const WHY_LEFT_OUT: Record<LeftOut['reason'], string> = {
  errors: 'it has errors; see report.findings, or pass allowErrors to read it all the same',
  collision: "its short token collides with another proposal's",
  unavailable: 'this copy lacks its files; use a full git clone',
};

/** Resolves when all is verified: an outcome or a vote's signer can depend on other proposals. */
export async function openArchive(path: string, options: ReadOptions = {}): Promise<Archive> {
  const session = await openInput(path, options);
  const tables = await verifyForReading(session, options).catch(async (error: unknown) => {
    await session.close();
    throw error;
  });
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= session.close());
  const refuseIfClosed = (): void => {
    if (closing) throw new RunError('usage', 'the archive is closed');
  };
  return {
    report: tables.report,
    leftOut: tables.leftOut,
    async *proposals() {
      refuseIfClosed();
      for await (const { document } of tables.each('reading')) {
        yield document;
        refuseIfClosed();
      }
    },
    async proposal(token) {
      refuseIfClosed();
      return readOne(tables, token);
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}

async function readOne(tables: ArchiveTables, typed: string): Promise<Proposal> {
  // A prefix that also fits a proposal which is left out must count as ambiguous.
  const selected = selectTokens([...tables.tokens, ...tables.leftOut.map((p) => p.token)], [typed]);
  const absent = tables.leftOut.find(({ token }) => selected.includes(token));
  if (absent) {
    throw new RunError('input', `${absent.token} is left out: ${WHY_LEFT_OUT[absent.reason]}`);
  }
  const read: Proposal[] = [];
  // The loop must run to its end, where a data folder that has changed meanwhile is refused.
  for await (const { document } of tables.each('reading', selected)) read.push(document);
  return read[0] as Proposal;
}
