/** Keeps an unpublished record's token out of a result, since the token gave access to it. */
import { totalOf, type Finding } from '../findings/finding.js';
import { Ledger } from '../findings/ledger.js';
import { countOf } from '../findings/text.js';

/** A migrated folder names a record's files by this many digits of its token. */
const DIGITS_IN_PATHS = 16;

/** Replaces the findings that name `tokens` with a count of their errors and of their warnings. */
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
