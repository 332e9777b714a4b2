/** Bounds on untrusted input, well above anything on mainnet. See docs/reference/input.md. */

const MIB = 1024 * 1024;

export const LIMITS = {
  ballotBytes: 256 * MIB,
  fileBytes: 64 * MIB,
  proposalBytes: 384 * MIB,
  lineBytes: MIB,
  journalLines: 2_000_000,
  jsonDepth: 32,
  jsonValues: 1_000_000,
  folderDepth: 8,
  filesPerProposal: 10_000,
  topLevelEntries: 10_000,
  anchors: 200_000,
  commits: 500_000,
  /** An unpublished record's own commits, one for each edit. */
  branchCommits: 1000,
  /** The limit for one commit or tree is low, because hundreds are read at a time. */
  commitOrTreeBytes: MIB,
  /** The tree of the anchors' folder may be larger, because it is read alone. */
  gitObjectBytes: 32 * MIB,
  /** All the commits, or all the trees of one folder's history. */
  historyBytes: 128 * MIB,
  /** Tree entries read in the history of one folder. */
  treeEntries: 5_000_000,
  /** How long git may stay silent. A pipe in place of one of its files would block it for ever. */
  gitSilenceSeconds: 60,
  /** The last second of the year 9999, past which dates cannot be written. */
  time: 253_402_300_799,
} as const;

export function formatMib(bytes: number): string {
  return `${Math.ceil(bytes / MIB)} MiB`;
}
