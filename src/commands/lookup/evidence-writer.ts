/**
 * Writes the evidence folder. Each file is sorted and replaced whole, so a run that is stopped
 * leaves no half line, and the bytes do not depend on the source or on how many runs it took.
 */
import { mkdir, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import {
  BLOCKS_FILE,
  blocksText,
  HEADER_FILE,
  headerPath,
  headerPaths,
  HEADERS_FOLDER,
  HEADERS_PER_FILE,
} from '../../archive/evidence/block-files.js';
import { hasEntry } from '../../archive/evidence/entries.js';
import * as Evidence from '../../archive/evidence/folder.js';
import { asBuffer } from '../../crypto/bytes.js';
import { HEADER_AT, HEADER_BYTES, type Inclusion } from '../../decred/block.js';
import type { NetworkName } from '../../decred/networks.js';
import { RunError } from '../../findings/errors.js';
import type { KnownUser } from '../../governance/users.js';
import { fixedFile, jsonFile, type OutputFile } from '../../io/output-file.js';
import { move } from '../../io/output/busy-files.js';
import { compareFile, withDiskErrors, writeNewFile } from '../../io/output/files.js';
import { OutputFolder, type OutputKind } from '../../io/output/output-folder.js';
import { isMigratedFolder } from '../../migrated/read/read-manifest.js';

export const MISSING_FILE = 'missing.txt';

const FILES = new Set([
  Evidence.EVIDENCE_HEADER,
  Evidence.USERS_FILE,
  MISSING_FILE,
  BLOCKS_FILE,
  ...Evidence.SHARDS.map(Evidence.shardPath),
]);
const ENTRIES = new Set([HEADERS_FOLDER, ...[...FILES].map((path) => path.split('/')[0])]);

const EVIDENCE: OutputKind = {
  name: 'lookup',
  // Another program's evidence.json passes here, but is refused when the constructor reads it.
  isFinishedOutput: (folder) => hasEntry(folder, Evidence.EVIDENCE_HEADER, 'file'),
  ownsEntry: (name) => ENTRIES.has(name),
  ownsFile: (path) => FILES.has(path) || HEADER_FILE.test(path),
};

export class EvidenceWriter {
  readonly path: string;
  /** The folder's users, by public key. `saveUsers` writes the changes that are made to this map. */
  readonly users: Map<string, KnownUser>;

  private constructor(
    private readonly out: OutputFolder,
    private readonly network: NetworkName,
  ) {
    this.path = out.path;
    this.users = EVIDENCE.isFinishedOutput(out.path)
      ? Evidence.openEvidenceFolder(out.path, network).users
      : new Map<string, KnownUser>();
  }

  static async use<T>(
    path: string,
    archiveRoot: string,
    network: NetworkName,
    fill: (writer: EvidenceWriter) => Promise<T>,
  ): Promise<T> {
    if (isMigratedFolder(dirname(resolve(path)))) {
      const cause = `${path} is part of a migration, which a change would spoil`;
      throw new RunError('output', `${cause}; copy it elsewhere, or name a new folder`);
    }
    return OutputFolder.use(path, archiveRoot, EVIDENCE, (out) =>
      fill(new EvidenceWriter(out, network)),
    );
  }

  /** Makes the folder readable as evidence, and removes missing.txt, which this run will outdate. */
  async begin(): Promise<void> {
    await this.saveVersion(
      hasEntry(this.path, BLOCKS_FILE, 'file') || headerPaths(this.path).length > 0,
    );
    await this.remove(MISSING_FILE);
  }

  saveUsers(): Promise<void> {
    return this.replaceIfChanged(jsonFile(Evidence.USERS_FILE, () => this.users));
  }

  /** Takes the shard's lines in any order. */
  saveShard(shard: string, lines: Iterable<string>): Promise<void> {
    const [path, text] = [Evidence.shardPath(shard), [...lines].sort().join('')];
    return text === '' ? this.remove(path) : this.replaceIfChanged(fixedFile(path, text));
  }

  async saveBlocks(inclusions: ReadonlyMap<string, Inclusion>): Promise<void> {
    if (inclusions.size === 0) return this.remove(BLOCKS_FILE);
    await this.saveVersion(true);
    await this.replaceIfChanged(fixedFile(BLOCKS_FILE, blocksText(inclusions)));
  }

  /** Takes consecutive headers, which replace any that the folder has of those heights. */
  async saveHeaders(run: Buffer): Promise<void> {
    await this.saveVersion(true);
    const heightAt = (bytes: Buffer, at: number): number =>
      bytes.readUInt32LE(at + HEADER_AT.height);
    for (let at = 0; at < run.length;) {
      const first = heightAt(run, at);
      const forThisFile = run.subarray(
        at,
        at + (HEADERS_PER_FILE - (first % HEADERS_PER_FILE)) * HEADER_BYTES,
      );
      const path = headerPath(first);
      const held = asBuffer(Evidence.readEvidenceFile(this.path, path));
      const offsetOf = (height: number): number => {
        let offset = 0;
        while (offset < held.length && heightAt(held, offset) < height) offset += HEADER_BYTES;
        return offset;
      };
      const [before, after] = [
        offsetOf(first),
        offsetOf(first + forThisFile.length / HEADER_BYTES),
      ];
      await this.replaceIfChanged({
        path,
        content: () => [held.subarray(0, before), forThisFile, held.subarray(after)],
      });
      at += forThisFile.length;
    }
  }

  saveMissing(lines: () => Iterable<string>): Promise<void> {
    return this.replaceIfChanged({ path: MISSING_FILE, content: lines });
  }

  private saveVersion(hasBlocks: boolean): Promise<void> {
    const header = Evidence.evidenceHeader(this.network, hasBlocks);
    return this.replaceIfChanged(jsonFile(Evidence.EVIDENCE_HEADER, () => header));
  }

  private async replaceIfChanged(file: OutputFile): Promise<void> {
    const [target, staged] = [join(this.path, file.path), this.out.staged(file.path)];
    if ((await compareFile(target, file)).state === 'same') return;
    await writeNewFile(staged, file);
    await withDiskErrors(target, async () => {
      await mkdir(dirname(target), { recursive: true });
      await move(staged, target);
    });
  }

  remove(path: string): Promise<void> {
    const target = join(this.path, path);
    return withDiskErrors(target, () => rm(target, { force: true }));
  }
}
