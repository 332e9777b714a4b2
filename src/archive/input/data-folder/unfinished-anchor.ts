/**
 * The server wrote an anchor's record and proof into `vetted/` before it committed them. If it was
 * stopped in between, those bytes are left unread, and the archive is taken as of its last commit.
 */
import { gitObjectId } from '../../../crypto/hash.js';
import { LIMITS } from '../../../findings/limits.js';
import { Faults, ObjectStore } from '../../../git/store.js';
import type { FileSource } from '../../../io/source.js';
import { ANCHORS_FOLDER, AUDIT_TRAIL, roleOf } from '../../../legacy/layout.js';
import type { ArchiveCopy, History } from '../archive-copy.js';

export async function withoutUnfinishedAnchor(copy: ArchiveCopy): Promise<ArchiveCopy> {
  const { source, history, ledger } = copy;
  if (!source || !history) return copy;
  // A file that cannot be read is reported when the archive's own checks come to it.
  const trailSize = await committedSizeOfLongerTrail(source, history).catch(() => undefined);
  const proofs = await uncommittedProofs(source, history).catch(() => new Set<string>());
  if (trailSize === undefined && proofs.size === 0) return copy;

  for (const path of [...(trailSize === undefined ? [] : [AUDIT_TRAIL]), ...proofs]) {
    const message =
      'the server seems to have stopped while it was anchoring; what it had not committed here was not read';
    ledger.report('copy.interrupted', { path }, message);
  }
  const topLevel = new Map(copy.topLevel);
  if (trailSize === 0 && !history.timeline.atHead(AUDIT_TRAIL)) topLevel.delete(AUDIT_TRAIL);
  const committed: FileSource = {
    topLevel: () => Promise.resolve([...topLevel.values()]),
    list: async (...request) =>
      (await source.list(...request)).filter(({ path }) => !proofs.has(path)),
    read: (path, maxBytes) =>
      source.read(path, maxBytes).subarray(0, path === AUDIT_TRAIL ? trailSize : undefined),
  };
  return { ...copy, source: committed, topLevel };
}

/** Undefined unless the trail on the disk is the committed one with more behind it. */
async function committedSizeOfLongerTrail(
  source: FileSource,
  history: History,
): Promise<number | undefined> {
  const onDisk = source.read(AUDIT_TRAIL, LIMITS.fileBytes);
  const entry = history.timeline.atHead(AUDIT_TRAIL);
  if (!entry) return 0;
  const size = await history.objectsFor(AUDIT_TRAIL).sizeOf(entry.id);
  if (typeof size !== 'number' || size >= onDisk.length) return undefined;
  return gitObjectId('blob', onDisk.subarray(0, size)) === entry.id ? size : undefined;
}

async function uncommittedProofs(source: FileSource, history: History): Promise<Set<string>> {
  const store = new ObjectStore(
    history.objectsFor(ANCHORS_FOLDER),
    new Faults(),
    LIMITS.gitObjectBytes,
  );
  const entry = history.timeline.atHead(ANCHORS_FOLDER);
  const tree = entry ? await store.readTree(entry.id) : [];
  if (!tree) return new Set();
  const committed = new Set(tree.map(({ name }) => `${ANCHORS_FOLDER}/${name}`));
  const onDisk = await source.list(ANCHORS_FOLDER, LIMITS.anchors);
  const proofs = onDisk.filter(
    ({ path, kind }) => kind === 'file' && roleOf(path).kind === 'anchor',
  );
  return new Set(
    proofs
      .map(({ path }) => path)
      .filter((path) => !committed.has(path))
      .sort(),
  );
}
