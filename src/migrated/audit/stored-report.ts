/**
 * Compares a migration's `report.json` with what checking the folder has just found. The report
 * must meet format 1, and not today's list of checks. A difference that an honest report can have
 * is listed as not confirmed. Any other is an error.
 */
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import type { CheckedVote } from '../../archive/verification/check-vote.js';
import type { View } from '../../archive/verification/visibility.js';
import { SEVERITIES, type Severity } from '../../findings/catalogue.js';
import type { ArchiveCheck, CheckCounts } from '../../findings/checks.js';
import { FormatError } from '../../findings/errors.js';
import type { Ledger } from '../../findings/ledger.js';
import { prettyJson, type Report } from '../../findings/report.js';
import { reportShape } from '../../findings/report-shape.js';
import { countOf } from '../../findings/text.js';
import type { Outcome } from '../../governance/outcome.js';
import { decodeUtf8, parseJson } from '../../io/json.js';
import { decode } from '../../io/shape.js';
import { carriesBlocks, type Manifest } from '../format/manifest.js';
import { REPORT } from '../format/names.js';
import { readStored } from '../read/read-manifest.js';
import { matchFindings } from './stored-findings.js';

export type StoredReport = z.output<typeof reportShape>;
type StoredFinding = StoredReport['findings'][number];

export function readStoredReport(folder: string): StoredReport {
  return readStored(folder, REPORT, (bytes) => {
    const json = parseJson(decodeUtf8(bytes));
    const report = decode(reportShape, json);
    // Decoding drops the keys that it does not know, and another reader would believe them.
    if (!sameJson(json, report)) throw new FormatError('it has a key that no report has');
    return report;
  });
}

/** `fresh` and `checked` are what checking the folder's originals has just given. */
export function compareStoredReport(
  stored: StoredReport,
  manifest: Manifest,
  fresh: Report,
  checked: View['checked'],
  ledger: Ledger,
): void {
  const comparison = new Comparison(stored, manifest, fresh, checked);
  comparison.compareHeader();
  comparison.compareProposals();
  comparison.compareTotals();
  comparison.compareFindings();
  const [wrong, unconfirmed] = [[...comparison.wrong], [...comparison.unconfirmed]];
  if (wrong.length > 0) {
    const message = `it differs from what the original bytes give, in: ${wrong.join(', ')}`;
    ledger.failed('output', { code: 'output.modified', path: REPORT, message });
  } else if (unconfirmed.length > 0) ledger.unverifiable('output', 'unconfirmable');
  else ledger.verified('output');

  const absent = absentFrom(manifest);
  const said = [
    ...(absent ? [`the migration leaves out ${absent}`] : []),
    ...(unconfirmed.length > 0
      ? [`these parts of the report were not checked: ${unconfirmed.join(', ')}`]
      : []),
  ];
  if (said.length > 0) ledger.report('output.partial', { path: REPORT }, said.join(', and '));
}

export function absentFrom({ source, leftOut }: Manifest): string | undefined {
  if (source.partial) return 'all other proposals';
  return leftOut.length > 0 ? countOf(leftOut.length, 'proposal') : undefined;
}

class Comparison {
  readonly wrong = new Set<string>();
  readonly unconfirmed = new Set<string>();
  /** The run that wrote the report read proposals that the folder does not hold. */
  private readonly countedOthers: boolean;
  private readonly lacksSome: boolean;
  private readonly hadBlocks: boolean;
  private readonly hasOtherEvidence: boolean;
  /** The votes whose snapshot the writing run may have found contradicted, under its own checkpoints. */
  private readonly doubtedVotes: CheckedVote[];

  constructor(
    private readonly stored: StoredReport,
    private readonly manifest: Manifest,
    private readonly fresh: Report,
    private readonly checked: View['checked'],
  ) {
    this.countedOthers = manifest.leftOut.some(({ reason }) => reason !== 'notSelected');
    this.hadBlocks = carriesBlocks(Object.keys(manifest.files));
    this.hasOtherEvidence = fresh.basis.evidence === 'given';
    this.lacksSome = absentFrom(manifest) !== undefined;
    this.doubtedVotes = stored.findings
      .filter(({ code }) => code === 'snapshot.mismatch' && this.hadBlocks)
      .flatMap(({ token = '' }) => checked.get(token)?.vote ?? []);
  }

  compareHeader(): void {
    const { stored, fresh, manifest } = this;
    const { history } = stored.source;
    const source = { ...fresh.source, serverKey: manifest.source.serverKey, history };
    this.comparePart('source', sameJson(stored.source, source));
    const lackedObjects = this.countedOthers && history === 'partial' && source.commit !== null;
    this.comparePart('source', history === fresh.source.history, lackedObjects);
    const basis = { evidence: manifest.hasEvidence ? 'given' : 'none', skipped: [] };
    this.comparePart('basis', sameJson(stored.basis ?? basis, basis));
    this.comparePart('ok', stored.ok === !stored.findings.some(isError));
  }

  compareProposals(): void {
    const { stored, fresh, manifest } = this;
    const faulty = manifest.leftOut.filter(
      ({ reason }) => reason === 'errors' || reason === 'collision',
    );
    const listed = [...fresh.proposals, ...faulty].map(({ token }) => token).sort();
    this.comparePart(
      'proposals',
      sameJson(
        stored.proposals.map(({ token }) => token),
        listed,
      ),
    );
    const freshByToken = new Map(fresh.proposals.map((proposal) => [proposal.token, proposal]));
    const blamed = new Set(stored.findings.filter(isError).map(({ token }) => token));
    for (const was of stored.proposals) {
      const is = freshByToken.get(was.token);
      if (!is) {
        this.comparePart('left-out proposals', false, was.hasErrors && !stored.ok);
        continue;
      }
      const facts = ({ vote, ...rest }: typeof was): unknown => ({
        ...rest,
        hasErrors: null,
        vote: vote && { ...vote, outcome: null },
      });
      this.comparePart('proposals', sameJson(facts(was), facts(is)));
      // What is an error depends on the release, so it is enough that the report's findings agree.
      this.comparePart('proposals', [is.hasErrors, blamed.has(was.token)].includes(was.hasErrors));
      if (was.vote) this.compareOutcome(was.token, was.vote.outcome);
    }
  }

  private compareOutcome(token: string, stated: Outcome): void {
    const vote = this.checked.get(token)?.vote;
    const restsOnDoubtedVote = this.doubtedVotes.some(
      (other) => other === vote || (other.runoffOf && other.runoffOf === vote?.runoffOf),
    );
    const isPlausible =
      stated === 'undetermined'
        ? this.lacksSome || !this.stored.ok || restsOnDoubtedVote
        : vote?.outcome === 'undetermined' && vote.possible.includes(stated);
    this.comparePart(
      vote?.runoffOf ? 'runoff outcomes' : 'outcomes',
      stated === vote?.outcome,
      isPlausible,
    );
  }

  compareTotals(): void {
    const { stored, fresh, countedOthers } = this;
    this.comparePart('totals', sameJson(stored.counts, fresh.counts), countedOthers);
    this.comparePart('totals', sameJson(stored.coverage, fresh.coverage), countedOthers);
    for (const [name, was] of Object.entries(stored.checks as Record<string, CheckCounts>)) {
      const check = name as ArchiveCheck;
      const is = this.asItWasRun(check, was);
      // The report does not say which checkpoints its run had.
      const restsOnCheckpoints = ON_BLOCKS.includes(check) && this.hadBlocks;
      const unexplained = sum(Object.values(was.reasons ?? {})) !== was.unverifiable;
      this.comparePart('totals', !unexplained && (was.corroborated ?? 0) <= was.unverifiable);
      const hasOtherPins =
        restsOnCheckpoints ||
        (check === 'receipt' &&
          fresh.source.serverKey === null &&
          stored.source.serverKey !== null) ||
        (ON_EVIDENCE.includes(check) && this.hasOtherEvidence && this.manifest.hasEvidence);
      const isPlausible = countedOthers || (hasOtherPins && itemsOf(was) === itemsOf(is));
      const plain = (counts: CheckCounts): CheckCounts => ({ ...counts, corroborated: undefined });
      this.comparePart('totals', sameJson(plain(was), plain(is)), isPlausible);
      const mayDiffer = check === 'voteSigner' && (this.lacksSome || this.hasOtherEvidence);
      this.comparePart(
        'corroborated votes',
        was.corroborated === is.corroborated,
        mayDiffer || isPlausible,
      );
    }
  }

  /** Today's counts, less what only this run's key or evidence could check. */
  private asItWasRun(check: ArchiveCheck, was: CheckCounts): CheckCounts {
    const is = this.fresh.checks[check];
    const hadNoKey = check === 'receipt' && this.manifest.source.serverKey === null;
    const hadNoEvidence =
      ON_EVIDENCE.includes(check) && this.hasOtherEvidence && !this.manifest.hasEvidence;
    const hadNoBlocks = ON_BLOCKS.includes(check) && this.hasOtherEvidence && !this.hadBlocks;
    if (!hadNoKey && !hadNoEvidence && !hadNoBlocks) return is;
    // With no key no receipt fails, and with no evidence only an error makes a signer fail.
    const failed = hadNoKey || this.stored.ok ? 0 : was.failed;
    const { notInEvidence = 0, unlinked = 0, otherPool = 0, ...reasons } = is.reasons ?? {};
    const unchecked = is.verified + is.failed - failed + notInEvidence + unlinked + otherPool;
    const reason = hadNoKey ? 'noServerKey' : hadNoEvidence ? 'noEvidence' : 'noBlocks';
    if (unchecked > 0) reasons[reason] = (reasons[reason] ?? 0) + unchecked;
    const unverifiable = itemsOf(is) - failed;
    return {
      ...is,
      verified: 0,
      failed,
      unverifiable,
      reasons: unverifiable > 0 ? reasons : undefined,
    };
  }

  compareFindings(): void {
    const { stored, fresh, manifest } = this;
    const hasErrors = !stored.ok || !fresh.ok;
    const isAnyUndetermined =
      fresh.proposals.some(({ vote }) => vote?.outcome === 'undetermined') ||
      this.doubtedVotes.some(({ runoffOf }) => runoffOf);
    const isPlausible = ({ code, token }: StoredFinding): boolean => {
      if (code.startsWith('runoff.')) return this.lacksSome || hasErrors || isAnyUndetermined;
      if (FROM_BLOCKS.includes(code) && this.hasOtherEvidence && this.hadBlocks) return true;
      if (token === undefined) return code === 'receipt.wrongKey' && this.countedOthers;
      return manifest.leftOut.some((absent) => absent.token === token);
    };
    const severities: Partial<Record<string, Severity>> = SEVERITIES;
    this.comparePart(
      'severities',
      stored.findings.every(({ code, severity }) => severities[code] === severity),
    );
    const { invented, omitted } = matchFindings(stored.findings, fresh.findings);
    for (const finding of [...invented, ...omitted])
      this.comparePart('findings', false, isPlausible(finding));
  }

  private comparePart(part: string, isSame: boolean, isPlausible = false): void {
    if (!isSame) (isPlausible ? this.unconfirmed : this.wrong).add(part);
  }
}

const ON_EVIDENCE: readonly ArchiveCheck[] = ['voteSigner', 'anchorTransaction'];

const ON_BLOCKS: readonly ArchiveCheck[] = ['snapshot', 'anchorBlock'];
const FROM_BLOCKS = ['snapshot.mismatch', 'anchor.backdated', 'anchor.chainTime'];

function isError({ severity }: StoredFinding): boolean {
  return severity === 'error';
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function itemsOf({ verified, failed, unverifiable }: CheckCounts): number {
  return verified + failed + unverifiable;
}

/** Equal as JSON, whatever the order of keys, and whether a key is undefined or absent. */
function sameJson(a: unknown, b: unknown): boolean {
  return isDeepStrictEqual(JSON.parse(prettyJson(a)), JSON.parse(prettyJson(b)));
}
