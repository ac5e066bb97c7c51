import type { Job } from '../core/backends/job.js';
import type { Backend } from '../core/backends/run.js';
import { loadDefaults } from './defaults.js';
import { DroppedMemory } from './dropped-memory.js';
import { packJobs } from './messages.js';
import { runShare, type Share, usefulThreads } from './pieces.js';
import { type PoolWorker, Thread } from './thread.js';

/** A pool's threads: started when needed, and replaced when they die. It runs one call at a time. */
export class WorkerGroup {
  readonly #workers: number | undefined;
  readonly #createWorker: (() => PoolWorker) | undefined;
  #threads: Thread[] = [];
  /** Workers that failed to start are not retried, which would delay every call. */
  #failedStarts = 0;
  #isRunning = false;
  #dropped = this.#watchMemory();
  #ended: Promise<unknown> | undefined;

  constructor(workers: number | undefined, createWorker: (() => PoolWorker) | undefined) {
    this.#workers = workers;
    this.#createWorker = createWorker;
  }

  async run(jobs: readonly Job[], backend: Backend): Promise<void> {
    this.#isRunning = true;
    try {
      const threads = await this.#readyThreads(usefulThreads(jobs));
      if (threads.length > 0) for (const { view } of jobs) this.#dropped.watch(view.buffer);
      await spread(jobs, backend, threads);
    } finally {
      this.#isRunning = false;
      this.#releaseMemory();
    }
  }

  /** Ends every thread. A later call starts new ones. */
  async endThreads(): Promise<void> {
    const ends = this.#threads.splice(0).map((thread) => thread.end());
    this.#dropped = this.#watchMemory();
    this.#ended = Promise.all([this.#ended, ...ends]).then(() => {});
    await this.#ended;
  }

  /** Up to `wanted` threads that are ready for a request. */
  async #readyThreads(wanted: number): Promise<Thread[]> {
    this.#failedStarts += this.#threads.filter(({ state }) => state === 'unstartable').length;
    this.#threads = this.#threads.filter(({ state }) => state === 'starting' || state === 'ready');
    if (this.#threads.length < wanted) await this.#startUpTo(wanted);
    await Promise.all(this.#threads.map(({ started }) => started));
    return this.#threads.filter(({ state }) => state === 'ready').slice(0, wanted);
  }

  async #startUpTo(wanted: number): Promise<void> {
    const defaults = await loadDefaults();
    const maxThreads = this.#workers ?? defaults.workers;
    const createWorker = this.#createWorker ?? defaults.createWorker;
    for (let index = this.#threads.length; index < wanted && this.#hasRoom(maxThreads); index++) {
      try {
        this.#threads.push(new Thread(createWorker()));
      } catch {
        this.#failedStarts++;
      }
    }
  }

  #hasRoom(maxThreads: number): boolean {
    return this.#threads.length + this.#failedStarts < maxThreads;
  }

  #watchMemory(): DroppedMemory {
    return new DroppedMemory(() => this.#releaseMemory());
  }

  #releaseMemory(): void {
    if (!this.#isRunning && this.#dropped.isExcessive) void this.endThreads();
  }
}

/** The calling thread takes the share of a worker that declines, or the only share if there is no worker. */
async function spread(jobs: readonly Job[], backend: Backend, threads: readonly Thread[]): Promise<void> {
  const nextPiece = new Int32Array(new SharedArrayBuffer(4)).fill(Math.max(threads.length, 1));
  const share = (firstPiece: number): Share => ({ backend, firstPiece, nextPiece });
  if (threads.length === 0) return runShare(jobs, share(0));
  const posted = packJobs(jobs, backend);
  const replies = await Promise.all(
    threads.map((thread, index) => thread.send({ ...share(index), jobs: posted })),
  );
  replies.forEach((reply, index) => {
    if (reply.kind === 'declined') runShare(jobs, share(index));
    if (reply.kind !== 'failed') return;
    throw new Error(
      'A worker died during the call, so the data may be partly converted: load it again before you retry.',
      { cause: reply.error },
    );
  });
}
