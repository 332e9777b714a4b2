/** Runs tasks on worker threads, or with one job on this thread, so that one job is one core. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import { Tinypool } from 'tinypool';
import { causeOf, RunError } from '../../findings/errors.js';
import * as tasks from './tasks.js';

type Tasks = typeof tasks;
type Input<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
type Output<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

/** Tasks that wait at each worker, so that it has work while this thread is busy parsing. */
const QUEUED_PER_WORKER = 6;

export class WorkerPool {
  private readonly workers: Tinypool | undefined;
  private readonly limit: LimitFunction;
  private stopped: RunError | undefined;
  private closed: Promise<void> | undefined;

  constructor(readonly jobs: number) {
    this.limit = pLimit(jobs === 1 ? 1 : jobs * QUEUED_PER_WORKER);
    if (jobs === 1) return;
    this.workers = new Tinypool({
      filename: new URL('./tasks.js', import.meta.url).href,
      minThreads: jobs,
      maxThreads: jobs,
      concurrentTasksPerWorker: QUEUED_PER_WORKER,
      // Workers make only short-lived garbage; the default would hold 48 MB of it in each.
      resourceLimits: { maxYoungGenerationSizeMb: 8 },
    });
    // A worker that dies between tasks has none to fail, and those that wait would wait for ever.
    this.workers.on('error', (error: unknown) => {
      this.stopped ??= workerError(error);
      void this.close();
    });
    for (const thread of this.workers.threads) {
      let failed = false;
      thread.on('error', () => (failed = true));
      // The pool would wait for ever on a thread that ends without an error.
      thread.once('exit', (code: number) => {
        if (!failed && !this.closed) thread.emit('error', new Error(`it ended with code ${code}`));
      });
    }
  }

  /** `bytes` is copied only once there is room for the task, and the copy is moved to the worker. */
  run<Name extends keyof Tasks>(name: Name, input: Input<Name>): Promise<Output<Name>> {
    return this.limit(async (): Promise<Output<Name>> => {
      if (this.stopped) throw this.stopped;
      if (!this.workers) {
        // Signals and progress get their turn between tasks.
        await nextTurn();
        return (tasks[name] as (input: Input<Name>) => Output<Name>)(input);
      }
      const bytes = 'bytes' in input ? new Uint8Array(input.bytes) : undefined;
      try {
        const transferList = bytes ? [bytes.buffer] : [];
        return (await this.workers.run(
          { ...input, bytes },
          { name, transferList },
        )) as Output<Name>;
      } catch (error) {
        throw (this.stopped ??= workerError(error));
      }
    });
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
