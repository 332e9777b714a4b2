/** A migrated folder, opened as one more copy of the archive, so that the very same checks run on it. */
import {
  listTopLevel,
  type ArchiveCopy,
  type LiveRecord,
} from '../../archive/input/archive-copy.js';
import { fileLimit } from '../../archive/input/intake.js';
import { attempt, causeOf, FormatError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { LIMITS } from '../../findings/limits.js';
import { readBranch, type Branch } from '../../git/branch.js';
import { Faults, type ObjectSource, type Unavailable } from '../../git/store.js';
import { tooLarge, type FileSource, type SourceEntry } from '../../io/source.js';
import { ALL_JOURNALS, livePath, TOKEN } from '../../legacy/layout.js';
import { v2Token } from '../../tstore/token.js';
import { parseHistory } from '../format/history.js';
import type { Manifest } from '../format/manifest.js';
import {
  ARCHIVE_FOLDER,
  blobPath,
  HISTORY,
  MANIFEST,
  originalsPath,
  REPORT,
} from '../format/names.js';
import { parseOriginals, type Originals } from '../format/originals.js';
import { parseReport } from '../format/report-file.js';
import { badNewsByRecord } from './bad-news.js';
import { readStored, readStoredBytes, StoredFileError } from './read-manifest.js';

/** Throws a StoredFileError, now or when a proposal is read, if the originals cannot be parsed. */
export async function openMigratedCopy(folder: string, manifest: Manifest): Promise<ArchiveCopy> {
  const tokens = Object.keys(manifest.tokens).sort();
  const source = new MigratedSource(folder, tokens);
  const timeline = manifest.source.commit ? readStored(folder, HISTORY, parseHistory) : undefined;
  const faults = new Faults();
  // The copy that was migrated lacked the earlier commits, and so does this one.
  if (timeline && !timeline.complete) faults.missing.add(timeline.commitAt(0).parent ?? '');
  const badNews = badNewsByRecord(readStored(folder, REPORT, parseReport), manifest);
  const topLevel = await listTopLevel(source);
  const committed = timeline?.names().filter((name) => TOKEN.test(name) && timeline.atHead(name));
  const lacksSome =
    committed?.some((token) => !topLevel.has(token)) ||
    manifest.leftOut.some(({ unpublished }) => !unpublished);
  const branches = new Map<string, Branch>();
  refuseFalselyUnpublished(manifest, [...tokens, ...(committed ?? [])]);
  for (const [token, tip] of Object.entries(manifest.unpublished?.branches ?? {}).sort()) {
    // A StoredFileError would name the private record. Findings of missing objects are withheld.
    const objects = attempt(() => source.objectsFor(token));
    const readable = objects instanceof FormatError ? NO_OBJECTS : objects;
    branches.set(token, await readBranch(readable, token, tip));
  }
  return {
    root: folder,
    source,
    topLevel,
    history: timeline && {
      timeline,
      faults,
      shallow: false,
      objectsFor: (name) => source.objectsFor(name),
    },
    // Outside the proposals, the folder holds only the files that its source had on disk.
    readsFromGit: (name) => timeline !== undefined && !TOKEN.test(name),
    onlyTokens: tokens,
    mayLackProposals: lacksSome || manifest.source.partial,
    liveRecord: (token) => source.liveRecord(token),
    branches,
    absentUnpublished: Math.max(0, (manifest.unpublished?.count ?? 0) - branches.size),
    badNews,
    ledger: new Ledger(undefined, badNews().findings),
    close: () => undefined,
  };
}

const NO_OBJECTS: ObjectSource = {
  read: () => Promise.resolve('missing'),
  sizeOf: () => Promise.resolve('missing'),
};

/**
 * Findings that name an unpublished record's v2 token are withheld, so no published proposal may
 * share that token.
 */
function refuseFalselyUnpublished(manifest: Manifest, published: readonly string[]): void {
  const unpublished = [
    ...Object.keys(manifest.unpublished?.branches ?? {}),
    ...manifest.leftOut.flatMap(({ token, unpublished }) => (unpublished ? token : [])),
  ];
  const folders = new Set(unpublished.map(v2Token));
  const token = published.find((each) => folders.has(v2Token(each)));
  if (token !== undefined)
    throw new StoredFileError(MANIFEST, `it calls the published proposal ${token} unpublished`);
}

/** A few proposals are read at a time; all of their trees at once would take much memory. */
const OPEN_FOLDERS = 16;

class MigratedSource implements FileSource {
  private readonly opened = new Map<string, Originals>();

  constructor(
    private readonly root: string,
    private readonly tokens: readonly string[],
  ) {}

  topLevel(): Promise<SourceEntry[]> {
    const shared = [...this.originalsOf('').files.keys()].map((path): SourceEntry => {
      const [name = '', ...below] = path.split('/');
      return { path: name, kind: below.length > 0 ? 'folder' : 'file' };
    });
    const proposals = this.tokens.map((path): SourceEntry => ({ path, kind: 'folder' }));
    return Promise.resolve([...shared.filter(({ path }) => !TOKEN.test(path)), ...proposals]);
  }

  list(name: string): Promise<SourceEntry[]> {
    const paths = [...this.originalsOf(name).files.keys()].filter((path) =>
      path.startsWith(`${name}/`),
    );
    return Promise.resolve(paths.map((path) => ({ path, kind: 'file' })));
  }

  read(path: string, maxBytes: number): Uint8Array {
    const [name = ''] = path.split('/', 1);
    return this.blob(name, this.originalsOf(name).files.get(path) ?? '', maxBytes);
  }

  /**
   * A migration holds only the live journals that differed from git's copy. They get no repair: its
   * other files follow from these very bytes, which earlier releases stored as they found them.
   */
  liveRecord(token: string): LiveRecord {
    const { files } = this.originalsOf(token);
    const journals = ALL_JOURNALS.flatMap((journal) => {
      const path = livePath(token, journal);
      const id = files.get(path);
      if (id === undefined) return [];
      try {
        return { path, bytes: this.blob(token, id, fileLimit(path)) };
      } catch (error) {
        const cause = `it cannot be read: ${causeOf(error)}`;
        throw new StoredFileError(blobPath(folderOf(token), id), cause);
      }
    });
    return { journals };
  }

  objectsFor(name: string): ObjectSource {
    const originals = this.originalsOf(name);
    const read = (id: string): Uint8Array | Unavailable => {
      try {
        return this.blob(name, id, LIMITS.gitObjectBytes);
      } catch {
        return 'missing';
      }
    };
    const sizeOf = (id: string): number | Unavailable => {
      const claimed = originals.objects.has(id) ? undefined : originals.sizes.get(id);
      const found = claimed ?? read(id);
      return typeof found === 'object' ? found.length : found;
    };
    return { read: (id) => Promise.resolve(read(id)), sizeOf: (id) => Promise.resolve(sizeOf(id)) };
  }

  private blob(name: string, id: string, maxBytes: number): Uint8Array {
    const inline = this.originalsOf(name).objects.get(id);
    if (!inline) return readStoredBytes(this.root, blobPath(folderOf(name), id), maxBytes);
    if (inline.length > maxBytes) throw tooLarge(inline.length, maxBytes);
    return Buffer.from(inline);
  }

  private originalsOf(name: string): Originals {
    const folder = folderOf(name);
    let originals = this.opened.get(folder);
    if (!originals) {
      originals = readStored(this.root, originalsPath(folder), parseOriginals);
      const [oldest = ''] = this.opened.keys();
      if (this.opened.size >= OPEN_FOLDERS) this.opened.delete(oldest);
      this.opened.set(folder, originals);
    }
    return originals;
  }
}

function folderOf(name: string): string {
  return TOKEN.test(name) ? v2Token(name) : ARCHIVE_FOLDER;
}
