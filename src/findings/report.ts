/** What `--report` writes. docs/reference/formats.md describes each field. */
import type { Finding } from './catalogue.js';
import type { ArchiveCheck, CheckCounts, CheckName, Skippable } from './checks.js';

export const REPORT_VERSION = 1;

export interface Counts {
  proposals: number;
  versions: number;
  comments: number;
  likes: number;
  censors: number;
  ballotLines: number;
  votes: number;
  /** Journal lines that are in no commit. Absent if there are none. */
  liveLines?: number;
  /** Records that the server never published, whether or not they are shown. Absent if there are none. */
  unpublished?: number;
}

/** Whose transactions and blocks were trusted: the user's, or those that a migrated folder carries. */
export type EvidenceOrigin = 'none' | 'given' | 'carried';

export interface Covered {
  anchored: number;
  unanchored: number;
}

/** How much content a confirmed anchor covers. */
export interface Coverage {
  files: Covered;
  commentLines: Covered;
  ballotLines: Covered;
}

export interface VoteSummary {
  eligible: number;
  /** By option id. */
  tally: Record<string, number>;
  outcome: 'approved' | 'rejected' | 'tied' | 'undetermined';
}

export interface ProposalSummary {
  token: string;
  name: string;
  status: 'unreviewed' | 'public' | 'censored' | 'archived';
  versions: number;
  hasErrors: boolean;
  vote: VoteSummary | null;
}

export interface Report {
  formatVersion: typeof REPORT_VERSION;
  ok: boolean;
  source: {
    commit: string | null;
    network: string;
    serverKey: string | null;
    history: 'complete' | 'partial' | 'none';
  };
  /** What the verdict rests on, beside the key. */
  basis: { evidence: EvidenceOrigin; skipped: Skippable[] };
  counts: Counts;
  checks: Record<ArchiveCheck, CheckCounts> & Partial<Record<CheckName, CheckCounts>>;
  coverage: Coverage;
  findings: Finding[];
  proposals: ProposalSummary[];
}

/** JSON in the layout of every file that people read: indented, with a last newline. */
export function prettyJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
