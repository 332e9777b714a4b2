/** Compares what is read from a migrated folder with its manifest. That finds damage, not forgery. */
import { posix } from 'node:path';
import { sha256Hex } from '../../crypto/hash.js';
import { FormatError } from '../../findings/errors.js';
import type { Manifest } from '../format/manifest.js';
import { RENEWAL_FOLDER } from '../renewal/names.js';
import type { FileHead } from './file-head.js';

/** A renewal is made after the manifest, and proves itself as it is read. */
export function isOutsideManifest(path: string): boolean {
  return path.split('/', 1)[0] === RENEWAL_FOLDER;
}

export class ManifestGuard {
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
