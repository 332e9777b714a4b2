/** Adds up the ledgers of a run, and holds the result against what the user demanded. */
import type { Trust } from '../../checks/context.js';
import { compareFindings, type Finding } from '../../findings/catalogue.js';
import { CHECKS, REASONS, type CheckCounts, type CheckName } from '../../findings/checks.js';
import type { Reason } from '../../findings/checks.js';
import { Ledger } from '../../findings/ledger.js';
import { REPORT_VERSION, type Counts, type Coverage, type Report } from '../../findings/report.js';
import type { ProposalSummary } from '../../findings/report.js';
import { countOf, formatCount } from '../../findings/text.js';
import type { CheckedProposal } from './check-proposal.js';
import type { VerifyOptions } from './options.js';
import type { Run } from './run.js';

export function buildReport(
  { copy, trust }: Run,
  checked: readonly CheckedProposal[],
  ledgers: readonly Ledger[],
  coverage: Coverage,
): Report {
  const timeline = copy.history?.timeline;
  const sum = (key: keyof Counts): number => checked.reduce((n, { counts }) => n + counts[key], 0);
  const checks = totalsOf(ledgers, CHECKS);
  const findings = blameKey(
    ledgers.flatMap((l) => l.findings()),
    checks.receipt,
    trust,
  );
  return withFindings(
    {
      formatVersion: REPORT_VERSION,
      ok: true,
      source: {
        commit: timeline?.head.id ?? null,
        network: trust.network.name,
        serverKey: trust.serverKey ?? null,
        history: timeline ? (checks.history.reasons ? 'partial' : 'complete') : 'none',
      },
      counts: {
        proposals: sum('proposals'),
        versions: sum('versions'),
        comments: sum('comments'),
        likes: sum('likes'),
        censors: sum('censors'),
        ballotLines: sum('ballotLines'),
        votes: sum('votes'),
      },
      checks,
      coverage,
      findings: [],
      proposals: checked.map(summarize),
    },
    findings,
  );
}

export function totalsOf<Name extends CheckName>(
  ledgers: readonly Ledger[],
  names: readonly Name[],
): Record<Name, CheckCounts> {
  const entries = names.map((check) => [check, Ledger.total(ledgers, check)]);
  return Object.fromEntries(entries) as Record<Name, CheckCounts>;
}

/** The report with more findings, in order, and `ok` to match. */
export function withFindings<Result extends Pick<Report, 'ok' | 'findings'>>(
  report: Result,
  more: readonly Finding[],
): Result {
  const findings = [...report.findings, ...more].sort(compareFindings);
  return { ...report, ok: !findings.some(({ severity }) => severity === 'error'), findings };
}

/** When no receipt at all verifies, the key is the likely fault, and one error says so. */
export function blameKey(findings: Finding[], receipts: CheckCounts, trust: Trust): Finding[] {
  const anyInvalid = findings.some(({ code }) => code === 'receipt.invalid');
  if (receipts.verified > 0 || receipts.failed === 0 || !anyInvalid) return findings;
  const ledger = new Ledger();
  const message = `none of ${countOf(receipts.failed, 'receipt')} verifies under the key ${trust.serverKey}; if this is not ${trust.network.name}'s data, or another server's, pass --network or --server-key`;
  ledger.report('receipt.wrongKey', {}, message);
  return [...findings.filter(({ code }) => code !== 'receipt.invalid'), ...ledger.findings()];
}

function summarize({
  token,
  name,
  status,
  counts,
  ledger,
  vote,
}: CheckedProposal): ProposalSummary {
  const tally = Object.fromEntries(vote?.tally.results.map(({ id, votes }) => [id, votes]) ?? []);
  return {
    token,
    name,
    status,
    versions: counts.versions,
    hasErrors: ledger.hasErrors,
    vote: vote ? { eligible: vote.tally.eligible, tally, outcome: vote.outcome } : null,
  };
}

/** A block or transaction dates content only through these. */
const RESTS_ON: Partial<Record<CheckName, CheckName[]>> = {
  anchorBlock: ['history', 'anchor'],
  renewalTransaction: ['renewal'],
  renewalBlock: ['renewal'],
};

/** These count only confirmed timestamps, so removing every confirmation would satisfy them. */
const NEED_AN_ITEM: CheckName[] = [
  'anchorTransaction',
  'anchorBlock',
  'renewalTransaction',
  'renewalBlock',
];

/** The errors for `--expect-commit` and `--require`. */
export function unmetDemands(
  checks: Partial<Record<CheckName, CheckCounts>>,
  commit: string | null,
  { expectCommit, require = [] }: VerifyOptions,
): Finding[] {
  const ledger = new Ledger();
  if (expectCommit !== undefined && !commit?.startsWith(expectCommit.toLowerCase())) {
    const found = commit ? `HEAD is ${commit}` : 'there is no git history';
    ledger.report('history.unexpectedCommit', {}, `expected commit ${expectCommit}, but ${found}`);
  }
  for (const check of new Set(require)) {
    for (const shortfall of shortfallsOf(check, checks)) {
      ledger.report('check.required', {}, `${check} is required, but ${shortfall}`);
    }
  }
  return ledger.findings();
}

function shortfallsOf(check: CheckName, checks: Partial<Record<CheckName, CheckCounts>>): string[] {
  const counts = checks[check];
  if (!counts) return ['does not apply here'];
  if (counts.reasons) return uncheckedIn(counts);
  if (NEED_AN_ITEM.includes(check) && counts.verified + counts.failed === 0) {
    return ['found no confirmed timestamp to check'];
  }
  return (RESTS_ON[check] ?? []).flatMap((basis) =>
    uncheckedIn(checks[basis]).map((text) => `rests on ${basis}, which ${text}`),
  );
}

function uncheckedIn(counts: CheckCounts | undefined): string[] {
  return Object.entries(counts?.reasons ?? {}).map(
    ([reason, count]) => `left ${formatCount(count)} unchecked: ${REASONS[reason as Reason]}`,
  );
}
