import { runJobs } from '../core/backends/run.js';
import type { Work } from '../core/buffers/work.js';
import { divideJobs } from './pieces.js';
import type { WorkerGroup } from './worker-group.js';

/**
 * Runs a pool's calls one after another. A large call occupies every thread, so overlapping two would gain
 * nothing; and two `SharedArrayBuffer` objects can be the same memory, so it could not be proved safe.
 */
export class CallQueue {
  readonly #workers: WorkerGroup;
  /** Settles with the last unfinished call. */
  #last: Promise<unknown> | undefined;
  #closing: Promise<void> | undefined;

  constructor(workers: WorkerGroup) {
    this.#workers = workers;
  }

  get isBusy(): boolean {
    return this.#last !== undefined;
  }

  /** `prepare` runs in the call's turn, since some checks read the data. In an idle queue that is at once. */
  add<Result>(prepare: () => Work<Result>): Result | Promise<Result> {
    if (this.#closing) throw new Error('The pool is closed: make another with createPool().');
    const result = this.#last ? this.#last.then(() => this.#perform(prepare())) : this.#perform(prepare());
    if (result instanceof Promise) {
      const leave = (): void => {
        if (this.#last === turn) this.#last = undefined;
      };
      const turn: Promise<void> = result.then(leave, leave);
      this.#last = turn;
    }
    return result;
  }

  close(): Promise<void> {
    this.#closing ??= Promise.resolve(this.#last).then(() => this.#workers.endThreads());
    return this.#closing;
  }

  #perform<Result>({ jobs, backend, finish }: Work<Result>): Result | Promise<Result> {
    const { local, spread } = divideJobs(jobs);
    runJobs(local, backend);
    return spread.length === 0 ? finish() : this.#workers.run(spread, backend).then(finish);
  }
}
