/** Verifies an archive and writes it as v2 records. */
import { tokensOf } from '../../archive/input/archive-copy.js';
import { openArchiveCopy } from '../../archive/input/open-copy.js';
import {
  selectForOutput,
  type LeftOut,
  type ReadOptions,
} from '../../archive/verification/selection.js';
import { openSession, withSession, type Session } from '../../archive/verification/session.js';
import type { Verification } from '../../archive/verification/visibility.js';
import { FalseStart, RunError } from '../../findings/errors.js';
import { prettyJson, type Report } from '../../findings/report.js';
import { readIdentity } from '../../io/key-files.js';
import { fixedFile } from '../../io/output-file.js';
import { OutputFolder, type OutputKind } from '../../io/output/output-folder.js';
import type { Manifest } from '../../migrated/format/manifest.js';
import * as Names from '../../migrated/format/names.js';
import { isMigratedFolder } from '../../migrated/read/read-manifest.js';
import { renderMigration, type Sink } from '../../migrated/render/render.js';
import { v2Token } from '../../tstore/token.js';
import { refuseSkipping, resolvePins } from '../../verdict/pins.js';
import { FolderBallots } from './saved-ballots.js';

export interface MigrateOptions extends ReadOptions {
  out: string;
  /** The path of a politeiad `identity.json`, to sign the censorship records anew. */
  identity?: string | undefined;

  /** Do again what an earlier run left in `out`, and remove what this run does not write. */
  overwrite?: boolean | undefined;
}

export interface Migration {
  report: Report;
  /** Legacy tokens. Each proposal is in `written`, `unchanged` or `leftOut`. */
  written: string[];
  unchanged: string[];
  leftOut: LeftOut[];
  /** Proposals whose vote signatures an earlier run into `out` verified, and this one did not. */
  resumed: string[];
  /**
   * Proposals that now have errors, and of which `out` holds an earlier migration. If there are
   * any, nothing was written, so as not to lose it; `overwrite` lets it go.
   */
  blockedBy: string[];
  /** Why the folder is private, if it is. The manifest says the same. */
  doNotPublish?: string | undefined;
}

const MIGRATION: OutputKind = {
  name: 'migrate',
  isFinishedOutput: isMigratedFolder,
  ownsEntry: Names.isMigrationEntry,
  ownsFile: Names.isMigrationPath,
  seal: Names.MANIFEST,
};

export async function migrateArchive(path: string, options: MigrateOptions): Promise<Migration> {
  refuseSkipping(options.skip, 'a migration is the lasting copy, so all of it is verified');
  const identity = options.identity === undefined ? undefined : readIdentity(options.identity);
  const { overwrite = false } = options;
  const pins = await resolvePins(options);
  const opening = openSession(() => openArchiveCopy(path), pins, options);
  return withSession(opening, (session) =>
    OutputFolder.use(options.out, session.root, MIGRATION, async (out) => {
      const earlier = await out.entries();
      if (!overwrite) refuseToDropProposals(session, options, earlier);
      const { copy } = session.run;
      const savedBallots = new FolderBallots(out, pins, overwrite);
      const verification = await session.verify({ wholeHistory: true, savedBallots });
      const { tokens, leftOut } = selectForOutput(verification, {
        allowErrors: options.allowErrors,
        takesCms: true,
      });
      refuseCheckedOutBranch(verification);

      const atRisk = leftOut.map(({ token }) => token).filter((t) => earlier.includes(v2Token(t)));
      const result = {
        report: verification.report,
        leftOut,
        resumed: tokens.filter((token) => savedBallots.recalled.has(token)),
        blockedBy: overwrite ? [] : atRisk,
      };
      if (result.blockedBy.length > 0) return { ...result, written: [], unchanged: [] };

      const writer = new EntryWriter(out, overwrite);
      const notSelected = tokensOf(copy).filter((token) => !verification.tokens.includes(token));
      const manifest = await renderMigration(
        verification,
        {
          tokens,
          leftOut: [
            ...leftOut.map((entry) =>
              copy.branches.has(entry.token) ? { ...entry, unpublished: true as const } : entry,
            ),
            ...(copy.mayLackProposals ? [] : notSelected).map((token) => ({
              token,
              reason: 'notSelected' as const,
            })),
          ],
          withErrors: tokens.filter((token) => verification.checked.get(token)?.ledger.hasErrors),
          partial: copy.mayLackProposals,
          ranks: verification.ranks,
          evidence: verification.evidence,
          serverKey: pins.serverKey ?? '',
          includeCensored: options.includeCensored ?? false,
          identity,
          phase: 'writing',
          onProgress: options.onProgress,
        },
        writer.put,
      );
      await writer.finish(verification.report, manifest);
      const wasKept = (token: string): boolean => writer.kept.has(v2Token(token));
      return {
        ...result,
        doNotPublish: manifest.doNotPublish,
        written: tokens.filter((t) => !wasKept(t)),
        unchanged: tokens.filter(wasKept),
      };
    }),
  );
}

/**
 * Refuses an unpublished record among the archive's own files. The history that a migration keeps
 * would name that record, whether or not it was asked for.
 */
function refuseCheckedOutBranch({ run, report }: Verification): void {
  if ((report.counts.unpublished ?? 0) === run.copy.branches.size) return;
  const cause =
    "the archive's own files hold a record that was never published, as a branch of unvetted/ does";
  throw new FalseStart('input', `${cause}; check out master, or name the server's data folder`);
}

function refuseToDropProposals(
  { selection }: Session,
  options: MigrateOptions,
  earlier: string[],
): void {
  const kept = new Set(selection.map(v2Token));
  const lost = earlier.find((name) => Names.PROPOSAL_FOLDER.test(name) && !kept.has(name));
  if (lost === undefined) return;
  const cause = `${options.out} holds proposal ${lost} of an earlier migration, which this one would remove`;
  throw new RunError('output', `${cause}; name another folder, or pass --overwrite`);
}

/** Leaves alone each entry that already holds the right bytes. */
class EntryWriter {
  readonly kept = new Set<string>();
  private readonly done = new Set<string>();

  constructor(
    private readonly out: OutputFolder,
    private readonly overwrite: boolean,
  ) {}

  readonly put: Sink = async (entry, files) => {
    this.done.add(entry);
    const hashes = this.overwrite ? undefined : await this.out.holds(entry, files);
    if (hashes) this.kept.add(entry);
    return hashes ?? this.out.write(entry, files);
  };

  async finish(report: Report, manifest: Manifest): Promise<void> {
    const hashes = await this.put(Names.REPORT, [fixedFile(Names.REPORT, prettyJson(report))]);
    for (const entry of await this.out.entries()) {
      if (!this.done.has(entry) && entry !== Names.MANIFEST) await this.out.remove(entry);
    }
    const files = { ...manifest.files, ...Object.fromEntries(hashes) };
    await this.put(Names.MANIFEST, [fixedFile(Names.MANIFEST, prettyJson({ ...manifest, files }))]);
  }
}
