/** The record that each finding code has. A text is one line, with backticks as its only markup. */

/** `error`: altered, corrupt or missing. `warning`: misbehaved or repaired. `note`: worth knowing. */
export type Severity = 'error' | 'warning' | 'note';

interface CommonRules {
  /**
   * What the audit of a migrated folder does with this code in the folder's report.
   * - `listed`: it follows from the originals, so the report must list exactly those found again.
   * - `listedLater`: the same, but the first release lacked it, so a report may. A new code that
   *   follows from the originals takes this.
   * - `passedOn`: it tells of one run's copy, evidence or demands, so it is believed as it stands.
   * - `ignored`: it tells of one run too, but of nothing that the folder lacks.
   */
  audit: 'listed' | 'listedLater' | 'passedOn' | 'ignored';
  /** For a mistake of the old server: the error in its place where history does not vouch for it. */
  unlessVouched?: string;
  /** Only a copy that holds the file's earlier content knows the line, so it identifies nothing. */
  lineIsDetail?: true;
}

interface FaultRules extends CommonRules {
  severity: 'error' | 'warning';
  /**
   * Whether a baseline can accept it. It cannot if it is an unmet demand of the user's, if other
   * faults could hide behind it, or if it is about a file that can be made again.
   */
  acceptable: boolean;
}

interface NoteRules extends CommonRules {
  severity: 'note';
  /** A summary only counts it. A note that limits what the verdict means is not routine. */
  routine: boolean;
}

export interface CodeRecord {
  rules: FaultRules | NoteRules;
  /** A few words for a heading, without a full stop. */
  title: string;
  meaning: string;
  causes: string;
  /** What to do. A summary prints it under the findings, without the other texts. */
  nextStep: string;
}

export interface FindingTopic {
  heading: string;
  findings: Record<string, CodeRecord>;
}
