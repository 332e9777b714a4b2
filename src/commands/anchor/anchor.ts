/** `anchor`: checks a migrated folder, sends the roots of its trees to dcrtime, and collects their proofs. */
import { existsSync } from 'node:fs';
import { rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { chainFor } from '../../archive/evidence/block-files.js';
import { totalsOf, unmetDemands, withFindings } from '../../archive/verification/build-report.js';
import type { CheckOptions, CheckResult } from '../../archive/verification/check-result.js';
import { resolveTrust, selectTokens } from '../../archive/verification/options.js';
import { RENEWAL_CHECKS } from '../../findings/checks.js';
import { RunError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { parseEndpoint, readCertificate } from '../../io/endpoint.js';
import { HttpClient, type HttpOptions } from '../../io/http.js';
import { onDisk } from '../../io/output/files.js';
import { lockFolder } from '../../io/output/lock.js';
import { WORK_FOLDER_PREFIX } from '../../io/output/output-folder.js';
import { auditMigration } from '../../migrated/audit/audit.js';
import { auditRenewals } from '../../migrated/audit/renewals.js';
import { MANIFEST } from '../../migrated/format/names.js';
import { openStoredFolder, withStoredFolder } from '../../migrated/read/open-folder.js';
import { readManifest } from '../../migrated/read/read-manifest.js';
import { RENEWAL_FOLDER } from '../../migrated/renewal/names.js';
import { RenewalRun, type Renewing } from './renewal-run.js';

interface RenewalOptions extends CheckOptions {
  dcrtime: string;
  /** The path of the certificate to trust for it. */
  certificate?: string | undefined;
  /** Write the bundles of comments and votes too. */
  bundles?: boolean | undefined;
  /** Prefixes of the tokens whose bundles are wanted. Default: all. */
  bundleTokens?: readonly string[] | undefined;
  http?: HttpOptions | undefined;
}

/** Without `renewing`, the folder failed its check and nothing was sent. */
export async function renewMigration(
  folder: string,
  options: RenewalOptions,
): Promise<{ check: CheckResult; renewing?: Renewing }> {
  if (options.bundleTokens && !options.bundles)
    throw new RunError('usage', '--token goes with --bundles');
  // Before the lock, which would leave a trace in a folder that is not ours.
  if (!existsSync(join(folder, MANIFEST))) readManifest(folder);
  const certificate = options.certificate && readCertificate(options.certificate);
  const http = new HttpClient(parseEndpoint(options.dcrtime, '--dcrtime'), {
    ...options.http,
    certificate,
    onNotice: options.onNotice,
  });
  try {
    return await whileLocked(folder, async () => {
      const bundled = options.bundles
        ? withStoredFolder(folder, ({ manifest }) =>
            selectTokens(Object.keys(manifest.tokens), options.bundleTokens),
          )
        : [];
      // What this run is to bring about cannot be demanded before it.
      const require = options.require?.filter((name) => !name.startsWith('renewal'));
      const check = await auditMigration(folder, { ...options, require });
      if (!check.ok) return { check };
      const run = new RenewalRun(folder, openStoredFolder(folder, readManifest(folder)));
      const renewing = await run.renew(http, bundled, options);
      const now = await withRenewalsAsTheyAre(check, folder, options);
      return { check: withFindings(now, run.refusals.findings()), renewing };
    });
  } finally {
    await http.close();
  }
}

/** The summary is of the folder as this run leaves it, so what was written is read back too. */
async function withRenewalsAsTheyAre(
  before: CheckResult,
  folder: string,
  options: CheckOptions,
): Promise<CheckResult> {
  const ledger = new Ledger();
  const { evidence } = options;
  const { network } = await resolveTrust({ ...options, onNotice: undefined });
  // The check before this run has reported the faults of the evidence.
  const chain = chainFor(new Ledger(), network, evidence);
  const statements = await auditRenewals(folder, readManifest(folder), ledger, { evidence, chain });
  const checks = { ...before.checks, ...totalsOf([ledger], RENEWAL_CHECKS) };
  const findings = before.findings.filter(
    ({ code, path }) => !code.startsWith('renewal.') && !path?.startsWith(`${RENEWAL_FOLDER}/`),
  );
  const demands = unmetDemands(checks, before.source?.commit ?? null, options);
  return withFindings({ ...before, statements, checks, findings }, [
    ...ledger.findings(),
    ...demands,
  ]);
}

/** The lock is migrate's own, so that neither starts while the other runs. */
async function whileLocked<T>(folder: string, act: () => Promise<T>): Promise<T> {
  const work = join(folder, `${WORK_FOLDER_PREFIX}migrate`);
  const release = await onDisk(folder, () => lockFolder(work, folder));
  try {
    return await act();
  } finally {
    release();
    // It stays if it holds what an interrupted migrate needs.
    await rmdir(work).catch(() => undefined);
  }
}
