/** Verifies an archive and writes it as v2 records. */
import { tokensOf } from '../../archive/input/archive-copy.js';
import { openArchiveCopy } from '../../archive/input/open-copy.js';
import {
  cmsRecordsIn,
  selectForOutput,
  type LeftOut,
  type ReadOptions,
} from '../../archive/verification/selection.js';
import { openSession, withSession } from '../../archive/verification/session.js';
import type { View } from '../../archive/verification/visibility.js';
import { FalseStart } from '../../findings/errors.js';
import type { Report } from '../../findings/report.js';
import { readIdentity } from '../../io/key-files.js';
import { OutputFolder, type OutputKind } from '../../io/output/output-folder.js';
import * as Names from '../../migrated/format/names.js';
import { isMigratedFolder } from '../../migrated/read/read-manifest.js';
import { renderMigration, type RenderPlan } from '../../migrated/render/render.js';
import { version3Fields } from '../../migrated/render/version-3-fields.js';
import { v2Token } from '../../tstore/token.js';
import { refuseSkipping, resolvePins } from '../../verdict/pins.js';
import { MigrationWriter } from './migration-writer.js';
import { FolderBallots } from './saved-ballots.js';

export interface MigrateOptions extends ReadOptions {
  out: string;
  /** The path of a politeiad `identity.json`, to sign the censorship records anew. */
  identity?: string | undefined;

  /** Do again what an earlier run left in `out`, even if that loses something. */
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
      const guarded = overwrite ? [] : await out.entries();
      const { copy } = session.run;
      const savedBallots = new FolderBallots(out, pins, overwrite);
      const view = await session.verify({ wholeHistory: true, savedBallots });
      const { report, tokens, leftOut } = selectForOutput(view, {
        allowErrors: options.allowErrors,
        takesCms: true,
      });
      refuseCheckedOutBranch(view);

      const atRisk = leftOut.map(({ token }) => token).filter((t) => guarded.includes(v2Token(t)));
      const result = {
        report,
        leftOut,
        resumed: tokens.filter((token) => savedBallots.recalled.has(token)),
        blockedBy: atRisk,
      };
      if (result.blockedBy.length > 0) return { ...result, written: [], unchanged: [] };

      const writer = new MigrationWriter(out, guarded);
      const notSelected = tokensOf(copy).filter((token) => !view.tokens.includes(token));
      const plan: RenderPlan = {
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
        withErrors: tokens.filter((token) => view.checked.get(token)?.ledger.hasErrors),
        cmsRecords: cmsRecordsIn(view).filter((token) => tokens.includes(token)),
        partial: copy.mayLackProposals,
        ranks: view.ranks,
        evidence: view.evidence,
        serverKey: pins.serverKey ?? '',
        includeCensored: options.includeCensored ?? false,
        identity,
        phase: 'writing',
        onProgress: options.onProgress,
      };
      if (version3Fields(view, plan).doNotPublish) await out.keepPrivate();
      const manifest = await renderMigration(view, plan, writer.put);
      const losses = await writer.losses(manifest);
      if (losses.length > 0) {
        const cause = `${options.out} holds what this run would lose: ${losses.join(', ')}`;
        throw new FalseStart(
          'output',
          `nothing was written: ${cause}; name another folder, or pass --overwrite`,
        );
      }
      await writer.finish(report, manifest);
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
function refuseCheckedOutBranch({ run, examination }: View): void {
  if ((examination.archive.counts.unpublished ?? 0) === run.copy.branches.size) return;
  const cause =
    "the archive's own files hold a record that was never published, as a branch of unvetted/ does, or whose status cannot be read";
  throw new FalseStart('input', `${cause}; check out master, or name the server's data folder`);
}
