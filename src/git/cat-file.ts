/**
 * One `git cat-file`, with many requests in flight. See "Batch output" in
 * https://git-scm.com/docs/git-cat-file
 */
import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Socket } from 'node:net';
import { RunError } from '../findings/errors.js';
import { LIMITS } from '../findings/limits.js';
import type { Unavailable } from './store.js';

type Reply = { size: number; content: Buffer } | Unavailable;

interface Request {
  id: string;
  maxBytes: number;
  resolve(reply: Reply): void;
  reject(error: Error): void;
}

/** git dies on some damaged objects. Past this many deaths, all the rest count as damaged. */
const MAX_RESTARTS = 50;
const LF = 0x0a;
const NOTHING = Buffer.alloc(0);

export class CatFile {
  private child: ChildProcessWithoutNullStreams | undefined;
  private waiting: Request[] = [];
  private unsent = '';
  private restarts = 0;
  private closed = false;
  private lastRequestMade = false;
  private header = '';
  private watchdog: NodeJS.Timeout | undefined;
  private silentSeconds = 0;
  /** The object being received, with room for the newline behind it. */
  private body: { bytes: Buffer; filled: number } | undefined;

  constructor(
    private readonly start: () => ChildProcessWithoutNullStreams,
    private readonly withContent: boolean,
  ) {}

  request(id: string, maxBytes = Infinity): Promise<Reply> {
    if (this.closed) return Promise.reject(new RunError('input', 'the archive is closed'));
    if (this.restarts > MAX_RESTARTS) return Promise.resolve('corrupt');
    return new Promise((resolve, reject) => {
      this.waiting.push({ id, maxBytes, resolve, reject });
      // One write for all the requests of this turn.
      if (this.unsent === '') queueMicrotask(() => this.send());
      this.unsent += `${id}\n`;
    });
  }

  /**
   * Sends all the requests and ends git's input, since `cat-file --buffer` holds replies back until
   * then. `take` gets each reply as it comes, in order, so that none has to be kept.
   */
  requestAll(
    ids: readonly string[],
    maxBytes: number,
    take: (reply: Reply) => void,
  ): Promise<void> {
    return new Promise((finish, reject) => {
      const resolve = (reply: Reply): void => {
        try {
          take(reply);
          if (this.waiting.length === 0) finish();
        } catch (error) {
          reject(error instanceof Error ? error : new Error(String(error)));
          this.close();
        }
      };
      if (ids.length === 0) finish();
      this.lastRequestMade = true;
      this.waiting = ids.map((id) => ({ id, maxBytes, resolve, reject }));
      this.sendAgain();
    });
  }

  close(): void {
    this.closed = true;
    this.abort('the archive is closed');
  }

  private send(): void {
    if (this.unsent === '') return;
    const { stdin } = (this.child ??= this.spawn());
    this.keepProcessAlive(true);
    stdin.write(this.unsent);
    if (this.lastRequestMade) stdin.end();
    this.unsent = '';
  }

  private sendAgain(): void {
    this.unsent = this.waiting.map(({ id }) => `${id}\n`).join('');
    this.send();
  }

  private spawn(): ChildProcessWithoutNullStreams {
    const child = this.start();
    const ifCurrent = (act: () => void): void => {
      if (this.child === child) act();
    };
    child.stdout.on('data', (chunk: Buffer) =>
      ifCurrent(() => {
        this.receive(chunk);
        if (this.waiting.length === 0) this.keepProcessAlive(false);
      }),
    );
    child.stderr.resume();
    this.silentSeconds = 0;
    this.watchdog = setInterval(() => this.countSilence(), 1000).unref();
    // A broken pipe is followed by 'close'.
    child.stdin.on('error', () => undefined);
    child.on('error', ({ message }) => ifCurrent(() => this.abort(`git failed: ${message}`)));
    child.on('close', (_, signal) =>
      // A git that was killed says nothing about the archive.
      ifCurrent(() => (signal ? this.abort(`git was stopped by ${signal}`) : this.skipDamaged())),
    );
    return child;
  }

  /** Only a git that owes a reply holds Node open, so a script that never closes it still ends. */
  private keepProcessAlive(isNeeded: boolean): void {
    const { child } = this;
    if (!child) return;
    for (const handle of [child, child.stdout as Socket, child.stderr as Socket]) {
      if (isNeeded) handle.ref();
      else handle.unref();
    }
  }

  /** Counts timer ticks, not clock time, so that git is not blamed if Node is busy or suspended. */
  private countSilence(): void {
    if (this.waiting.length === 0 || ++this.silentSeconds < LIMITS.gitSilenceSeconds) return;
    this.abort(`git gave no answer for ${this.silentSeconds} seconds; clone the archive again`);
  }

  private receive(chunk: Buffer): void {
    this.silentSeconds = 0;
    for (let at = 0; at < chunk.length;) {
      if (this.body) {
        const { bytes } = this.body;
        const copied = chunk.copy(bytes, this.body.filled, at);
        at += copied;
        if ((this.body.filled += copied) < bytes.length) return;
        this.body = undefined;
        this.waiting.shift()?.resolve({ size: bytes.length - 1, content: bytes.subarray(0, -1) });
        continue;
      }
      const end = chunk.indexOf(LF, at);
      this.header += chunk.toString('latin1', at, end < 0 ? chunk.length : end);
      if (end < 0) return;
      at = end + 1;
      if (!this.takeHeader()) return this.skipDamaged();
    }
  }

  /** False when the reply cannot be used, or does not answer the request. */
  private takeHeader(): boolean {
    const [id, type, digits] = this.header.split(' ');
    this.header = '';
    if (id !== this.waiting[0]?.id) return false;
    const size = Number(digits);
    if (type === 'missing') this.waiting.shift()?.resolve('missing');
    else if (!Number.isSafeInteger(size)) return false;
    else if (!this.withContent) this.waiting.shift()?.resolve({ size, content: NOTHING });
    else if (size > (this.waiting[0]?.maxBytes ?? 0)) return false;
    else this.body = { bytes: Buffer.allocUnsafe(size + 1), filled: 0 };
    return true;
  }

  private skipDamaged(): void {
    this.stop();
    const lost = ++this.restarts > MAX_RESTARTS ? this.waiting.length : 1;
    for (let i = 0; i < lost; i++) this.waiting.shift()?.resolve('corrupt');
    this.sendAgain();
  }

  private abort(cause: string): void {
    this.stop();
    for (const request of this.waiting.splice(0)) request.reject(new RunError('input', cause));
  }

  private stop(): void {
    clearInterval(this.watchdog);
    // Windows cannot remove the scratch repository until git has ended, so Node must wait for that.
    this.keepProcessAlive(true);
    // An idle git ends with its input. On Windows, a kill reaches only the launcher in front of it.
    this.child?.stdin.destroy();
    if (this.waiting.length > 0) {
      this.child?.stdout.destroy();
      this.child?.kill();
    }
    this.child = this.body = undefined;
    this.header = this.unsent = '';
  }
}
