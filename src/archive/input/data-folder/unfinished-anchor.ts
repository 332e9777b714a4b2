/**
 * The server wrote an anchor's record and proof into `vetted/` before it committed them. If it was
 * stopped in between, those bytes are left unread, and the archive is taken as of its last commit.
 */
import { asBuffer } from '../../../crypto/bytes.js';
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
  const tail = await uncommittedRecords(source, history).catch(() => undefined);
  if (!tail) return copy;
  const { trailSize, roots } = tail;
  const onDisk = await uncommittedProofs(source, history).catch(() => []);
  // The server wrote a proof only after its record. Any other file stays, and fails as an added one.
  const proofs = new Set(onDisk.filter((path) => roots.some((root) => path.endsWith(root))));

  for (const path of [AUDIT_TRAIL, ...proofs]) {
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

const RECORD_HEADER = /^\d+: --- Audit Trail Record ([0-9a-f]{64}) ---$/;
/** A commit that the anchor covers, or the transaction that confirmed it. */
const RECORD_LINE = /^\d+: [0-9a-f]{64} /;

/** Undefined unless the trail on the disk is the committed one with more records behind it. */
async function uncommittedRecords(
  source: FileSource,
  history: History,
): Promise<{ trailSize: number; roots: string[] } | undefined> {
  const onDisk = asBuffer(source.read(AUDIT_TRAIL, LIMITS.fileBytes));
  const entry = history.timeline.atHead(AUDIT_TRAIL);
  const trailSize = entry ? await history.objectsFor(AUDIT_TRAIL).sizeOf(entry.id) : 0;
  if (typeof trailSize !== 'number' || trailSize >= onDisk.length) return undefined;
  if (entry && gitObjectId('blob', onDisk.subarray(0, trailSize)) !== entry.id) return undefined;
  const lines = onDisk.subarray(trailSize).toString().trimEnd().split('\n');
  const areRecords = lines.every(
    (line, i) => RECORD_HEADER.test(line) || (i > 0 && RECORD_LINE.test(line)),
  );
  const roots = lines.flatMap((line) => RECORD_HEADER.exec(line)?.[1] ?? []);
  return areRecords ? { trailSize, roots } : undefined;
}

async function uncommittedProofs(source: FileSource, history: History): Promise<string[]> {
  const store = new ObjectStore(
    history.objectsFor(ANCHORS_FOLDER),
    new Faults(),
    LIMITS.gitObjectBytes,
  );
  const entry = history.timeline.atHead(ANCHORS_FOLDER);
  const tree = entry ? await store.readTree(entry.id) : [];
  if (!tree) return [];
  const committed = new Set(tree.map(({ name }) => `${ANCHORS_FOLDER}/${name}`));
  const onDisk = await source.list(ANCHORS_FOLDER, LIMITS.anchors);
  const proofs = onDisk.filter(
    ({ path, kind }) => kind === 'file' && roleOf(path).kind === 'anchor',
  );
  return proofs
    .map(({ path }) => path)
    .filter((path) => !committed.has(path))
    .sort();
}
