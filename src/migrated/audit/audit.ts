/**
 * Audits a migrated folder by itself. The originals in it go through the archive's own checks;
 * every other file is then made again from them, and must be the same to the byte.
 */
import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readChain } from '../../archive/evidence/chain.js';
import { openEvidenceFolder, type EvidenceFolder } from '../../archive/evidence/folder.js';
import type { CheckOptions } from '../../archive/verification/options.js';
import { ledgerFor } from '../../archive/verification/run.js';
import type { Run } from '../../archive/verification/run.js';
import {
  openSession,
  withSession,
  type Session,
  type SessionOptions,
} from '../../archive/verification/session.js';
import { viewOf, type View } from '../../archive/verification/visibility.js';
import { MIGRATION_CHECKS, RENEWAL_CHECKS } from '../../findings/checks.js';
import { RunError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import type { StoredReport } from '../../findings/report.js';
import { statement } from '../../findings/statement.js';
import { extendExamination, type Examination } from '../../verdict/examination.js';
import { refuseSkipping, resolvePins, type Pins } from '../../verdict/pins.js';
import { checkResultOf, factualReport, type CheckResult } from '../../verdict/verdict.js';
import { isOfUnlistedRecord, type Manifest } from '../format/manifest.js';
import * as Names from '../format/names.js';
import { parseReport } from '../format/report-file.js';
import { openMigratedCopy } from '../read/migrated-copy.js';
import { readManifest, readStored, StoredFileError } from '../read/read-manifest.js';
import { RENEWAL_FOLDER } from '../renewal/names.js';
import { accountForAbsent, checkLeftOut } from './absent-proposals.js';
import { checkCarriedBlocks, checkCarriedEvidence } from './carried-evidence.js';
import { compareFiles } from './compare-files.js';
import { censorshipChecker } from './record-proofs.js';
import { describeAbsentProposals, compareStoredReport } from './stored-report.js';

export const MIGRATION = 'migration';

/** An audit's result. `ledger` has the audit's own findings, and is also among the view's ledgers. */
interface Audit {
  view: View;
  ledger: Ledger;
}

/** What the folder's renewals are checked against. */
export type RenewalEvidence = Pick<View, 'evidence' | 'run'>;

export type MigrationExamination =
  | {
      state: 'audited';
      manifest: Manifest;
      examination: Examination;
      renewalEvidence: RenewalEvidence;
    }
  | { state: 'stopped'; examination: Examination };

export async function auditMigration(folder: string, options: CheckOptions): Promise<CheckResult> {
  const pins = await resolvePins(options, options);
  const found = await examineMigration(folder, pins, options);
  const renewals =
    found.state === 'audited'
      ? await examineRenewals(folder, found.manifest, found.renewalEvidence)
      : {};
  return checkResultOf(pins, MIGRATION, extendExamination(found.examination, renewals));
}

/** Audits all but the renewals, which `anchor` examines both before and after it adds to them. */
export async function examineMigration(
  folder: string,
  pins: Pins,
  options: SessionOptions,
): Promise<MigrationExamination> {
  const ledger = new Ledger();
  try {
    const manifest = readManifest(folder);
    if (fitsPinnedKeys(ledger, manifest, pins)) {
      const { view } = await withSession(
        openMigratedSession(folder, manifest, pins, options),
        (session) => auditSession(session, manifest, options),
      );
      return { state: 'audited', manifest, examination: view.examination, renewalEvidence: view };
    }
  } catch (error) {
    if (!(error instanceof StoredFileError)) throw error;
    const { path, line, message } = error;
    ledger.failed('output', { code: 'output.invalid', path, line, message });
  }
  const stopped = 'The check stopped at this error. Nothing in the folder counts as verified.';
  const examination = { ledgers: [ledger], usedPins: [], statements: [statement('', stopped)] };
  return { state: 'stopped', examination };
}

export function fitsPinnedKeys(
  ledger: Ledger,
  { source }: Manifest,
  { network, serverKey }: Pins,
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
  pins: Pins,
  options: SessionOptions,
): Promise<Session> {
  refuseSkipping(
    pins.skipped,
    'a migrated folder is audited by making its files again, which takes every check',
  );
  return openSession(() => openMigratedCopy(folder, manifest), pins, options);
}

/** Audits the whole folder, whatever is selected. Throws a StoredFileError if it is too damaged. */
export async function auditSession(
  session: Session,
  manifest: Manifest,
  { tokens: prefixes = [], includeUnpublished, onProgress }: SessionOptions,
): Promise<Audit> {
  const { root: folder, run, evidence: pinned, selection } = session;
  const stored = readStored(folder, Names.REPORT, parseReport);
  const carried = manifest.hasEvidence ? openCarriedEvidence(folder, manifest) : undefined;
  // The user's own transactions replace the folder's. User ids stay those of the records.
  const evidence = pinned ? { ...pinned, users: carried?.users ?? new Map() } : carried;
  const examined = await session.examineAll(evidence);
  const whole = viewOf(examined, { includeUnpublished: true });
  const fresh = factualReport(run.pins, whole.examination);

  const ledger = new Ledger();
  const derivedKeys: string[] = [];
  const carriedChain = pinned && (await readChain(run, carried, ledger));
  checkCarriedBlocks(ledger, carriedChain, run.chain);
  await compareFiles(folder, manifest, whole, ledger, {
    // Taken from the stored report, which `compareStoredReport` checks below.
    withErrors: stored.proposals.flatMap(({ token, hasErrors }) =>
      hasErrors && whole.checked.has(token) ? token : [],
    ),
    evidence: carried,
    chain: carriedChain,
    onDerivedUser: (key) => derivedKeys.push(key),
    identity: censorshipChecker(folder, manifest, run.pins, ledger),
    onProgress,
  });
  if (!manifest.identityKey)
    ledger.unverifiable('censorshipRecord', 'notSigned', fresh.counts.versions);
  compareStoredReport(stored, manifest, fresh, ledger);
  checkLeftOut(ledger, manifest, stored, run);
  checkUnpublishedUnderPin(ledger, run);
  checkAnchorRanks(ledger, manifest, whole);
  const origins = checkCarriedEvidence(ledger, carried, pinned, derivedKeys, fresh.checks);

  const view = viewOf(examined, { tokens: selection, includeUnpublished });
  // A left-out proposal counts as unchecked, unless this run selected others with --token.
  const isShown = ({ unpublished }: Manifest['leftOut'][number]): boolean =>
    includeUnpublished === true || !unpublished;
  const absent = prefixes.length > 0 ? [] : accountForAbsent(manifest.leftOut.filter(isShown), run);
  const unnamed = manifest.leftOut
    .filter((entry) => !isShown(entry))
    .map(({ token }) => ledgerFor(run, token));
  const strangers = includeUnpublished ? [] : unlistedRecords(folder, manifest, stored);
  const leftOut = describeAbsentProposals(manifest);
  const examination = extendExamination(view.examination, {
    ledgers: [ledger, ...absent],
    withheldLedgers: [...unnamed, ...strangers.map((name) => new Ledger(name))],
    listedChecks: MIGRATION_CHECKS,
    usedPins: ['identity'],
    statements: [
      ...(manifest.doNotPublish ? [statement('Private', manifest.doNotPublish)] : []),
      ...(leftOut ? [statement('Left out', leftOut)] : []),
      ...origins,
    ],
  });
  const tokens = [...view.tokens, ...absent.flatMap(({ token }) => token ?? [])].sort();
  return { view: { ...view, tokens, examination }, ledger };
}

/** Damage to a private folder's manifest must not make an unpublished record look like a stray one. */
function unlistedRecords(
  folder: string,
  manifest: Manifest,
  { proposals }: StoredReport,
): string[] {
  if (!manifest.doNotPublish && !manifest.unpublished) return [];
  const absent = manifest.leftOut.flatMap(({ token, unpublished }) => (unpublished ? [] : token));
  return [...readdirSync(folder), ...proposals.map(({ token }) => token)].filter(
    (name) => isOfUnlistedRecord(manifest, name) && !absent.some((token) => token.startsWith(name)),
  );
}

export async function examineRenewals(
  folder: string,
  manifest: Manifest,
  { evidence, run: { chain } }: RenewalEvidence,
): Promise<Examination> {
  if (!lstatSync(join(folder, RENEWAL_FOLDER), { throwIfNoEntry: false }))
    return { ledgers: [], usedPins: [] };
  const { auditRenewals } = await import('./renewals.js');
  const ledger = new Ledger();
  const statements = await auditRenewals(folder, manifest, ledger, {
    evidence: evidence?.path,
    chain,
  });
  return { ledgers: [ledger], usedPins: [], statements, listedChecks: RENEWAL_CHECKS };
}

/** No commit of the archive holds an unpublished record, so `--expect-commit` cannot cover one. */
function checkUnpublishedUnderPin(ledger: Ledger, { copy, pins }: Run): void {
  if (copy.branches.size === 0 || pins.expectCommit === undefined) return;
  const message =
    'the folder holds unpublished records, for which the expected commit cannot vouch';
  ledger.report('history.unpinned', { path: Names.MANIFEST }, message);
}

/** The manifest only states its ranks, yet they choose the anchor that each timestamp names. */
function checkAnchorRanks(ledger: Ledger, { anchorRanks = {} }: Manifest, { ranks }: View): void {
  if (isDeepStrictEqual({ ...ranks }, { ...anchorRanks })) return;
  const message =
    "this run's evidence proves other anchors than the folder says were proven, so its timestamps may not name the best; migrate again with this evidence";
  ledger.report('evidence.outranked', { path: Names.MANIFEST }, message);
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
