/** `anchor`: checks a migrated folder, sends the roots of its trees to dcrtime, and collects their proofs. */
import { existsSync } from 'node:fs';
import { rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { selectTokens, type CheckOptions } from '../../archive/verification/options.js';
import { refuseCms } from '../../archive/verification/selection.js';
import { RENEWAL_CHECKS } from '../../findings/checks.js';
import { RunError } from '../../findings/errors.js';
import { parseEndpoint, readCertificate } from '../../io/endpoint.js';
import { HttpClient, type HttpOptions } from '../../io/http.js';
import { withDiskErrors } from '../../io/output/files.js';
import { lockFolder } from '../../io/output/lock.js';
import { WORK_FOLDER_PREFIX } from '../../io/output/output-folder.js';
import { examineMigration, examineRenewals, MIGRATION } from '../../migrated/audit/audit.js';
import { MANIFEST } from '../../migrated/format/names.js';
import { openStoredFolder, withStoredFolder } from '../../migrated/read/open-folder.js';
import { readManifest } from '../../migrated/read/read-manifest.js';
import { extendExamination, type Examination } from '../../verdict/examination.js';
import { resolvePins } from '../../verdict/pins.js';
import { checkResultOf, type CheckResult } from '../../verdict/verdict.js';
import { RenewalRun, type RenewalSummary } from './renewal-run.js';

interface RenewalOptions extends CheckOptions {
  dcrtime: string;
  /** The path of the certificate to trust for the dcrtime server. */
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
): Promise<{ check: CheckResult; renewing?: RenewalSummary }> {
  if (options.bundleTokens && !options.bundles)
    throw new RunError('usage', '--token goes with --bundles');
  // A wrong folder is refused before it is locked, because the lock would leave a trace in it.
  if (!existsSync(join(folder, MANIFEST))) readManifest(folder);
  const pins = await resolvePins(options, options);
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
      const found = await examineMigration(folder, pins, options);
      if (found.state === 'stopped')
        return { check: checkResultOf(pins, MIGRATION, found.examination) };
      const { manifest, examination, renewalEvidence } = found;
      refuseCms(manifest.cmsRecords);
      // The renewals are read anew each time, so the last result is of the folder as this run leaves it.
      const resultWith = async (more: Partial<Examination>): Promise<CheckResult> => {
        const renewals = await examineRenewals(folder, manifest, renewalEvidence);
        return checkResultOf(
          pins,
          MIGRATION,
          extendExamination(extendExamination(examination, renewals), more),
        );
      };
      const check = await resultWith({ postponedChecks: RENEWAL_CHECKS });
      if (!check.ok) return { check };
      const run = new RenewalRun(folder, openStoredFolder(folder, manifest));
      const renewing = await run.renew(http, bundled, options);
      return {
        check: await resultWith({ ledgers: [run.refusals], listedChecks: RENEWAL_CHECKS }),
        renewing,
      };
    });
  } finally {
    await http.close();
  }
}

/** Takes migrate's own lock, so that `anchor` and `migrate` never run on one folder at once. */
async function whileLocked<T>(folder: string, act: () => Promise<T>): Promise<T> {
  const work = join(folder, `${WORK_FOLDER_PREFIX}migrate`);
  const release = await withDiskErrors(folder, () => lockFolder(work, folder));
  try {
    return await act();
  } finally {
    release();
    // The work folder stays if it holds what an interrupted migrate needs.
    await rmdir(work).catch(() => undefined);
  }
}
