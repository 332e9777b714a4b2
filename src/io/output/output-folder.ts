/**
 * A folder that one command fills. Each top-level entry is staged and then renamed into place, so
 * whatever stops the run, an entry is whole or absent.
 */
import { existsSync, lstatSync } from 'node:fs';
import { chmod, mkdir, readdir, rm, rmdir } from 'node:fs/promises';
import { join, normalize } from 'node:path';
import pLimit from 'p-limit';
import { FalseStart, RunError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import type { OutputFile } from '../output-file.js';
import { discard, move } from './busy-files.js';
import { compareFile, withDiskErrors, writeNewFile } from './files.js';
import { isLockFile, lockFolder } from './lock.js';
import { ancestry, isInside, isPlaceholder, listFiles, refuseInside } from './paths.js';

export interface OutputKind {
  /** The command, such as "migrate". */
  name: string;
  /** Whether a finished run of this command made the folder. */
  isFinishedOutput(folder: string): boolean;
  /** Whether the command writes a top-level entry of this name. Others are never touched. */
  ownsEntry(name: string): boolean;
  /** Whether the command writes this path. An entry that holds any other path is never replaced. */
  ownsFile(path: string): boolean;
  /** The file that says the folder is complete. It is removed before anything else changes. */
  seal?: string;
}

export const WORK_FOLDER_PREFIX = '.politeia-archive-';
/** Flushing a file waits on the disk, so several are written at once. */
const FILES_AT_ONCE = 4;

export class OutputFolder {
  /** The run's working folder. It outlives a failed run, and so marks the output folder as ours. */
  readonly work: string;
  private readonly staging: string;
  private release = (): void => undefined;
  private resumable = false;
  private changes = 0;
  private isPrivate = false;

  private constructor(
    readonly path: string,
    private readonly kind: OutputKind,
  ) {
    this.work = join(path, WORK_FOLDER_PREFIX + kind.name);
    this.staging = join(this.work, 'staging');
  }

  /** Refuses a folder that is someone else's, in use, or inside the one that is being read. */
  static async use<T>(
    path: string,
    inputRoot: string,
    kind: OutputKind,
    fill: (folder: OutputFolder) => Promise<T>,
  ): Promise<T> {
    if (path === '') throw new RunError('usage', 'the output folder has an empty name');
    refuseInside(inputRoot, path);
    if (isInside(inputRoot, path)) {
      throw new RunError(
        'output',
        `${path} holds the input; name a folder of its own for the output`,
      );
    }
    const folder = new OutputFolder(normalize(path), kind);
    const made = ancestry(path).filter((step) => !existsSync(step));
    await withDiskErrors(path, () => folder.open());
    const hadWork = folder.resumable;
    try {
      const result = await fill(folder);
      if (folder.isPrivate) await withDiskErrors(path, () => folder.restrictEntries());
      await folder.close(false);
      return result;
    } catch (error) {
      const isMistake = error instanceof FalseStart;
      await folder.close(isMistake ? hadWork : folder.resumable);
      for (const step of isMistake ? made : []) await rmdir(step).catch(() => undefined);
      throw error;
    }
  }

  /** The folder's top-level entries that this command owns. */
  async entries(): Promise<string[]> {
    return (await readdir(this.path)).filter((name) => this.kind.ownsEntry(name)).sort();
  }

  /** Replaces the entry `name`, at or under which all the files lie. Gives their SHA-256 by path. */
  async write(name: string, files: readonly OutputFile[]): Promise<Map<string, string>> {
    const hashes = await this.stage(files);
    await this.publish(name);
    return hashes;
  }

  /** Writes the files where `publish` will find them. Gives their SHA-256 by path. */
  async stage(files: readonly OutputFile[]): Promise<Map<string, string>> {
    const limit = pLimit(FILES_AT_ONCE);
    const results = await Promise.allSettled(
      files.map((file) =>
        limit(async () => [file.path, await writeNewFile(this.staged(file.path), file)] as const),
      ),
    );
    const hashes = new Map<string, string>();
    for (const result of results) {
      if (result.status === 'rejected') throw result.reason;
      hashes.set(...result.value);
    }
    return hashes;
  }

  /** The files' SHA-256 by path, if the entry already holds exactly these files; otherwise undefined. */
  async holds(
    name: string,
    files: readonly OutputFile[],
  ): Promise<Map<string, string> | undefined> {
    const stats = lstatSync(join(this.path, name), { throwIfNoEntry: false });
    const found = stats?.isDirectory() ? (await listFiles(this.path, name)).length : stats ? 1 : 0;
    if (found !== files.length) return undefined;
    const hashes = new Map<string, string>();
    for (const file of files) {
      const { state, hash } = await compareFile(join(this.path, file.path), file);
      if (state !== 'same') return undefined;
      hashes.set(file.path, hash);
    }
    return hashes;
  }

  /** Where to make a file by other means than `write`, before `publish`. */
  staged(path: string): string {
    return join(this.staging, path);
  }

  publish(name: string): Promise<void> {
    return this.change(name, () => move(this.staged(name), join(this.path, name)));
  }

  remove(name: string): Promise<void> {
    return this.change(name, () => Promise.resolve());
  }

  /** Shuts others out of the folder at once, and of each file in it when the run has written them. */
  keepPrivate(): Promise<void> {
    this.isPrivate = true;
    return withDiskErrors(this.path, () => chmod(this.path, 0o700));
  }

  /** The folder's own mode would not protect an entry that is copied or moved out of it. */
  private async restrictEntries(): Promise<void> {
    const restrict = async (path: string): Promise<void> => {
      const stats = lstatSync(path);
      if (!stats.isSymbolicLink()) await chmod(path, stats.mode & 0o700);
      for (const name of stats.isDirectory() ? await readdir(path) : [])
        await restrict(join(path, name));
    };
    for (const name of await this.entries()) await restrict(join(this.path, name));
  }

  /** Keep the work folder if the run fails, because it holds something for the next run. */
  keepWork(): void {
    this.resumable = true;
  }

  private change(name: string, putNew: () => Promise<void>): Promise<void> {
    const target = join(this.path, name);
    return withDiskErrors(target, async () => {
      this.keepWork();
      if (this.kind.seal) await rm(join(this.path, this.kind.seal), { force: true });
      // The old entry is moved aside first, so that a crash cannot leave it half deleted.
      const old = join(this.staging, `.old-${this.changes++}`);
      const replaces = lstatSync(target, { throwIfNoEntry: false }) !== undefined;
      if (replaces) await move(target, old);
      await putNew().catch(async (error: unknown) => {
        if (replaces) await move(old, target);
        throw error;
      });
      await discard(old);
    });
  }

  private async open(): Promise<void> {
    const existing = lstatSync(this.work, { throwIfNoEntry: false });
    if (existing && !existing.isDirectory())
      throw this.notOurFolder(WORK_FOLDER_PREFIX + this.kind.name);
    const ours = existing !== undefined || this.kind.isFinishedOutput(this.path);
    const names = existsSync(this.path) ? await readdir(this.path) : [];
    const otherEntry = names.sort().find((name) => !isPlaceholder(name));
    // A run that began a moment ago may have made the work folder since we looked.
    if (!ours && otherEntry !== undefined && !existsSync(this.work))
      throw this.notOurFolder(otherEntry);

    this.release = await lockFolder(this.work, this.path);
    this.resumable = existing !== undefined;
    try {
      for (const name of await this.entries()) {
        const isFolder = lstatSync(join(this.path, name)).isDirectory();
        const paths = isFolder ? await listFiles(this.path, name) : [name];
        const other = paths.find((path) => !this.kind.ownsFile(path));
        if (other !== undefined) throw this.notOurFolder(other);
      }
      await rm(this.staging, { recursive: true, force: true });
      await mkdir(this.staging);
    } catch (error) {
      await this.close(this.resumable);
      throw error;
    }
  }

  private notOurFolder(path: string): RunError {
    const cause = `${this.path} holds ${quote(path)}, which ${this.kind.name} did not write`;
    return new RunError('output', `${cause}; name an empty or new folder`);
  }

  /** Closing never throws, because a failed clean-up must not hide the run's own result or error. */
  private async close(keep: boolean): Promise<void> {
    for (const name of keep ? ['staging'] : await readdir(this.work).catch(() => [])) {
      if (!isLockFile(name)) await discard(join(this.work, name));
    }
    this.release();
    // The work folder stays if another run has put its lock there meanwhile.
    if (!keep) await rmdir(this.work).catch(() => undefined);
  }
}
