/** A migrated folder in an archive's place. It is audited as `check` does, and then read as any copy is. */
import { unmetDemands, withFindings } from '../archive/verification/build-report.js';
import {
  resolveTrust,
  selectTokens,
  validateDemands,
  type VerifyOptions,
} from '../archive/verification/options.js';
import type { Session } from '../archive/verification/session.js';
import type { Verification } from '../archive/verification/verify-copy.js';
import { RunError } from '../findings/errors.js';
import { Ledger } from '../findings/ledger.js';
import { Users } from '../governance/users.js';
import { auditIn, fitsPinnedKeys, openMigratedSession } from './audit/audit.js';
import { describeFault } from './read/open-folder.js';
import { readManifest, StoredFileError } from './read/read-manifest.js';

export async function openAuditedSession(folder: string, options: VerifyOptions): Promise<Session> {
  const manifest = await refusingDamage(() => Promise.resolve(readManifest(folder)));
  const ledger = new Ledger();
  if (!fitsPinnedKeys(ledger, manifest, await resolveTrust({ ...options, onNotice: undefined }))) {
    throw new RunError('usage', `${folder}: ${ledger.findings()[0]?.message}`);
  }
  validateDemands(options);
  const held = Object.keys(manifest.tokens);
  const isSelection = selectTokens(held, options.tokens).length < held.length;
  const whole = { ...options, tokens: undefined, require: undefined };
  const sessions = [await refusingDamage(() => openMigratedSession(folder, manifest, whole))];
  const [session] = sessions as [Session];

  /** The audit needs every proposal, and the totals of a selection must not. */
  const verifySelection = async ({ evidence }: Verification): Promise<Verification> => {
    const own = await openMigratedSession(folder, manifest, { ...options, onNotice: undefined });
    sessions.push(own);
    return own.verify({ wholeHistory: true, evidence });
  };
  const verify = async (): Promise<Verification> => {
    const { result, verification, caveats } = await auditIn(session, manifest, whole);
    const selected = isSelection ? await verifySelection(verification) : verification;
    const ofOriginals = new Set(verification.report.findings);
    const ofAudit = result.findings.filter((finding) => !ofOriginals.has(finding));
    const checks = { ...result.checks, ...selected.report.checks };
    const demands = unmetDemands(checks, null, { require: options.require });
    // The report is the archive's, and has no place for these.
    options.onNotice?.(`${folder} is a migration, and was audited as check does`);
    for (const caveat of caveats) options.onNotice?.(caveat.replace(/ {2,}/, ': '));
    const absent = manifest.leftOut.filter(
      ({ reason }) => !isSelection && reason !== 'notSelected',
    );
    // The folder's own users only had to give its files again.
    const users = session.evidence?.users.size ? new Users(session.evidence.users) : undefined;
    // Its users and transactions go into every proposal's output.
    const failedAudit = ofAudit.some(({ severity }) => severity === 'error');
    const marked = <T extends { hasErrors: boolean }>(proposal: T): T =>
      failedAudit ? { ...proposal, hasErrors: true } : proposal;
    const proposals = selected.report.proposals.map(marked);
    return {
      ...selected,
      report: withFindings({ ...selected.report, proposals }, [...ofAudit, ...demands]),
      tokens: [...selected.tokens, ...absent.map(({ token }) => token)].sort(),
      load: async (token) => marked(await selected.load(token, users)),
    };
  };
  return {
    ...session,
    verify: () => refusingDamage(verify),
    close: async () => void (await Promise.all(sessions.map((each) => each.close()))),
  };
}

async function refusingDamage<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof StoredFileError ? new RunError('input', describeFault(error)) : error;
  }
}
