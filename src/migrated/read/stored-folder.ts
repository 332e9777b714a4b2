/** A migrated folder as a reader sees it. Nothing that comes from it has been verified. */
import type { Manifest } from '../format/manifest.js';
import { blobPath, originalsPath } from '../format/names.js';
import { parseOriginals } from '../format/originals.js';

/** Each method throws a FormatError that names the file. */
export interface StoredFolder {
  manifest: Manifest;
  read<T>(path: string, parse: (bytes: Uint8Array) => T): T;
  /** Reads only as far as the first of `marks`, and gives the text before it and that mark. */
  readUntil<T>(path: string, marks: string[], parse: (text: string, mark: string) => T): T;
  /** The names in a folder, in order; none if it is absent. */
  list(path: string): string[];
}

/** A folder that gives a file only if it matches the manifest. `renewal/` is outside the manifest. */
export interface ManifestCheckedFolder extends StoredFolder {
  /** Makes sure that every listed file exists, and hashes the smallest. Gives the number hashed. */
  survey(): number;
}

/** The archive's own files in one top-level folder, by their path in the archive, each on demand. */
export function storedOriginals(
  store: StoredFolder,
  folder: string,
): Map<string, () => Uint8Array> {
  const { files, objects } = store.read(originalsPath(folder), parseOriginals);
  const bytesOf = (id: string): Uint8Array =>
    objects.get(id) ?? store.read(blobPath(folder, id), (bytes) => bytes);
  return new Map([...files].map(([path, id]) => [path, () => bytesOf(id)]));
}
