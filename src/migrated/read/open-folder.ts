/** Opens a migrated folder for the commands that read its v2 objects without verifying them. */
import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { sha256Hex } from '../../crypto/hash.js';
import { attempt, causeOf, FormatError, RunError } from '../../findings/errors.js';
import { quote, withoutTokens } from '../../findings/text.js';
import { decodeUtf8 } from '../../io/json.js';
import { withRegularFile } from '../../io/source.js';
import { isOfUnlistedRecord, type Manifest } from '../format/manifest.js';
import { MANIFEST } from '../format/names.js';
import { RENEWAL_FOLDER } from '../renewal/names.js';
import { digestOfFile, withFileHead, type FileHead } from './file-head.js';
import { readManifest, readStored, StoredFileError } from './read-manifest.js';
import type { ManifestCheckedFolder, StoredFolder } from './stored-folder.js';
import { hasStoredFolder, storedFilePath } from './stored-path.js';

/** How much is hashed at the start. Mainnet's folder is thirty times this, and would take seconds. */
const SURVEY_BYTES = 64 * 1024 * 1024;

/** The files as they are, for a caller that compares them itself and reports what differs. */
export function openStoredFolder(folder: string, manifest: Manifest): StoredFolder {
  const store = open(folder, manifest, undefined);
  // A linked folder lists as empty here. The caller reports it as an entry that it did not expect.
  const list = (path: string): string[] => {
    const names = attempt(() => store.list(path));
    return names instanceof FormatError ? [] : names;
  };
  return { ...store, list };
}

/** For a command that cannot go on without the manifest and whatever `use` reads. */
export function withStoredFolder<T>(folder: string, use: (store: ManifestCheckedFolder) => T): T {
  const result = attempt(() => {
    const manifest = readManifest(folder);
    const guard = new ManifestGuard(manifest);
    return use({ ...open(folder, manifest, guard), survey: () => survey(folder, manifest, guard) });
  });
  if (result instanceof FormatError) throw new RunError('input', describeFault(result));
  return result;
}

export function describeFault(error: unknown): string {
  if (!(error instanceof StoredFileError)) return causeOf(error);
  const line = error.line === undefined ? '' : `:${error.line}`;
  return `${error.path}${line} is damaged: ${error.message}; run check on the folder`;
}

function open(folder: string, manifest: Manifest, guard: ManifestGuard | undefined): StoredFolder {
  return {
    manifest,
    read: (path, parse) =>
      readStored(folder, path, (bytes) => {
        guard?.checkBytes(path, bytes);
        return parse(bytes);
      }),
    readUntil: (path, marks, parse) =>
      namingFile(path, () =>
        withFileHead(storedFilePath(folder, path), marks, (head) => {
          guard?.checkHead(path, head);
          const { bytes, mark } = head;
          return parse(decodeUtf8(bytes.subarray(0, -Buffer.byteLength(mark))), mark);
        }),
      ),
    list(path) {
      if (guard && !isOutsideManifest(path)) return guard.namesIn(path);
      return namingFile(path, () =>
        hasStoredFolder(folder, path) ? readdirSync(join(folder, path)).sort() : [],
      );
    },
  };
}

/** Compares the smallest files first, so that as many as possible fit into SURVEY_BYTES. */
function survey(folder: string, manifest: Manifest, guard: ManifestGuard): number {
  // An unpublished record is never read, and an error would name it.
  const paths = Object.keys(manifest.files).filter((path) => !isOfUnlistedRecord(manifest, path));
  const files = paths.map((path) => {
    if (
      path.split(/[/\\]/).some((part) => ['', '.', '..'].includes(part)) ||
      isOutsideManifest(path)
    ) {
      throw new StoredFileError(
        MANIFEST,
        `it lists ${withoutTokens(quote(path))}, which migrate cannot have written`,
      );
    }
    return {
      path,
      size: namingFile(path, () =>
        withRegularFile(storedFilePath(folder, path), (_, size) => size),
      ),
    };
  });
  let total = 0;
  const quick = files
    .sort((a, b) => a.size - b.size)
    .filter(({ size }) => (total += size) <= SURVEY_BYTES);
  for (const { path } of quick)
    namingFile(path, () => guard.compare(path, digestOfFile(storedFilePath(folder, path))));
  return quick.length;
}

/** Makes whatever `read` throws name the file. */
function namingFile<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new StoredFileError(path, causeOf(error));
  }
}

/** A renewal is made after the manifest, and proves itself as it is read. */
function isOutsideManifest(path: string): boolean {
  return path.split('/', 1)[0] === RENEWAL_FOLDER;
}

/** Compares what is read from a folder with its manifest. That finds damage, not forgery. */
class ManifestGuard {
  private readonly digests: ReadonlyMap<string, string>;
  /** File heads whose whole file has matched, so that reading a head again does not hash a ballot again. */
  private readonly goodHeads = new Set<string>();
  private readonly folders = new Map<string, Set<string>>();

  constructor({ files }: Manifest) {
    this.digests = new Map(Object.entries(files));
    for (const path of this.digests.keys()) {
      const folder = posix.dirname(path);
      this.folders.set(folder, (this.folders.get(folder) ?? new Set()).add(posix.basename(path)));
    }
  }

  /** The files that the manifest lists in a folder, whatever was added to the disk or removed since. */
  namesIn(folder: string): string[] {
    return [...(this.folders.get(folder) ?? [])].sort();
  }

  checkBytes(path: string, bytes: Uint8Array): void {
    if (!isOutsideManifest(path)) this.compare(path, sha256Hex(bytes));
  }

  checkHead(path: string, { bytes, digestOfWhole }: FileHead): void {
    const head = `${sha256Hex(bytes)} ${path}`;
    if (this.goodHeads.has(head)) return;
    this.compare(path, digestOfWhole());
    this.goodHeads.add(head);
  }

  compare(path: string, digest: string): void {
    const listed = this.digests.get(path);
    if (listed === undefined) throw new FormatError('the manifest does not list it');
    if (listed !== digest) throw new FormatError("its SHA-256 is not the manifest's");
  }
}
