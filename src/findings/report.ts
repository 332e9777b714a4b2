/** What `--report` writes. docs/reference/formats.md describes each field. */
import type * as z from 'zod';
import type { ArchiveCheck, CheckCounts, CheckName } from './checks.js';
import type { Finding } from './finding.js';
import type { basisShape, reportShape } from './report-shape.js';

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

/** JSON in the layout of every file that people read: indented, with a last newline. */
export function prettyJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
