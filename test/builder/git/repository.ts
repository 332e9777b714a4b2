/**
 * A linear git history made in memory. An anchor needs the ids of the commits before it, which
 * would otherwise cost a git process per commit.
 */
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ObjectStore } from './object-store.js';
import { writePack } from './pack.js';
import { Tree } from './tree.js';

/** New content by path; `null` removes the file. */
export type Changes = Record<string, Buffer | string | null>;

export interface Commit {
  id: string;
  subject: string;
  authorTime: number;
}

export const COMMITTER = 'Politeia <noreply@decred.org>';

/** Runs git apart from the user's configuration and from any repository that a hook points at. */
export function git(folder: string, ...args: string[]): string {
  return gitWithInput(folder, args);
}

export function gitWithInput(folder: string, args: string[], input?: Buffer): string {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_'));
  return execFileSync('git', ['-C', folder, ...args], {
    encoding: 'utf8',
    maxBuffer: Infinity,
    input,
    stdio: [input ? 'pipe' : 'ignore', 'pipe', 'pipe'],
    env: {
      ...Object.fromEntries(inherited),
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_CONFIG_GLOBAL: '/dev/null',
    },
  });
}

export function writeFiles(folder: string, files: Iterable<[string, Buffer | string]>): void {
  for (const [path, content] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

export class Repository {
  /** Oldest first. */
  readonly commits: Commit[] = [];
  /** The files of the last commit. */
  readonly files = new Map<string, Buffer>();
  /** Spares hashing a buffer again, and lets a caller hash large ones on other threads. */
  readonly blobIds = new WeakMap<Buffer, string>();
  private readonly store = new ObjectStore();
  private readonly root = new Tree();

  get head(): string {
    const last = this.commits.at(-1);
    if (!last) throw new Error('the repository has no commit');
    return last.id;
  }

  commit(message: string, changes: Changes, time: number, authorTime = time): Commit {
    for (const [path, content] of Object.entries(changes)) this.stage(path, content);
    const lines = [
      `tree ${this.root.save(this.store)}`,
      ...(this.commits.length > 0 ? [`parent ${this.head}`] : []),
      `author ${COMMITTER} ${authorTime} +0000`,
      `committer ${COMMITTER} ${time} +0000`,
      '',
      `${message}\n`,
    ];
    const id = this.store.add('commit', Buffer.from(lines.join('\n')));
    const commit = { id, subject: message.replace(/\n.*/s, ''), authorTime };
    this.commits.push(commit);
    return commit;
  }

  private stage(path: string, content: Buffer | string | null): void {
    if (content === null) {
      this.files.delete(path);
      return this.root.set(path, null);
    }
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    const id = this.store.add('blob', bytes, path, this.blobIds.get(bytes));
    this.blobIds.set(bytes, id);
    this.files.set(path, bytes);
    this.root.set(path, id);
  }

  /** Makes `folder` a clone: one pack, and a work tree that git itself checks out. */
  write(folder: string): void {
    mkdirSync(folder, { recursive: true });
    git(
      folder,
      'init',
      '--quiet',
      '--template=',
      '--initial-branch=master',
      '--object-format=sha1',
    );
    writePack(join(folder, '.git', 'objects', 'pack'), this.store.inPackOrder());
    git(folder, 'reset', '--quiet', '--hard', this.head);
  }
}
