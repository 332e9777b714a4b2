/** Holds a migration's `report.json` against what checking the folder has just found. */
import { isDeepStrictEqual } from 'node:util';
import type { z } from 'zod';
import { SEVERITIES, type FindingCode } from '../../findings/catalogue.js';
import { CHECKS, type CheckCounts } from '../../findings/checks.js';
import type { Ledger } from '../../findings/ledger.js';
import { reportShape } from '../../findings/report-shape.js';
import { prettyJson, type Report } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import { decodeFile } from '../../legacy/shape.js';
import type { Manifest } from '../../tstore/stored/manifest.js';
import { REPORT } from '../../tstore/stored/names.js';
import { readStored } from '../migration/read-manifest.js';

type Stored = z.output<typeof reportShape>;

/** These tell of the copy, the evidence folder or the demands of one run, and cannot recur here. */
const OF_ONE_RUN = /^(?:copy\.|evidence\.|check\.|history\.(?:corrupt|unexpectedCommit)$)/;

export function compareStoredReport(
  folder: string,
  manifest: Manifest,
  fresh: Report,
  ledger: Ledger,
  hasOtherEvidence: boolean,
): void {
  const stored = readStored(folder, REPORT, (bytes) => decodeFile(reportShape, bytes));
  const lacksSome = manifest.leftOut.length > 0 || manifest.source.partial;
  const sameScope = manifest.leftOut.every(({ reason }) => reason === 'notSelected');
  const isHere = ({ token }: { token?: string | undefined }): boolean =>
    token === undefined ? sameScope : token in manifest.tokens;

  const view = (report: Stored | Report): Record<string, unknown> => ({
    source: { ...report.source, serverKey: null, history: sameScope && report.source.history },
    proposals: report.proposals
      .filter((proposal) => !lacksSome || isHere(proposal))
      // Without its rivals, a runoff cannot be decided again.
      .map((p) => (isUndecided(fresh, p.token) ? { ...p, vote: { ...p.vote, outcome: '' } } : p)),
    findings: report.findings
      .filter(({ code }) => !OF_ONE_RUN.test(code) && !(lacksSome && code.startsWith('runoff.')))
      .filter((finding) => !lacksSome || isHere(finding))
      // A message may be reworded in a later release.
      .map(({ code, token, path, line, count }) => ({ code, token, path, line, count })),
    ...(sameScope && {
      counts: report.counts,
      coverage: report.coverage,
      checks: checksOf(report),
    }),
  });
  const checksOf = ({ checks }: Stored | Report): unknown[] =>
    CHECKS.map((name) => {
      const otherKey = name === 'receipt' && fresh.source.serverKey !== manifest.source.serverKey;
      const onChain = name === 'voteSigner' || name === 'anchorTransaction';
      const counts: CheckCounts = checks[name];
      if (otherKey || (onChain && hasOtherEvidence)) return sumOf(counts);
      return lacksSome ? { ...counts, corroborated: 0 } : counts;
    });

  const [was, is] = [view(stored), view(fresh)];
  const differing = Object.keys(is).filter((key) => !sameJson(was[key], is[key]));
  if (!isConsistent(stored, manifest)) differing.push('ok, severities or key');
  ledger.judge('output', differing.length === 0, {
    code: 'output.modified',
    path: REPORT,
    message: `it differs from what the original bytes give, in: ${differing.join(', ')}`,
  });
  if (lacksSome) reportPartial(ledger, manifest, sameScope, fresh);
}

function isUndecided({ proposals }: Report, token: string): boolean {
  return proposals.some((p) => p.token === token && p.vote?.outcome === 'undetermined');
}

function sumOf({ verified, failed, unverifiable }: CheckCounts): number {
  return verified + failed + unverifiable;
}

/** Whatever the order of keys, and whether a key is undefined or absent. */
function sameJson(a: unknown, b: unknown): boolean {
  return isDeepStrictEqual(JSON.parse(prettyJson(a)), JSON.parse(prettyJson(b)));
}

function isConsistent({ ok, findings, source }: Stored, manifest: Manifest): boolean {
  return (
    source.serverKey === manifest.source.serverKey &&
    ok === !findings.some(({ severity }) => severity === 'error') &&
    findings.every(({ code, severity }) => SEVERITIES[code as FindingCode] === severity)
  );
}

function reportPartial(
  ledger: Ledger,
  manifest: Manifest,
  sameScope: boolean,
  fresh: Report,
): void {
  const absent = manifest.source.partial
    ? 'all other proposals'
    : countOf(manifest.leftOut.length, 'proposal');
  const undecided = fresh.proposals.some(({ token }) => isUndecided(fresh, token));
  const unchecked = [...(sameScope ? [] : ['totals']), ...(undecided ? ['runoff outcomes'] : [])];
  const limit =
    unchecked.length > 0 ? `, so the ${unchecked.join(' and ')} in it were not checked` : '';
  ledger.report('output.partial', { path: REPORT }, `the migration leaves out ${absent}${limit}`);
}
