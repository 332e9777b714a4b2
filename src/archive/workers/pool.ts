/** Runs tasks on worker threads, or with one job on this thread, so that one job is one core. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Tinypool } from 'tinypool';
import { causeOf, RunError } from '../../findings/errors.js';
import { packageFile } from '../../io/package-files.js';
import { SharedSlots } from './shared-slots.js';
import * as tasks from './tasks.js';

type Tasks = typeof tasks;
type Input<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
type Output<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

/** Tasks that wait at each worker, so that it has work while this thread is busy parsing. */
const QUEUED_PER_WORKER = 6;

/** About what it costs to start workers. A run with less work than this is quicker without them. */
const WORTH_WORKERS_MS = 800;

export class WorkerPool {
  private started: Promise<void> | undefined;
  private workers: Tinypool | undefined;
  private workedHereMs = 0;
  private readonly limit: LimitFunction;
  private readonly slots = new SharedSlots();
  private stopped: RunError | undefined;
  private closed: Promise<void> | undefined;

  constructor(readonly jobs: number) {
    this.limit = pLimit(jobs === 1 ? 1 : jobs * QUEUED_PER_WORKER);
  }

  /** Without this call, the workers start once this thread has done enough of their work. */
  start(): void {
    if (this.jobs === 1) return;
    this.started ??= this.startWorkers().catch((error: unknown) => {
      this.stopped ??= workerError(error);
    });
  }

  private async startWorkers(): Promise<void> {
    const { Tinypool } = await import('tinypool');
    if (this.stopped) return;
    const workers = new Tinypool({
      filename: packageFile('dist/archive/workers/tasks.js').href,
      minThreads: this.jobs,
      maxThreads: this.jobs,
      concurrentTasksPerWorker: QUEUED_PER_WORKER,
      // Workers make only short-lived garbage; the default would hold 48 MB of it in each.
      resourceLimits: { maxYoungGenerationSizeMb: 8 },
    });
    // A worker that dies between tasks has none to fail, and those that wait would wait for ever.
    workers.on('error', (error: unknown) => {
      this.stopped ??= workerError(error);
      void this.close();
    });
    for (const thread of workers.threads) {
      let failed = false;
      thread.on('error', () => (failed = true));
      // The pool would wait for ever on a thread that ends without an error.
      thread.once('exit', (code: number) => {
        if (!failed && !this.closed) thread.emit('error', new Error(`it ended with code ${code}`));
      });
    }
    this.workers = workers;
  }

  /** `bytes` must fit a slot, and is copied only once there is room for the task. */
  run<Name extends keyof Tasks>(name: Name, input: Input<Name>): Promise<Output<Name>> {
    return this.limit(async (): Promise<Output<Name>> => {
      // Signals and progress get their turn between tasks.
      if (!this.workers) await nextTurn().then(() => this.started);
      if (this.stopped) throw this.stopped;
      const { workers } = this;
      if (!workers) return this.runHere(name, input);
      const send = (message: object): Promise<Output<Name>> => workers.run(message, { name });
      try {
        if (!('bytes' in input)) return await send(input);
        return await this.slots.lend(input.bytes, (bytes) => send({ ...input, bytes }));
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
    if (this.workedHereMs > WORTH_WORKERS_MS) this.start();
    return output;
  }

  async close(): Promise<void> {
    this.stopped ??= new RunError('engine', 'the run was stopped');
    // A second worker that dies meanwhile must not hide why the run stopped. The pool awaits each
    // with `events.once`, which then calls a method that the pool's own wrapper lacks.
    for (const thread of this.workers?.threads ?? []) {
      Object.assign(thread, { removeListener: () => undefined });
    }
    await (this.closed ??= this.workers?.destroy().catch(() => undefined));
  }
}

function workerError(cause: unknown): RunError {
  return new RunError('engine', `a worker thread failed: ${causeOf(cause)}`, { cause });
}
