/** A proposal's files and model, and all that its checks need from git. */
import { needsPastContent, type ProposalHistory } from '../../checks/history/published-files.js';
import type { Network } from '../../decred/networks.js';
import { LIMITS } from '../../findings/limits.js';
import { readAhead, type ObjectStore } from '../../git/store.js';
import { roleOf, STREAM, streamPath } from '../../legacy/layout.js';
import type { ArchiveFile, PlacedAuthorization, Proposal, Version } from '../../legacy/model.js';
import { parseOrReport, parseProposal } from '../../legacy/proposal.js';
import { parseAuthorization } from '../../legacy/streams.js';
import type { ArchiveCopy } from './archive-copy.js';
import { readEdits, type Edit } from './read-edits.js';
import { readFolder, type Folder, type FolderRequest } from './read-folder.js';

export interface ReadProposal {
  state: 'read';
  folder: Folder;
  proposal: Proposal;
  past: ProposalHistory | undefined;
  /** The sizes of the journals' earlier states, by blob id. */
  journalSizes: Map<string, number>;
  /** Oldest first, the overwritten ones included. */
  authorizations: PlacedAuthorization[];
  lastCommentId: number | undefined;
  /** Of an unpublished record: its files before each edit, oldest first. */
  edits: Edit[];
}

/** Gives the folder alone when a partial clone lacks some of its files. */
export async function readProposal(
  copy: ArchiveCopy,
  token: string,
  network: Network,
  request: FolderRequest,
): Promise<ReadProposal | { state: 'unavailable'; folder: Folder }> {
  const folder = await readFolder(copy, token, request);
  if (folder.unavailable.size > 0) return { state: 'unavailable', folder };
  const { journals, lastCommentId } =
    copy.liveRecord?.(token, { ...request, files: folder.files }) ?? {};
  const proposal = parseProposal(token, folder.files, network, request.ledger, journals);

  const blobs = new Map(folder.files.map(({ blobId, bytes }) => [blobId, bytes]));
  const journalSizes = new Map<string, number>();
  const { history, store } = folder;
  if (history && store) {
    const earlier = (wanted: (path: string) => boolean): string[] =>
      [...history.files]
        .filter(([path]) => wanted(path))
        .flatMap(([, states]) => states.flatMap(({ entry }) => entry?.id ?? []));
    const rewritten = earlier(needsPastContent).filter((id) => !blobs.has(id));
    const grown = earlier((path) => roleOf(path).kind === 'journal');
    const sizeOf = async (id: string): Promise<number | undefined> =>
      blobs.get(id)?.length ?? store.sizeOf(id);
    for await (const [id, size] of readAhead(grown, sizeOf)) {
      if (size !== undefined) journalSizes.set(id, size);
    }
    for await (const [id, bytes] of readAhead(rewritten, (id) => readSmallBlob(store, id))) {
      if (bytes) blobs.set(id, bytes);
    }
  }

  const timeline = copy.history?.timeline;
  const past = timeline &&
    history && { kind: proposal.kind, timeline, files: history.files, blobs };
  const authorizations = proposal.versions.flatMap((version) =>
    authorizationsOf(version, past, request),
  );
  const edits = copy.isBranch && past && store ? await readEdits(folder, past, store) : [];
  return {
    state: 'read',
    folder,
    proposal,
    past,
    journalSizes,
    authorizations,
    lastCommentId,
    edits,
  };
}

/** Every file of the record that was read: git's, and the live journals that differ from them. */
export function filesOf({ folder, proposal }: ReadProposal): ArchiveFile[] {
  return [...folder.files, ...proposal.live];
}

async function readSmallBlob(store: ObjectStore, id: string): Promise<Uint8Array | undefined> {
  const size = await store.sizeOf(id);
  if (size === undefined) return undefined;
  if (size <= LIMITS.lineBytes) return store.read(id, 'blob');
  store.faults.corrupt.add(id);
  return undefined;
}

/** Each authorization overwrote the one before, which only history still holds. */
function authorizationsOf(
  version: Version,
  past: ProposalHistory | undefined,
  { ledger }: FolderRequest,
): PlacedAuthorization[] {
  const path = streamPath(version.folder, STREAM.authorization);
  const ids = past?.files.get(path)?.map((state) => ({ ...state, id: state.entry?.id })) ?? [];
  const overwritten = ids.flatMap(({ id, commit }, i) => {
    const next = ids[i + 1];
    const bytes = id && next && next.id !== id && past?.blobs.get(id);
    if (!bytes || !past) return [];
    const file: ArchiveFile = { path, bytes, blobId: id };
    const authorization = parseOrReport(file, parseAuthorization, ledger);
    const recoveredFrom = past.timeline.commitAt(commit).id;
    return authorization ? { ...authorization, version: version.number, recoveredFrom, file } : [];
  });
  const file = version.streams.get(STREAM.authorization);
  if (!version.authorization || !file) return overwritten;
  return [...overwritten, { ...version.authorization, version: version.number, file }];
}
