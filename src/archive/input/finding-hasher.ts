/**
 * Hashes the bytes that a finding is about, for its fingerprint in a baseline. The hash covers all
 * that could be altered without changing the finding, and nothing that an archive gains as it grows.
 */
import { sha256Hex } from '../../crypto/hash.js';
import type { Finding } from '../../findings/finding.js';
import { Ledger } from '../../findings/ledger.js';
import { findAnchorCommits } from '../../git/anchors.js';
import { textToName } from '../../git/objects.js';
import type { State } from '../../git/timeline.js';
import { parseAuditTrail } from '../../legacy/anchor-files.js';
import { linesOf } from '../../legacy/journal.js';
import { ANCHORS_FOLDER, AUDIT_TRAIL, journalAt, roleOf, TOKEN } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { archiveFile } from '../../legacy/repair.js';
import { copyForRecord, type ArchiveCopy } from './archive-copy.js';
import { readFolder, type Folder } from './read-folder.js';
import { Repairs } from './repairs.js';

const isJournal = (path: string): boolean => journalAt(path) !== undefined;
const identify = (files: readonly ArchiveFile[]): string[][] =>
  files.map(({ path, blobId }) => [path, blobId]);
const idsOf = (states: readonly State[] = []): unknown[] => states.map(({ entry }) => entry?.id);

/** Reads each proposal's folder only once, provided that findings come in the order of a report. */
export class FindingHasher {
  private readonly folders = new Map<string, Folder>();
  private readonly lines = new WeakMap<ArchiveFile, Uint32Array>();
  private witnesses: Map<string, unknown[]> | undefined;

  constructor(private readonly copy: ArchiveCopy) {}

  async hashBytesOf(finding: Finding): Promise<string | undefined> {
    const hasNoBytes = finding.code.startsWith('copy.') || finding.foundAtMigration;
    const parts = hasNoBytes ? undefined : await this.partsOf(finding);
    return parts && sha256Hex(JSON.stringify(parts));
  }

  private async partsOf(finding: Finding): Promise<unknown[] | undefined> {
    const { code, token, path, line, count, values } = finding;
    if (count !== undefined) return this.everythingIn(token ? [token] : this.sharedNames());
    if (code.startsWith('anchor.')) {
      const root = String(values?.anchor ?? /[0-9a-f]{64}/.exec(path ?? '')?.[0]);
      // Without the anchor's commit, only HEAD tells one rewritten history from another.
      const head = code === 'anchor.commitMissing' && this.copy.history?.timeline.head.id;
      return [await this.witnessesOf(root), head];
    }
    if (path === undefined) return undefined;

    const [name = '', version] = path.split('/');
    const folder = await this.read(token && roleOf(path).kind === 'liveJournal' ? token : name);
    const file = folder.files.find((found) => found.path === path);
    const states = folder.history?.files.get(path);
    if (code === 'journal.diverged') return [file?.blobId, startOfNewestCopy(folder, file)];
    // The finding's value is the last commit that rewrote the journal, so a further rewrite changes
    // it. That is not so for a journal that was ever deleted: its value is the deletion.
    if (code === 'history.journalRewritten' && states?.every(({ entry }) => entry)) return [];
    if (code.startsWith('history.')) {
      return [file?.blobId, idsOf(states), version ?? this.pastOf(name)];
    }
    if (file && line !== undefined && (isJournal(path) || path === AUDIT_TRAIL)) {
      return [this.lineOf(file, line)];
    }
    if (!TOKEN.test(name) || isJournal(path)) return [file?.blobId];
    // A version's files are checked against each other, so altering any of them can change the fault.
    const within = version === undefined ? `${name}/` : `${name}/${version}/`;
    const peers = folder.files.filter((f) => f.path.startsWith(within) && !isJournal(f.path));
    return [file?.blobId, identify(peers)];
  }

  private sharedNames(): string[] {
    return [...this.copy.topLevel.keys(), ANCHORS_FOLDER, AUDIT_TRAIL].filter(
      (name) => name === ANCHORS_FOLDER || name === AUDIT_TRAIL || this.isCommittedFile(name),
    );
  }

  private isCommittedFile(name: string): boolean {
    return !TOKEN.test(name) && this.pastOf(name).length > 0;
  }

  private async everythingIn(names: readonly string[]): Promise<unknown[]> {
    const parts = [];
    for (const name of [...new Set(names)].sort()) {
      parts.push(identify((await this.read(name)).files), this.pastOf(name));
    }
    return parts;
  }

  private pastOf(name: string): unknown[] {
    return idsOf(copyForRecord(this.copy, name).history?.timeline.statesOf(textToName(name)));
  }

  private lineOf(file: ArchiveFile, line: number): string {
    let bounds = this.lines.get(file);
    if (!bounds) {
      let last = 0;
      for (const { number } of linesOf(file.bytes)) last = number;
      this.lines.set(file, (bounds = new Uint32Array(2 * last + 2)));
      for (const { number, start, end } of linesOf(file.bytes))
        bounds.set([start, end], 2 * number);
    }
    return sha256Hex(file.bytes.subarray(bounds[2 * line], bounds[2 * line + 1]));
  }

  /** All that the trail, the commits and the proof file say of one anchor. */
  private async witnessesOf(root: string): Promise<unknown[] | undefined> {
    if (!this.witnesses) {
      const byRoot = new Map<string, unknown[]>();
      const add = (key: string, said: unknown): unknown =>
        byRoot.get(key)?.push(said) ?? byRoot.set(key, [said]);
      const [trail] = (await this.read(AUDIT_TRAIL)).files;
      for (const record of trail ? parseAuditTrail(trail.bytes, () => undefined) : []) {
        add(record.root, [record.time, record.lines]);
      }
      const commits = this.copy.history?.timeline.commits ?? [];
      for (const found of findAnchorCommits(commits)) add(found.root, commits[found.commit]?.id);
      for (const { path, blobId } of (await this.read(ANCHORS_FOLDER)).files) {
        add(path.slice(ANCHORS_FOLDER.length + 1), blobId);
      }
      this.witnesses = byRoot;
    }
    return this.witnesses.get(root);
  }

  private async read(name: string): Promise<Folder> {
    let folder = this.folders.get(name);
    if (folder) return folder;
    // Only one proposal's files are kept, to bound the memory.
    for (const held of this.folders.keys()) if (TOKEN.test(held)) this.folders.delete(held);
    const request = { ledger: new Ledger(), repairs: new Repairs(), headOnly: !TOKEN.test(name) };
    const copy = copyForRecord(this.copy, name);
    folder = await readFolder(copy, name, request);
    const live = TOKEN.test(name)
      ? copy.liveRecord?.(name, { ...request, files: folder.files })
      : undefined;
    for (const { path, bytes } of live?.journals ?? []) {
      const file = archiveFile(path, bytes);
      // A live journal that only repeats git's copy must not change a fingerprint.
      const isNew = bytes.length > 0 && !folder.files.some(({ blobId }) => blobId === file.blobId);
      if (isNew) folder.files.push(file);
    }
    this.folders.set(name, folder);
    return folder;
  }
}

/** As much of the newest copy of a journal as the older `copy` should have repeated. */
function startOfNewestCopy({ files }: Folder, copy: ArchiveFile | undefined): string | undefined {
  const versionOf = ({ path }: ArchiveFile): number => Number(path.split('/')[1]);
  const inVersion = ({ path }: ArchiveFile): string => path.split('/').slice(2).join('/');
  const copies = files.filter((file) => copy && inVersion(file) === inVersion(copy));
  const newest = copies.sort((a, b) => versionOf(a) - versionOf(b)).at(-1);
  return newest && sha256Hex(newest.bytes.subarray(0, copy?.bytes.length));
}
