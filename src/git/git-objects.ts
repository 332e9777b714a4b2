/**
 * An archive's objects, read by a git that sees nothing else of it. git runs in an empty repository
 * of ours that borrows the object folder, so the archive's configuration, hooks, remotes, grafts
 * and replace refs are not there to be run, fetched from or believed.
 */
import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { createReadStream, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { causeOf, RunError } from '../findings/errors.js';
import { LIMITS } from '../findings/limits.js';
import { CatFile } from './cat-file.js';
import { outputOf, startGit, WITHOUT_CACHES } from './program.js';
import type { HistorySource } from './read-timeline.js';
import type { Unavailable } from './store.js';

const SETTINGS = [
  ...WITHOUT_CACHES,
  // git would otherwise keep much of a large pack in memory.
  'core.deltaBaseCacheLimit=32m',
  'core.packedGitWindowSize=8m',
  'core.packedGitLimit=64m',
].flatMap((setting) => ['-c', setting]);

/** Limits the queue of requests, because `shift` is slow on a long array. */
const IDS_PER_PROCESS = 10_000;

/** One exit listener closes every open instance, since Node warns of more than ten listeners. */
const unclosed = new Set<GitObjects>();
const closeAll = (): void => unclosed.forEach((objects) => objects.close());

export class GitObjects implements HistorySource {
  private readonly folder = makeScratchRepository();
  private readonly contents = new CatFile(() => this.git('cat-file', '--batch'), true);
  private readonly sizes = new CatFile(() => this.git('cat-file', '--batch-check'), false);
  private bulk: CatFile | undefined;

  private indexer: ChildProcessWithoutNullStreams | undefined;

  /** With no folder to borrow, it holds only what `addPack` gives it. */
  constructor(private readonly objectFolder?: string) {
    if (unclosed.size === 0) process.once('exit', closeAll);
    unclosed.add(this);
  }

  /** Copies the pack that starts at `offset` in a file. Throws git's complaint if it is damaged. */
  async addPack(path: string, offset: number): Promise<void> {
    const child = (this.indexer = this.git('index-pack', '--stdin'));
    // A broken pipe is ignored, since git's own complaint is thrown below.
    const fed = pipeline(createReadStream(path, { start: offset }), child.stdin).catch(
      () => undefined,
    );
    await Promise.all([outputOf(child), fed]);
  }

  async read(id: string, maxBytes: number): Promise<Uint8Array | Unavailable> {
    const reply = await this.contents.request(id, maxBytes);
    return typeof reply === 'string' ? reply : reply.content;
  }

  async sizeOf(id: string): Promise<number | Unavailable> {
    const reply = await this.sizes.request(id);
    return typeof reply === 'string' ? reply : reply.size;
  }

  async readEach(
    ids: readonly string[],
    maxBytes: number,
    take: (bytes: Uint8Array | Unavailable, index: number) => void,
  ): Promise<void> {
    for (let index = 0; index < ids.length;) {
      this.bulk = new CatFile(() => this.git('cat-file', '--batch', '--buffer'), true);
      await this.bulk.requestAll(ids.slice(index, index + IDS_PER_PROCESS), maxBytes, (reply) =>
        take(typeof reply === 'string' ? reply : reply.content, index++),
      );
      this.bulk.close();
    }
  }

  async likelyAncestors(head: string): Promise<string[]> {
    const child = this.git('rev-list', '--first-parent', `--max-count=${LIMITS.commits}`, head);
    child.on('error', () => undefined);
    child.stderr.resume();
    const impatience = setTimeout(() => child.kill(), LIMITS.gitSilenceSeconds * 1000);
    const listed = await text(child.stdout).finally(() => clearTimeout(impatience));
    return listed.match(/^[0-9a-f]{40}$/gm) ?? [];
  }

  readonly close = (): void => {
    unclosed.delete(this);
    if (unclosed.size === 0) process.off('exit', closeAll);
    this.contents.close();
    this.sizes.close();
    this.bulk?.close();
    this.indexer?.kill();
    removeScratchRepository(this.folder);
  };

  private git(...args: string[]): ChildProcessWithoutNullStreams {
    const inherited = Object.entries(process.env).filter(([name]) => !/^GIT_/i.test(name));
    const env = {
      ...Object.fromEntries(inherited),
      GIT_DIR: this.folder,
      GIT_OBJECT_DIRECTORY: this.objectFolder ?? join(this.folder, 'objects'),
    };
    return startGit([...SETTINGS, ...args], env);
  }
}

function makeScratchRepository(): string {
  try {
    const folder = mkdtempSync(join(resolve(tmpdir()), 'politeia-archive-'));
    mkdirSync(join(folder, 'refs'));
    mkdirSync(join(folder, 'objects'));
    writeFileSync(join(folder, 'HEAD'), 'ref: refs/heads/none\n');
    return folder;
  } catch (error) {
    const message = `git needs a temporary folder, and none can be made in ${tmpdir()}`;
    throw new RunError('output', `${message}: ${causeOf(error)}; set TMPDIR`, { cause: error });
  }
}

const stubborn = new Set<string>();

/** Never throws. Windows refuses while git still holds a file, so removal is retried at exit. */
function removeScratchRepository(folder: string): void {
  if (tryToRemove(folder)) return;
  if (stubborn.size === 0) process.once('exit', () => stubborn.forEach(tryToRemove));
  stubborn.add(folder);
}

function tryToRemove(folder: string): boolean {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    return true;
  } catch {
    return false;
  }
}
