/**
 * Audits a migrated folder by itself. The originals in it go through the archive's own checks;
 * every other file is then made again from them, and must be the same to the byte.
 */
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { readChain } from '../../archive/evidence/chain.js';
import { openEvidenceFolder, type EvidenceFolder } from '../../archive/evidence/folder.js';
import type { ChainEvidence } from '../../archive/evidence/transactions.js';
import { tokensOf } from '../../archive/input/archive-copy.js';
import { totalsOf, unmetDemands, withFindings } from '../../archive/verification/build-report.js';
import {
  resultOf,
  type CheckOptions,
  type CheckResult,
} from '../../archive/verification/check-result.js';
import {
  refuseSkipping,
  resolveTrust,
  validateDemands,
  type VerifyOptions,
} from '../../archive/verification/options.js';
import type { Run } from '../../archive/verification/run.js';
import { openSession, type Session } from '../../archive/verification/session.js';
import type { Verification } from '../../archive/verification/verify-copy.js';
import type { Trust } from '../../checks/context.js';
import { sha256Hex } from '../../crypto/hash.js';
import { MIGRATION_CHECKS, RENEWAL_CHECKS } from '../../findings/checks.js';
import { RunError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { prettyJson } from '../../findings/report.js';

import { readPublicKey } from '../../io/key-files.js';
import { fixedFile } from '../../io/output-file.js';
import type { Manifest } from '../format/manifest.js';
import * as Names from '../format/names.js';
import { openMigratedCopy } from '../read/migrated-copy.js';
import { readManifest, readStored, StoredFileError } from '../read/read-manifest.js';
import { renderMigration, type RenderPlan } from '../render/render.js';
import { RENEWAL_FOLDER } from '../renewal/names.js';
import { checkCarriedBlocks, checkCarriedEvidence } from './carried-evidence.js';
import { FolderComparer } from './folder-comparer.js';
import { censorshipChecker, countTimestamps } from './record-proofs.js';
import {
  absentFrom,
  compareStoredReport,
  readStoredReport,
  type StoredReport,
} from './stored-report.js';

const KIND = 'migration';

export interface Audit {
  result: CheckResult;
  /** Of the originals alone, as an archive's would be. */
  verification: Verification;
  /** Those of the result's statements that say what the folder lacks, or has only its own word for. */
  caveats: string[];
}

export async function auditMigration(folder: string, options: CheckOptions): Promise<CheckResult> {
  const trust = await resolveTrust({ ...options, onNotice: undefined });
  const ledger = new Ledger();
  try {
    const manifest = readManifest(folder);
    if (fitsPinnedKeys(ledger, manifest, trust)) {
      const session = await openMigratedSession(folder, manifest, options);
      return (await auditIn(session, manifest, options).finally(() => session.close())).result;
    }
  } catch (error) {
    if (!(error instanceof StoredFileError)) throw error;
    const { path, line, message } = error;
    ledger.failed('output', { code: 'output.invalid', path, line, message });
  }
  const statement = 'The check stopped at this error. Nothing in the folder counts as verified.';
  return resultOf(KIND, [statement], ledger, trust, {});
}

export function fitsPinnedKeys(
  ledger: Ledger,
  { source }: Manifest,
  { network, serverKey }: Trust,
): boolean {
  const place = { path: Names.MANIFEST };
  if (source.network !== network.name) {
    const message = `it says it is from ${source.network}, not ${network.name}; if you expect that, pass --network ${source.network}`;
    ledger.report('network.mismatch', place, message);
  } else if (serverKey && source.serverKey && source.serverKey !== serverKey) {
    const message = `it names the server key ${source.serverKey}, not the pinned ${serverKey}`;
    ledger.report('output.keyMismatch', place, message);
  }
  return !ledger.hasErrors;
}

export function openMigratedSession(
  folder: string,
  manifest: Manifest,
  options: VerifyOptions,
): Promise<Session> {
  validateDemands(options);
  refuseSkipping(
    options,
    'a migrated folder is audited by making its files again, which takes every check',
  );
  // Some of the required checks are made only after the archive's.
  return openSession(() => openMigratedCopy(folder, manifest), { ...options, require: undefined });
}

/** Throws a StoredFileError if the folder is too damaged to go on. */
export async function auditIn(
  session: Session,
  manifest: Manifest,
  options: CheckOptions,
): Promise<Audit> {
  const { root: folder, run, evidence: pinned } = session;
  const stored = readStoredReport(folder);
  const carried = manifest.hasEvidence ? openCarriedEvidence(folder, manifest) : undefined;
  const pinnedIdentity = options.identity && readPublicKey(options.identity, 'the identity');
  // The user's own transactions replace the folder's. User ids stay those of the records.
  const evidence = pinned ? { ...pinned, users: carried?.users ?? new Map() } : carried;
  const verification = await session.verify({ wholeHistory: true, evidence });
  const { report } = verification;

  const ledger = new Ledger();
  const derivedKeys: string[] = [];
  const carriedChain = pinned && (await readChain(run, carried, ledger));
  checkCarriedBlocks(ledger, carriedChain, verification.run.chain);
  await compareFiles(folder, manifest, verification, ledger, {
    // The writer's verdict, which is held to today's findings with the rest of its report.
    withErrors: stored.proposals.flatMap((p) =>
      p.hasErrors && p.token in manifest.tokens ? p.token : [],
    ),
    evidence: carried,
    chain: carriedChain,
    onDerivedUser: (key) => derivedKeys.push(key),
    identity: censorshipChecker(folder, manifest, run.trust, ledger, pinnedIdentity),
    onProgress: options.onProgress,
  });
  if (!manifest.identityKey)
    ledger.unverifiable('censorshipRecord', 'notSigned', report.counts.versions);
  compareStoredReport(stored, manifest, verification, ledger, pinned !== undefined);
  checkLeftOut(ledger, manifest, stored, run);
  const origins = checkCarriedEvidence(
    ledger,
    carried,
    pinned,
    derivedKeys,
    report.checks.anchorBlock,
  );
  const renewals = await auditAnyRenewals(folder, manifest, ledger, {
    evidence: evidence?.path,
    chain: verification.run.chain,
  });

  const absent = absentFrom(manifest);
  const caveats = [...(absent ? [`Left out     ${absent}`] : []), ...origins];
  const statements = [...caveats, ...(renewals ?? [])];
  const checks = {
    ...report.checks,
    ...totalsOf([ledger], [...MIGRATION_CHECKS, ...(renewals ? RENEWAL_CHECKS : [])]),
  };
  const demands = unmetDemands(checks, report.source.commit, { require: options.require });
  const findings = [...ledger.findings(), ...demands];
  return {
    verification,
    caveats,
    result: withFindings({ ...report, kind: KIND, statements, checks }, findings),
  };
}

async function auditAnyRenewals(
  folder: string,
  manifest: Manifest,
  ledger: Ledger,
  evidence: ChainEvidence,
): Promise<string[] | undefined> {
  if (!lstatSync(join(folder, RENEWAL_FOLDER), { throwIfNoEntry: false })) return undefined;
  const { auditRenewals } = await import('./renewals.js');
  return auditRenewals(folder, manifest, ledger, evidence);
}

/** A proposal that is in no commit can only have been a stray folder, which its run reported. */
function checkLeftOut(ledger: Ledger, manifest: Manifest, stored: StoredReport, run: Run): void {
  const timeline = run.copy.history?.timeline;
  for (const { token, reason } of manifest.leftOut) {
    if (!timeline || timeline.atHead(token)) continue;
    const wasStray = reason === 'notSelected' || stored.proposals.some((p) => p.token === token);
    if (wasStray && !run.isPinned) continue;
    const message = `it leaves out ${token}, which is no proposal of its commit`;
    ledger.report('output.modified', { path: Names.MANIFEST }, message);
  }
}

function openCarriedEvidence(folder: string, { source }: Manifest): EvidenceFolder {
  try {
    return openEvidenceFolder(join(folder, Names.EVIDENCE_FOLDER), source.network);
  } catch (error) {
    throw error instanceof RunError
      ? new StoredFileError(Names.EVIDENCE_FOLDER, error.message)
      : error;
  }
}

async function compareFiles(
  folder: string,
  manifest: Manifest,
  verification: Verification,
  ledger: Ledger,
  parts: Pick<
    RenderPlan,
    'withErrors' | 'evidence' | 'chain' | 'onDerivedUser' | 'identity' | 'onProgress'
  >,
): Promise<void> {
  const comparer = new FolderComparer(folder, ledger);
  const expected = await renderMigration(
    verification,
    {
      ...parts,
      tokens: [...verification.checked.keys()],
      leftOut: leftOutOf(manifest, verification),
      // A folder that was copied out alone is one proposal, with no history.
      partial: manifest.source.partial && !manifest.source.commit && verification.tokens.length < 2,
      serverKey: manifest.source.serverKey ?? '',
      includeCensored: manifest.includesCensoredText,
      onTimestamps: (results, path) => countTimestamps(ledger, results, path),
      phase: 'comparing',
    },
    comparer.compare,
  );
  const files = { ...expected.files, [Names.REPORT]: readStored(folder, Names.REPORT, sha256Hex) };
  await comparer.compare('', [fixedFile(Names.MANIFEST, prettyJson({ ...expected, files }))]);
  await comparer.reportOthers([Names.REPORT, RENEWAL_FOLDER]);
}

/** History says which proposals are absent. Only the manifest says why. */
function leftOutOf(manifest: Manifest, { run }: Verification): Manifest['leftOut'] {
  const stated = new Map(manifest.leftOut.map(({ token, reason }) => [token, reason]));
  return [...new Set([...tokensOf(run.copy), ...stated.keys()])]
    .filter((token) => !(token in manifest.tokens))
    .map((token) => ({ token, reason: stated.get(token) ?? 'errors' }));
}
