/** The one place where findings, counts and pins become a result, for every command and input. */
import { RunError } from '../findings/errors.js';
import { compareFindings, isError, totalOf, type Finding } from '../findings/finding.js';
import { Ledger } from '../findings/ledger.js';
import { REPORT_VERSION, type Report } from '../findings/report.js';
import { statementLine, type Statement } from '../findings/statement.js';
import { countOf } from '../findings/text.js';
import { checkCommitPins, checkRequired } from './demands.js';
import {
  findingsOf,
  totalsOf,
  type ArchiveExamination,
  type ArchiveFacts,
  type Examination,
  type Totals,
} from './examination.js';
import { PIN_FLAGS, type Pins } from './pins.js';
import { collapseReceiptErrors, wrongTrustIn } from './wrong-trust.js';

/** What `check` finds. For a migrated folder it also has every other field of a report. */
export interface CheckResult extends Partial<Omit<Report, 'checks'>> {
  formatVersion: typeof REPORT_VERSION;
  ok: boolean;
  /** What the input was recognised as, such as "migration" or "proof". */
  kind: string;
  /** In words: what was checked, whose key was trusted, and what a proof shows. */
  statements: string[];
  /** The same statements, each with its label apart. */
  details: Statement[];
  checks: Totals;
  findings: Finding[];
}

type Sum = Pick<CheckResult, 'ok' | 'checks' | 'findings'>;

export function reportOf(pins: Pins, examination: ArchiveExamination): Report {
  return asReport(pins, examination.archive, decide(pins, examination, examination.archive));
}

/** The report without this run's demands, for comparing with a stored one. It is no verdict. */
export function factualReport(pins: Pins, examination: ArchiveExamination): Report {
  return asReport(pins, examination.archive, sumUp(pins, examination));
}

function asReport(pins: Pins, archive: ArchiveFacts, { ok, checks, findings }: Sum): Report {
  const { commit, evidence, counts, coverage, proposals } = archive;
  const since =
    pins.expectAncestor === undefined ? undefined : archive.growthSince(pins.expectAncestor);
  return {
    formatVersion: REPORT_VERSION,
    ok,
    source: {
      commit,
      network: pins.network.name,
      serverKey: pins.serverKey ?? null,
      history: extentOfHistory(commit, checks),
    },
    basis: { evidence, skipped: [...pins.skipped].sort() },
    ...(since && { since }),
    counts,
    checks: checks as Report['checks'],
    coverage,
    findings,
    proposals,
  };
}

export function checkResultOf(
  pins: Pins,
  kind: string,
  examination: Examination & { archive?: ArchiveFacts },
): CheckResult {
  const { archive, statements = [] } = examination;
  const verdict = archive
    ? reportOf(pins, { ...examination, archive })
    : decide(pins, examination, undefined);
  const stated = { statements: statements.map(statementLine), details: [...statements] };
  return { formatVersion: REPORT_VERSION, ...verdict, kind, ...stated };
}

function extentOfHistory(commit: string | null, { history }: Totals): Report['source']['history'] {
  if (commit === null) return 'none';
  // Live lines and unpublished records lie outside the history. They are no gap in it.
  const { live = 0, unpublished = 0 } = history?.reasons ?? {};
  return (history?.unverifiable ?? 0) > live + unpublished ? 'partial' : 'complete';
}

function sumUp(pins: Pins, examination: Examination): Sum {
  // What is still in doubt now has no history to vouch for it.
  for (const ledger of examination.ledgers) ledger.settle();
  const checks = totalsOf(examination);
  const findings = collapseReceiptErrors(findingsOf(examination), checks.receipt, pins);
  return { ok: !findings.some(isError), checks, findings };
}

function decide(pins: Pins, examination: Examination, archive: ArchiveFacts | undefined): Sum {
  const { withheldLedgers = [], postponedChecks = [] } = examination;
  const { ok, checks, findings: found } = sumUp(pins, examination);
  // An error in a single file may have ended its check before a pin was used.
  if (archive || ok) refuseUnusedPins(pins, examination);

  const ledger = new Ledger();
  const wrongTrust = archive && wrongTrustIn(archive, found, checks.receipt, pins);
  if (wrongTrust) ledger.report('check.wrongTrust', {}, wrongTrust);
  checkCommitPins(ledger, pins, archive, found);
  for (const check of pins.require) {
    if (!postponedChecks.includes(check)) checkRequired(ledger, check, checks);
  }
  const withheld = withheldLedgers.flatMap(({ token }) => token ?? []);
  const findings = [...withholdFindings(found, withheld), ...ledger.findings()];
  return { ok: !findings.some(isError), checks, findings: findings.sort(compareFindings) };
}

/** A pin that was passed over would look as if the input had matched it. */
function refuseUnusedPins({ given }: Pins, { usedPins }: Examination): void {
  const unused = given.find((pin) => !usedPins.includes(pin));
  if (unused === undefined) return;
  const cause =
    unused === 'checkpoints'
      ? 'no block at hand could be held against it; pass --evidence that has blocks, or leave it out'
      : 'nothing in it was held against that pin; leave it out';
  throw new RunError('usage', `${PIN_FLAGS[unused]} does not apply to this input: ${cause}`);
}

/** A migrated folder names a record's files by this many digits of its token. */
const DIGITS_IN_PATHS = 16;

/** Replaces the findings that name these unpublished records with counts: a token gave access. */
export function withholdFindings(findings: Finding[], tokens: readonly string[]): Finding[] {
  const starts = tokens.map((token) => token.slice(0, DIGITS_IN_PATHS));
  const namesOne = ({ token, path, message }: Finding): boolean =>
    [token, path, message].some((text) => starts.some((start) => text?.includes(start)));
  const withheld = new Set(findings.filter(namesOne));
  const ledger = new Ledger();
  for (const severity of ['error', 'warning'] as const) {
    const ofSeverity = [...withheld].filter((finding) => finding.severity === severity);
    const number = totalOf(ofSeverity);
    if (number === 0) continue;
    const message = `the unpublished records have ${countOf(number, severity)}; to see where, run verify with --include-unpublished`;
    ledger.report(`unpublished.${severity}`, {}, message);
  }
  return [...findings.filter((finding) => !withheld.has(finding)), ...ledger.findings()];
}
