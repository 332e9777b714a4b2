/** Runs tasks on worker threads. With one job it runs them on the calling thread, to use one core. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Tinypool } from 'tinypool';
import { causeOf, RunError } from '../../findings/errors.js';
import { packageFile } from '../../io/package-files.js';
import * as tasks from './tasks.js';

type Tasks = typeof tasks;
type Input<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
type Output<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

/** Tasks that wait at each worker, so that it has work while this thread is busy parsing. */
const QUEUED_PER_WORKER = 6;

/** About what it costs to start workers. A run with less work than this is quicker without them. */
const WORKER_START_COST_MS = 800;

export class WorkerPool {
  private started: Promise<void> | undefined;
  private workers: Tinypool | undefined;
  private workedHereMs = 0;
  private readonly limit: LimitFunction;
  private readonly rejectersOfSentTasks = new Set<(error: RunError) => void>();
  private stopped: RunError | undefined;
  private closed: Promise<void> | undefined;

  constructor(readonly jobs: number) {
    this.limit = pLimit(jobs === 1 ? 1 : jobs * QUEUED_PER_WORKER);
  }

  /** Without this call, the workers start once this thread has done enough of their work. */
  start(): void {
    if (this.jobs === 1) return;
    this.started ??= this.startWorkers().catch((error: unknown) => this.stop(workerError(error)));
  }

  private async startWorkers(): Promise<void> {
    const { Tinypool } = await import('tinypool');
    if (this.stopped) return;
    const workers = new Tinypool({
      filename: packageFile('dist/archive/workers/tasks.js').href,
      minThreads: this.jobs,
      maxThreads: this.jobs,
      concurrentTasksPerWorker: QUEUED_PER_WORKER,
      // With V8's default size, each worker would hold 48 MB of short-lived garbage.
      resourceLimits: { maxYoungGenerationSizeMb: 8 },
    });
    const onDeath = (cause: unknown): void => {
      this.stop(workerError(cause));
      void this.close();
    };
    workers.on('error', onDeath);
    for (const thread of workers.threads) {
      thread.on('error', onDeath);
      // Tinypool does not notice a thread that ends without an error, and would wait for ever.
      thread.once('exit', (code: number) => onDeath(new Error(`it ended with code ${code}`)));
    }
    this.workers = workers;
  }

  /** An input's `bytes` are copied only once a worker has room for the task. */
  run<Name extends keyof Tasks>(name: Name, input: Input<Name>): Promise<Output<Name>> {
    return this.limit(async (): Promise<Output<Name>> => {
      // Tasks on this thread block it, so let signal handlers and the progress bar run between them.
      if (!this.workers) await nextTurn().then(() => this.started);
      if (this.stopped) throw this.stopped;
      const { workers } = this;
      if (!workers) return this.runHere(name, input);
      try {
        return await this.unlessStopped<Output<Name>>(send(workers, name, input));
      } catch (error) {
        throw (this.stopped ??= workerError(error));
      }
    });
  }

  private async runHere<Name extends keyof Tasks>(
    name: Name,
    input: Input<Name>,
  ): Promise<Output<Name>> {
    const began = performance.now();
    const output = await (tasks[name] as (input: Input<Name>) => Promise<Output<Name>>)(input);
    this.workedHereMs += performance.now() - began;
    if (this.workedHereMs > WORKER_START_COST_MS) this.start();
    return output;
  }

  /** Tinypool never settles the tasks of a thread that has ended, so `stop` rejects them. */
  private unlessStopped<T>(task: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.rejectersOfSentTasks.add(reject);
      void task.then(resolve, reject).finally(() => this.rejectersOfSentTasks.delete(reject));
    });
  }

  /** The first reason to stop is the one that every task fails with. */
  private stop(reason: RunError): void {
    this.stopped ??= reason;
    for (const reject of this.rejectersOfSentTasks) reject(this.stopped);
  }

  async close(): Promise<void> {
    this.stop(new RunError('engine', 'the run was stopped'));
    await (this.closed ??= this.workers && endThreads(this.workers));
  }
}

function send<Result>(workers: Tinypool, name: string, input: object): Promise<Result> {
  if (!('bytes' in input)) return workers.run(input, { name });
  // `bytes` is often a small part of a journal, and sending that view would copy the whole journal.
  const bytes = new Uint8Array(input.bytes as Uint8Array);
  return workers.run({ ...input, bytes }, { name, transferList: [bytes.buffer] });
}

/** Tinypool's own `destroy()` crashes the process if a thread fails while it is being ended. */
async function endThreads(workers: Tinypool): Promise<void> {
  const ended = new Set<object>();
  // A thread that fails meanwhile is replaced, and its replacement must be ended too.
  for (let live; (live = workers.threads.filter((thread) => !ended.has(thread))).length > 0;) {
    for (const thread of live) ended.add(thread);
    await Promise.all(live.map((thread) => thread.terminate()));
  }
}

function workerError(cause: unknown): RunError {
  return new RunError('engine', `a worker thread failed: ${causeOf(cause)}`, { cause });
}
