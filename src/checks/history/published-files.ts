/** After publication, a version's files changed only in the ways in which the server changed them. */
import { startsWithBytes } from '../../crypto/bytes.js';
import { attempt, FormatError } from '../../findings/errors.js';
import type { Ledger } from '../../findings/ledger.js';
import type { State, Timeline } from '../../git/timeline.js';
import { ANCHORS_FOLDER, RECORD_FILE, roleOf, STREAM, streamPath } from '../../legacy/layout.js';
import type { RecordMetadata } from '../../legacy/model.js';
import type { RecordKind } from '../../legacy/record-kinds.js';
import { parseRecordMetadata } from '../../legacy/streams.js';
import { diffOfCommits, type Change } from './changes.js';

export interface ProposalHistory {
  kind: RecordKind;
  timeline: Timeline;
  files: ReadonlyMap<string, readonly State[]>;
  /** By blob id: the past content of the files for which `needsPastContent` is true, where git has it. */
  blobs: ReadonlyMap<string, Uint8Array>;
}

/** True for the small files that the server rewrote, whose changes can be judged only by content. */
export function needsPastContent(path: string): boolean {
  const role = roleOf(path);
  if (role.kind !== 'stream') return role.kind === 'record';
  return role.id === STREAM.statusChanges || role.id === STREAM.authorization;
}

export function shortCommit(timeline: Timeline, index: number): string {
  return timeline.commitAt(index).id.slice(0, 12);
}

/**
 * Returns the paths that failed, and adds what was done to each to `changes`. Journals are checked
 * here only for deletion.
 */
export function checkPublishedFiles(
  ledger: Ledger,
  past: ProposalHistory,
  changes: Change[],
): Set<string> {
  const failed = new Set<string>();
  for (const [path, states] of past.files) {
    const folder = path.split('/', 2).join('/');
    const published = publicationCommit(past, folder);
    for (const [i, state] of states.entries()) {
      const before = states[i - 1];
      // A change of mode alone changes no content.
      if (state.commit <= published || state.entry?.id === before?.entry?.id) continue;
      const offence = describeUnlawfulChange(past, path, folder, before, state);
      if (!offence) continue;
      const code =
        roleOf(path).kind === 'journal' ? 'history.journalRewritten' : 'history.fileChanged';
      const commit = shortCommit(past.timeline, state.commit);
      ledger.report(code, { path, values: { commit } }, `commit ${commit} ${offence}`);
      const command = diffOfCommits(
        past.timeline,
        before?.commit ?? state.commit - 1,
        state.commit,
        path,
      );
      changes.push({ code, path, before: before?.entry?.id, after: state.entry?.id, command });
      failed.add(path);
      break;
    }
  }
  return failed;
}

function recordAt(past: ProposalHistory, state: State | undefined): RecordMetadata | undefined {
  const bytes = past.blobs.get(state?.entry?.id ?? '');
  const record = bytes && attempt(() => parseRecordMetadata(bytes));
  return record instanceof FormatError ? undefined : record;
}

/**
 * The commit that published a version. Before it, the author could edit the version in place.
 * Infinity if no such commit can be read.
 */
function publicationCommit(past: ProposalHistory, folder: string): number {
  const published = past.files
    .get(`${folder}/${RECORD_FILE}`)
    ?.find((state) => (recordAt(past, state)?.status ?? 'unreviewed') !== 'unreviewed');
  return published?.commit ?? Infinity;
}

/** What a commit did to a published file that the server never did; undefined if it is lawful. */
function describeUnlawfulChange(
  past: ProposalHistory,
  path: string,
  folder: string,
  before: State | undefined,
  state: State,
): string | undefined {
  if (!state.entry) return 'deleted it after publication';
  const role = roleOf(path);
  const stream = role.kind === 'stream' ? role.id : undefined;
  const changed = 'changed it after publication';

  if (role.kind === 'payload' || stream === past.kind.authorStream) {
    // Behind a gap in the history, a file that seems new may have been there all along.
    return before ? changed : state.dated ? 'added it after publication' : undefined;
  }
  if (stream === STREAM.voteStart || stream === STREAM.snapshot) return before && changed;
  if (stream === STREAM.authorization) {
    const start = past.files.get(streamPath(folder, STREAM.voteStart))?.[0];
    const late = start && state.dated && state.commit > start.commit;
    return late ? 'wrote it after the vote had started' : undefined;
  }
  const [old, current] = [before, state].map((s) => past.blobs.get(s?.entry?.id ?? ''));
  if (!old || !current) return undefined;
  if (stream === STREAM.statusChanges) {
    return startsWithBytes(current, old) ? undefined : 'rewrote an earlier status change';
  }
  if (role.kind !== 'record') return undefined;
  const [from, to] = [recordAt(past, before), recordAt(past, state)];
  const archives = from?.status === 'public' && to?.status === 'archived';
  return archives && from.merkle === to.merkle ? undefined : `${changed}, and not to archive it`;
}

/** Reports each proposal that a commit deleted, and the anchors folder if one deleted that. */
export function checkNothingVanished(
  ledger: Ledger,
  timeline: Timeline,
  isProposal: (name: string) => boolean,
): void {
  for (const name of timeline.names().sort()) {
    const last = timeline.statesOf(name).at(-1);
    if (!last || last.entry || !(isProposal(name) || name === ANCHORS_FOLDER)) continue;
    const commit = shortCommit(timeline, last.commit);
    ledger.failed('history', {
      code: isProposal(name) ? 'history.proposalVanished' : 'history.fileChanged',
      path: name,
      values: { commit },
      message: `commit ${commit} deleted it`,
    });
  }
}
