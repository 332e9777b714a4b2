/** Gathers, for each anchor root, what the commits and the audit trail say of it. */
import { isDeepStrictEqual } from 'node:util';
import type { AnchorCommit } from '../../git/anchors.js';
import type { TrailRecord } from '../../legacy/anchor-files.js';

export interface Witnesses {
  root: string;
  anchorCommit?: AnchorCommit;
  confirmationCommit?: AnchorCommit;
  listing?: TrailRecord;
  confirmation?: TrailRecord;
  /** A later record in the trail that contradicts the first of its kind. */
  repeated?: TrailRecord;
}

/** In the order of the trail, which is the order in which the anchors were made. */
export function gatherWitnesses(
  trail: readonly TrailRecord[],
  commits: readonly AnchorCommit[],
  proofRoots: Iterable<string>,
): Witnesses[] {
  const byRoot = new Map<string, Witnesses>();
  const witnessesOf = (root: string): Witnesses => {
    if (!byRoot.has(root)) byRoot.set(root, { root });
    return byRoot.get(root) as Witnesses;
  };
  for (const record of trail) {
    const witnesses = witnessesOf(record.root);
    const confirms = record.lines[0]?.startsWith(`${record.root} anchored in TX `);
    // A server that was restarted could confirm the same anchor again.
    const first = (witnesses[confirms ? 'confirmation' : 'listing'] ??= record);
    if (first !== record && !isDeepStrictEqual(first.lines, record.lines)) {
      witnesses.repeated = record;
    }
  }
  for (const commit of commits) witnessesOf(commit.root)[`${commit.kind}Commit`] ??= commit;
  for (const root of proofRoots) witnessesOf(root);
  return [...byRoot.values()];
}

/** Undefined if a line does not start with a padded commit id. */
export function listedDigests(lines: readonly string[]): string[] | undefined {
  const digests = lines.map((line) => /^[0-9a-f]{40}0{24}(?= |$)/.exec(line)?.[0]);
  return digests.every((digest) => digest !== undefined) ? digests : undefined;
}

/**
 * The anchors that can be the earliest to cover these commits: from each commit on, up to the next
 * that was confirmed, and any later one that reached the chain no later than that.
 */
export function witnessesCovering(
  all: readonly Witnesses[],
  commits: readonly number[],
): Witnesses[] {
  const waiting = commits.toSorted((a, b) => b - a);
  let uncovered = false;
  let latestTime = -1;
  return all.filter(({ anchorCommit, confirmation }) => {
    if (!anchorCommit) return false;
    for (; (waiting.at(-1) ?? Infinity) < anchorCommit.commit; waiting.pop()) uncovered = true;
    if (!confirmation) return uncovered;
    if (uncovered) latestTime = Math.max(latestTime, confirmation.time);
    uncovered = false;
    return confirmation.time <= latestTime;
  });
}
