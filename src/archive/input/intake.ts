/** The one place where an archive's bytes come in: listed, bounded, and repaired where that is safe. */
import { causeOf } from '../../findings/errors.js';
import type { Ledger } from '../../findings/ledger.js';
import { formatMib, LIMITS } from '../../findings/limits.js';
import { compareText } from '../../findings/text.js';
import { isRegularFile, type TreeEntry } from '../../git/objects.js';
import { ObjectStore, readAhead, type Faults } from '../../git/store.js';
import { isLitter } from '../../io/litter.js';
import { LimitError, tooLarge, type SourceEntry } from '../../io/source.js';
import { ANCHORS_FOLDER, journalAt, roleOf } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import * as repair from '../../legacy/repair.js';
import type { ArchiveCopy } from './archive-copy.js';
import type { Repairs } from './repairs.js';

export interface Intake {
  /** In the order of their paths. */
  files: ArchiveFile[];
  /** The paths that exist, but were reported as unsafe or unreadable. */
  unread: Set<string>;
  /** The paths that a partial clone has neither on disk nor in git. */
  unavailable: Set<string>;
}

interface IntakeRequest {
  /** A top-level name. */
  name: string;
  /** HEAD's files under that name; undefined without history. */
  head: ReadonlyMap<string, TreeEntry> | undefined;
  ledger: Ledger;
  repairs: Repairs;
  faults: Faults;
  wanted?: ((path: string) => boolean) | undefined;
}

const UNSAFE = 'it is a symbolic link or a special file, and was not followed';

export function maxFilesIn(name: string): number {
  return name === ANCHORS_FOLDER ? LIMITS.anchors : LIMITS.filesPerProposal;
}

export async function readFiles(copy: ArchiveCopy, request: IntakeRequest): Promise<Intake> {
  const reader = new IntakeReader(copy, request);
  await reader.readDisk();
  if (copy.readsFromGit(request.name)) await reader.readRestFromGit();
  return reader.finish();
}

class IntakeReader {
  private readonly files = new Map<string, ArchiveFile>();
  private readonly unread = new Set<string>();
  private readonly unavailable = new Set<string>();
  /** By path: the name on the disk of each payload file that looks like a desktop's litter. */
  private readonly payloadLitter = new Map<string, string>();
  private bytesLeft: number = LIMITS.proposalBytes;

  constructor(
    private readonly copy: ArchiveCopy,
    private readonly request: IntakeRequest,
  ) {}

  async readDisk(): Promise<void> {
    const { head, wanted, repairs } = this.request;
    const entries = await this.list();
    const trueName = this.nameRestorer(entries);
    for (const { path: found, kind } of entries) {
      const path = trueName(found);
      if (wanted?.(path) === false) continue;
      if (isLitter(path) && !head?.has(path)) {
        if (kind === 'file' && roleOf(path).kind === 'payload') this.payloadLitter.set(path, found);
        continue;
      }
      const committed = head?.get(path);
      if (kind === 'special' || (committed && !isRegularFile(committed))) {
        this.refuse('file.unsafe', path, UNSAFE);
      } else if (kind === 'folder') {
        // The files in a folder with such a name cannot be listed, so they would go unseen.
        if (/[\n\r\u2028\u2029\ufffd]/.test(path))
          this.refuse('file.unsafe', path, 'its name has a line break or is not UTF-8');
      } else {
        if (path !== found) repairs.add('name', path);
        this.readFile(found, path, committed);
      }
    }
  }

  async readRestFromGit(): Promise<void> {
    const { name, head = new Map<string, TreeEntry>(), faults, wanted } = this.request;
    const objects = this.copy.history?.objectsFor(name);
    if (!objects) return;
    const store = new ObjectStore(objects, faults);
    const rest = [...head].filter(
      ([path]) => !this.files.has(path) && !this.unread.has(path) && wanted?.(path) !== false,
    );
    for await (const [[path, entry], size] of readAhead(rest, ([, { id }]) => store.sizeOf(id))) {
      const excess = sizeLimitProblem(path, size, this.bytesLeft);
      if (!isRegularFile(entry)) this.refuse('file.unsafe', path, UNSAFE);
      else if (excess) this.refuse('limit.exceeded', path, excess);
      else {
        const bytes = await store.read(entry.id, 'blob');
        if (bytes) this.keep({ path, bytes, blobId: entry.id });
        else this.unavailable.add(path);
      }
    }
  }

  finish(): Intake {
    if (!this.request.head) this.restorePayloads();
    const files = [...this.files.values()].sort((a, b) => compareText(a.path, b.path));
    return { files, unread: this.unread, unavailable: this.unavailable };
  }

  /** Without HEAD's tree, only a version's merkle root can show what its payload was. */
  private restorePayloads(): void {
    const files = [...this.files.values()];
    for (const { file, repaired } of repair.restoreToMerkleRoots(files, (f) => this.litterIn(f))) {
      if (repaired) this.request.repairs.add('text', file.path);
      if (this.files.has(file.path)) this.files.set(file.path, file);
      else this.keep(file);
    }
  }

  /** Litter that cannot be read is passed over. If the merkle root needs it, that check fails. */
  private litterIn(folder: string): ArchiveFile[] {
    const paths = [...this.payloadLitter].filter(([path]) => path.startsWith(folder));
    let bytesLeft = this.maxBytes(folder);
    return paths.flatMap(([path, found]) => {
      try {
        const bytes = this.copy.source?.read(found, bytesLeft) as Uint8Array;
        bytesLeft -= bytes.length;
        return repair.archiveFile(path, bytes);
      } catch {
        return [];
      }
    });
  }

  private async list(): Promise<SourceEntry[]> {
    const { name } = this.request;
    const top = this.copy.topLevel.get(name);
    if (top?.kind !== 'folder' || !this.copy.source) return top ? [top] : [];
    try {
      const entries = await this.copy.source.list(name, maxFilesIn(name));
      return entries.sort((a, b) => compareText(a.path, b.path));
    } catch (error) {
      this.refuseFor(error, name);
      for (const path of this.request.head?.keys() ?? []) this.unread.add(path);
      return [];
    }
  }

  /** macOS and some unzip programs store accented names decomposed. */
  private nameRestorer(entries: SourceEntry[]): (path: string) => string {
    const { head } = this.request;
    const taken = new Set(entries.map(({ path }) => path));
    let committed: Map<string, string> | undefined;
    return (path) => {
      if (head?.has(path)) return path;
      committed ??= new Map([...(head?.keys() ?? [])].map((name) => [name.normalize(), name]));
      const restored = head ? committed.get(path.normalize()) : path.normalize();
      if (restored === undefined || taken.has(restored)) return path;
      taken.add(restored);
      return restored;
    };
  }

  private readFile(found: string, path: string, committed: TreeEntry | undefined): void {
    let file: ArchiveFile;
    try {
      file = repair.archiveFile(
        path,
        this.copy.source?.read(found, this.maxBytes(path)) as Uint8Array,
      );
    } catch (error) {
      return this.refuseFor(error, path);
    }
    let repaired = file;
    if (!this.request.head) repaired = repair.tidyMetadata(file);
    else if (committed && committed.id !== file.blobId) {
      repaired = repair.restoreToBlob(file, committed.id) ?? repair.tidyMetadata(file);
    }
    if (repaired !== file) this.request.repairs.add('text', path);
    this.keep(repaired);
  }

  private keep(file: ArchiveFile): void {
    this.bytesLeft -= file.bytes.length;
    this.files.set(file.path, file);
  }

  private maxBytes(path: string): number {
    return Math.min(fileLimit(path), this.bytesLeft);
  }

  private refuseFor(error: unknown, path: string): void {
    if (error instanceof LimitError)
      this.refuse('limit.exceeded', path, limitCause(path, error, this.bytesLeft));
    else this.refuse('file.unreadable', path, `it cannot be read: ${causeOf(error)}`);
  }

  private refuse(
    code: 'file.unsafe' | 'file.unreadable' | 'limit.exceeded',
    path: string,
    cause: string,
  ): void {
    this.request.ledger.report(code, { path }, cause);
    this.unread.add(path);
  }
}

export function fileLimit(path: string): number {
  return journalAt(path) === 'ballot' ? LIMITS.ballotBytes : LIMITS.fileBytes;
}

/** Why a file of this size may not be read, if it may not. `bytesLeft` is its folder's allowance. */
export function sizeLimitProblem(
  path: string,
  size: number | undefined,
  bytesLeft: number,
): string | undefined {
  if (size === undefined || size <= Math.min(fileLimit(path), bytesLeft)) return undefined;
  return limitCause(path, tooLarge(size, fileLimit(path)), bytesLeft);
}

function limitCause(path: string, error: LimitError, bytesLeft: number): string {
  if (bytesLeft >= fileLimit(path)) return error.message;
  return `with it, the folder passes the limit of ${formatMib(LIMITS.proposalBytes)}`;
}
