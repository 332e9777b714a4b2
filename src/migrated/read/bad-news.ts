/**
 * The run that wrote a folder could see what no later run can, such as a journal that it could not
 * read. So the losses and errors that the folder records are believed. Its good news never is.
 */

import type { BadNews } from '../../archive/input/archive-copy.js';
import { recordOf } from '../../findings/catalogue.js';
import { isError, type Finding } from '../../findings/finding.js';
import type { StoredReport } from '../../findings/report.js';
import { journalAt } from '../../legacy/layout.js';
import type { Manifest } from '../format/manifest.js';

export function badNewsOf(report: StoredReport, manifest: Manifest): Finding[] {
  const found = (report.findings as Finding[]).filter(
    ({ code, severity }) => severity !== 'note' && recordOf(code)?.rules.audit !== 'ignored',
  );
  const marked = report.proposals.filter(({ hasErrors }) => hasErrors).map(({ token }) => token);
  for (const token of new Set([...marked, ...manifest.withErrors])) {
    if (found.some((finding) => finding.token === token && isError(finding))) continue;
    const message = 'it was marked as having errors';
    found.push({ code: 'output.withErrors', severity: 'error', token, path: token, message });
  }
  return found.map(({ code, severity, token, path, line, message, count }): Finding => {
    // Earlier releases quoted a part of a comment, even of a censored one.
    const mayQuote = line !== undefined && journalAt(path ?? '') === 'comments';
    const told = `found at migration: ${mayQuote ? (recordOf(code)?.title ?? code) : message}`;
    return { code, severity, token, path, line, message: told, count, foundAtMigration: true };
  });
}

/** Gives a function that returns one record's bad news, or without a token that of the whole archive. */
export function badNewsByRecord(
  report: StoredReport,
  manifest: Manifest,
): (token?: string) => BadNews {
  const findings = badNewsOf(report, manifest);
  const records = new Set([
    ...Object.keys({ ...manifest.tokens, ...manifest.unpublished?.branches }),
    ...manifest.leftOut.map(({ token }) => token),
  ]);
  const ownerOf = ({ token = '' }: Finding): string | undefined =>
    records.has(token) ? token : undefined;
  const outcomes = new Map(report.proposals.map(({ token, vote }) => [token, vote?.outcome]));
  return (token) => {
    const own = findings.filter((finding) => ownerOf(finding) === token);
    // Without a finding to explain it, a withdrawn outcome is a change to the report.
    const isExplained = own.length > 0 || !report.ok;
    return {
      findings: own,
      wasUndetermined: isExplained && outcomes.get(token ?? '') === 'undetermined',
    };
  };
}
