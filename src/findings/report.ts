/** What `--report` writes. docs/reference/formats.md describes each field. */
import type * as z from 'zod';
import type { ArchiveCheck, CheckCounts, CheckName } from './checks.js';
import type { Finding } from './finding.js';
import type { basisShape, reportShape } from './report-shape.js';
import { countOf } from './text.js';

export const REPORT_VERSION = 1;

/** A report that another release wrote can lack a check or the basis, and can have other codes. */
export type StoredReport = z.output<typeof reportShape>;

export interface Report extends Omit<StoredReport, 'basis' | 'checks' | 'findings'> {
  /** What the verdict rests on, beside the key. */
  basis: z.output<typeof basisShape>;
  checks: Record<ArchiveCheck, CheckCounts> & Partial<Record<CheckName, CheckCounts>>;
  findings: Finding[];
}

export type Counts = Report['counts'];
export type Coverage = Report['coverage'];
export type Covered = Coverage['files'];
export type ProposalSummary = Report['proposals'][number];
export type Growth = NonNullable<Report['since']>;

export function describeGrowth({ commits, proposals, versions, comments, votes }: Growth): string {
  const added = Object.entries({
    proposal: proposals,
    version: versions,
    comment: comments,
    vote: votes,
  });
  const content = added.map(([noun, count]) => countOf(count, noun)).join(', ');
  return commits === 0 ? 'no commit added' : `${countOf(commits, 'commit')} added: ${content}`;
}

/** JSON in the layout of every file that people read: indented, with a last newline. */
export function prettyJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
