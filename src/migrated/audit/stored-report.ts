/**
 * Compares a migration's `report.json` with what checking the folder has just found. No result
 * needs the report's good news, but other readers will believe it. So a difference is an error,
 * unless the run that wrote the report had more to go on. It is then listed as not confirmed.
 */

import { recordOf } from '../../findings/catalogue.js';
import type { ArchiveCheck, CheckCounts } from '../../findings/checks.js';
import { isError, withoutMatches, type Finding } from '../../findings/finding.js';
import type { Ledger } from '../../findings/ledger.js';
import type { ProposalSummary, Report, StoredReport } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import { carriesBlocks, type Manifest } from '../format/manifest.js';
import { REPORT } from '../format/names.js';
import { sameJson } from '../format/report-file.js';

/** `mayDiffer` says that an honest report can differ in this part. */
type Compare = (part: string, isSame: boolean, mayDiffer?: boolean) => void;

interface Reports {
  stored: StoredReport;
  /** What checking the folder's originals has just given. */
  fresh: Report;
  manifest: Manifest;
  /** The run that wrote the report read proposals, or met damage, that the folder does not hold. */
  sawMore: boolean;
  /** `sawMore` holds, or that run compared the folder's proposals with others that were not selected. */
  knewMore: boolean;
  compare: Compare;
}

export function compareStoredReport(
  stored: StoredReport,
  manifest: Manifest,
  fresh: Report,
  ledger: Ledger,
): void {
  const [wrong, unconfirmed] = [new Set<string>(), new Set<string>()];
  const compare: Compare = (part, isSame, mayDiffer = false) => {
    if (!isSame) (mayDiffer ? unconfirmed : wrong).add(part);
  };
  const absent = describeAbsentProposals(manifest);
  const sawMore =
    manifest.leftOut.some(({ reason }) => reason !== 'notSelected') ||
    fresh.findings.some((finding) => finding.foundAtMigration && isError(finding));
  const reports = { stored, fresh, manifest, sawMore, knewMore: sawMore || !!absent, compare };
  for (const comparePart of [compareHeader, compareProposals, compareTotals, compareFindings])
    comparePart(reports);

  if (wrong.size > 0) {
    const message = `it differs from what the original bytes give, in: ${[...wrong].join(', ')}`;
    ledger.failed('output', { code: 'output.modified', path: REPORT, message });
  } else if (unconfirmed.size > 0) ledger.unverifiable('output', 'unconfirmable');
  else ledger.verified('output');
  const said = [
    absent && `the migration leaves out ${absent}`,
    unconfirmed.size > 0 &&
      `these parts of the report were not checked: ${[...unconfirmed].join(', ')}`,
  ].filter(Boolean);
  if (said.length > 0) ledger.report('output.partial', { path: REPORT }, said.join(', and '));
}

export function describeAbsentProposals({ source, leftOut }: Manifest): string | undefined {
  if (source.partial) return 'all other proposals';
  return leftOut.length > 0 ? countOf(leftOut.length, 'proposal') : undefined;
}

function compareHeader({ stored, fresh, manifest, sawMore, compare }: Reports): void {
  const { history } = stored.source;
  const source = { ...fresh.source, serverKey: manifest.source.serverKey, history };
  compare('source', sameJson(stored.source, source));
  compare('source', history === fresh.source.history, sawMore && source.commit !== null);
  const basis = { evidence: manifest.hasEvidence ? 'given' : 'none', skipped: [] };
  compare('basis', sameJson(stored.basis ?? basis, basis));
  compare('ok', stored.ok === !stored.findings.some(isError));
}

function compareProposals({ stored, fresh, manifest, sawMore, compare }: Reports): void {
  const faulty = manifest.leftOut.filter(({ reason }) => ['errors', 'collision'].includes(reason));
  const listed = [...fresh.proposals, ...faulty].map(({ token }) => token).sort();
  compare('proposals', stored.proposals.map(({ token }) => token).join() === listed.join());
  const freshByToken = new Map(fresh.proposals.map((proposal) => [proposal.token, proposal]));
  const blamed = new Set(stored.findings.filter(isError).map(({ token }) => token));
  const factsOf = ({ vote, ...rest }: ProposalSummary): unknown => ({
    ...rest,
    hasErrors: null,
    vote: vote && { ...vote, outcome: null },
  });
  for (const was of stored.proposals) {
    const is = freshByToken.get(was.token);
    if (!is) {
      compare('left-out proposals', false, was.hasErrors && !stored.ok);
      continue;
    }
    compare('proposals', sameJson(factsOf(was), factsOf(is)), sawMore && is.hasErrors);
    // Severities change between releases, so `hasErrors` may agree with this run or with the
    // report.
    compare('proposals', [is.hasErrors, blamed.has(was.token)].includes(was.hasErrors));
    compare(
      'outcomes',
      was.vote?.outcome === is.vote?.outcome,
      is.vote?.outcome === 'undetermined',
    );
  }
}

function compareTotals(reports: Reports): void {
  const { stored, fresh, sawMore, knewMore, compare } = reports;
  compare('totals', sameJson(stored.counts, fresh.counts), sawMore);
  compare('totals', sameJson(stored.coverage, fresh.coverage), sawMore);
  for (const [name, was] of Object.entries(stored.checks as Record<string, CheckCounts>)) {
    const is = fresh.checks[name as ArchiveCheck] ?? NO_ITEMS;
    const reasons = Object.values(was.reasons ?? {}).reduce((sum, count) => sum + count, 0);
    compare('totals', reasons === was.unverifiable && (was.corroborated ?? 0) <= reasons);
    compare('totals', itemsOf(was) === itemsOf(is), sawMore);
    const { hadPin, hasOtherPin } = pinOf(name, reports);
    if (!hadPin && hasOtherPin) {
      // Without its pin a check verifies nothing, and fails only what is an error anyway.
      compare('totals', was.verified === 0 && (was.failed === 0 || !stored.ok));
      continue;
    }
    const mayDiffer = sawMore || hasOtherPin || (hadPin && ON_BLOCKS.includes(name));
    compare('totals', sameJson({ ...was, corroborated: 0 }, { ...is, corroborated: 0 }), mayDiffer);
    compare('corroborated votes', was.corroborated === is.corroborated, mayDiffer || knewMore);
  }
}

const NO_ITEMS: CheckCounts = { verified: 0, failed: 0, unverifiable: 0 };
const ON_EVIDENCE = ['voteSigner', 'anchorTransaction'];
/** The checks that also rest on checkpoints. A report does not say which ones its run had. */
const ON_BLOCKS = ['snapshot', 'anchorBlock'];

/** Whether the migration had the key or evidence that a check needs, and whether this run has another. */
function pinOf(
  check: string,
  { manifest, fresh }: Reports,
): Record<'hadPin' | 'hasOtherPin', boolean> {
  const { source, hasEvidence, files } = manifest;
  const hasOtherPin = fresh.basis.evidence === 'given';
  if (ON_EVIDENCE.includes(check)) return { hadPin: hasEvidence, hasOtherPin };
  if (ON_BLOCKS.includes(check)) return { hadPin: carriesBlocks(Object.keys(files)), hasOtherPin };
  if (check !== 'receipt') return { hadPin: false, hasOtherPin: false };
  return {
    hadPin: source.serverKey !== null,
    hasOtherPin: source.serverKey !== fresh.source.serverKey,
  };
}

function itemsOf({ verified, failed, unverifiable }: CheckCounts): number {
  return verified + failed + unverifiable;
}

/** Neither messages nor severities are compared, because a later release may change both. */
function compareFindings({ stored, fresh, knewMore, compare }: Reports): void {
  const listed = stored.findings as Finding[];
  const found = fresh.findings.filter(({ foundAtMigration }) => !foundAtMigration);
  const auditOf = ({ code }: Finding): string => recordOf(code)?.rules.audit ?? 'listed';
  const invented = withoutMatches(listed, found).filter((f) => auditOf(f).startsWith('listed'));
  const omitted = withoutMatches(found, listed).filter((f) => auditOf(f) === 'listed');
  const hasOtherOutcomes = fresh.proposals.some(({ vote }) => vote?.outcome === 'undetermined');
  for (const { code } of [...invented, ...omitted])
    compare('findings', false, knewMore || (hasOtherOutcomes && code.startsWith('runoff.')));
}
