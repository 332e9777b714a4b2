/** Gathers, for each anchor root, what the commits and the audit trail say of it. */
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
  /** Of the confirmations that were recorded before this anchor was made, the latest on the chain. */
  earlierConfirmation?: TrailRecord | undefined;
}

/** Returns the anchors in the trail's order, which is the order in which they were made. */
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
    const kind = isConfirmation(record) ? 'confirmation' : 'listing';
    const first = (witnesses[kind] ??= record);
    // A server that was stopped while it wrote a record, or soon after, wrote it again in full.
    if (beginsWith(first, record)) continue;
    if (beginsWith(record, first)) witnesses[kind] = record;
    else witnesses.repeated = record;
  }
  for (const commit of commits) witnessesOf(commit.root)[`${commit.kind}Commit`] ??= commit;
  for (const root of proofRoots) witnessesOf(root);
  const all = [...byRoot.values()];
  // Both orders are used: a forger can reorder the trail, and a copy may have no commits.
  noteEarlierConfirmations(all, (w) => [w.listing?.line, w.confirmation?.line]);
  noteEarlierConfirmations(all, (w) => [w.anchorCommit?.commit, w.confirmationCommit?.commit]);
  return all;
}

function isConfirmation({ root, lines }: TrailRecord): boolean {
  return lines[0]?.startsWith(`${root} anchored in TX `) ?? false;
}

function beginsWith(record: TrailRecord, start: TrailRecord): boolean {
  return start.lines.every((line, i) => line === record.lines[i]);
}

/** `positionsOf` says where in one sequence an anchor was made and where it was confirmed. */
function noteEarlierConfirmations(
  all: readonly Witnesses[],
  positionsOf: (witnesses: Witnesses) => [number | undefined, number | undefined],
): void {
  const events = all.flatMap((witnesses) => {
    const [made, confirmed] = positionsOf(witnesses);
    return [
      ...(made === undefined ? [] : [{ at: made, kind: 'made', witnesses }]),
      ...(confirmed === undefined ? [] : [{ at: confirmed, kind: 'confirmed', witnesses }]),
    ];
  });
  let latest: TrailRecord | undefined;
  for (const { kind, witnesses } of events.sort((a, b) => a.at - b.at)) {
    if (kind === 'confirmed') latest = laterOf(latest, witnesses.confirmation);
    else witnesses.earlierConfirmation = laterOf(witnesses.earlierConfirmation, latest);
  }
}

function laterOf(a: TrailRecord | undefined, b: TrailRecord | undefined): TrailRecord | undefined {
  return b && b.time > (a?.time ?? -1) ? b : a;
}

/** Undefined if a line does not start with a padded commit id. */
export function listedDigests(lines: readonly string[]): string[] | undefined {
  const digests = lines.map((line) => /^[0-9a-f]{40}0{24}(?= |$)/.exec(line)?.[0]);
  return digests.every((digest) => digest !== undefined) ? digests : undefined;
}

/**
 * The anchors that could give the earliest date to these commits. For each commit, those are the
 * anchors after it up to the first confirmed one, and any later anchor whose chain time is no later.
 */
export function witnessesCovering(
  all: readonly Witnesses[],
  commits: readonly number[],
): Witnesses[] {
  const commitsLeft = commits.toSorted((a, b) => b - a);
  const confirmedInTurn = confirmedBeforeLaterAnchors(all);
  let needsAnchor = false;
  let latestTime = -1;
  return all.filter((witnesses) => {
    const { anchorCommit, confirmation } = witnesses;
    if (!anchorCommit) return false;
    for (; (commitsLeft.at(-1) ?? Infinity) < anchorCommit.commit; commitsLeft.pop())
      needsAnchor = true;
    if (!confirmation) return needsAnchor;
    if (needsAnchor) latestTime = Math.max(latestTime, confirmation.time);
    if (confirmedInTurn.has(witnesses)) needsAnchor = false;
    return confirmation.time <= latestTime;
  });
}

/**
 * Anybody can append a made-up confirmation of an old anchor. It must not end the search for
 * anchors before the later ones, which the evidence may prove.
 */
function confirmedBeforeLaterAnchors(all: readonly Witnesses[]): Set<Witnesses> {
  const inTurn = new Set<Witnesses>();
  let firstOfLater = Infinity;
  for (const witnesses of all.toReversed()) {
    const commit = witnesses.confirmationCommit?.commit ?? Infinity;
    if (commit >= firstOfLater) continue;
    firstOfLater = commit;
    inTurn.add(witnesses);
  }
  return inTurn;
}
