/** A migrated folder in an archive's place. It is audited as `check` does, and then read as any copy is. */
import type { VerifyOptions } from '../archive/verification/options.js';
import type { Session } from '../archive/verification/session.js';
import type { View } from '../archive/verification/visibility.js';
import { RunError } from '../findings/errors.js';
import { Ledger } from '../findings/ledger.js';
import { extendExamination } from '../verdict/examination.js';
import type { Pins } from '../verdict/pins.js';
import {
  auditSession,
  examineRenewals,
  fitsPinnedKeys,
  openMigratedSession,
} from './audit/audit.js';
import { describeFault } from './read/open-folder.js';
import { readManifest, StoredFileError } from './read/read-manifest.js';

export async function openAuditedSession(
  folder: string,
  pins: Pins,
  options: VerifyOptions,
): Promise<Session> {
  const manifest = await refusingDamage(() => Promise.resolve(readManifest(folder)));
  const ledger = new Ledger();
  if (!fitsPinnedKeys(ledger, manifest, pins)) {
    throw new RunError('usage', `${folder}: ${ledger.findings()[0]?.message}`);
  }
  const session = await refusingDamage(() => openMigratedSession(folder, manifest, pins, options));
  const verify = async (): Promise<View> => {
    const { view, ledger: ofAudit } = await auditSession(session, manifest, options);
    const renewals = await examineRenewals(folder, manifest, view);
    options.onNotice?.(`${folder} is a migration, and was audited as check does`);
    // The folder's users and transactions go into every proposal's output, so a fault taints them all.
    const isTainted = [ofAudit, ...renewals.ledgers].some((found) => found.hasErrors);
    const marked = <T extends { hasErrors: boolean }>(proposal: T): T =>
      isTainted ? { ...proposal, hasErrors: true } : proposal;
    // The user's evidence names the users. The folder's own list served only to make its files
    // again.
    const users = session.evidence?.users.size ? session.evidence.users : undefined;
    const { archive } = view.examination;
    return {
      ...view,
      examination: {
        ...extendExamination(view.examination, renewals),
        archive: { ...archive, proposals: archive.proposals.map(marked) },
      },
      loadOriginal: async (token, settings) =>
        marked(await view.loadOriginal(token, { users, ...settings })),
    };
  };
  return { ...session, verify: () => refusingDamage(verify) };
}

async function refusingDamage<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof StoredFileError ? new RunError('input', describeFault(error)) : error;
  }
}
