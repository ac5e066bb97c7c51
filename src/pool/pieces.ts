// How jobs are divided between threads.
import { byteLengthOf, type Job } from '../core/backends/job.js';
import { type Backend, runJob } from '../core/backends/run.js';
import { isEmpty } from '../core/plans/plan.js';

/** Less than this is converted before another thread has woken up. */
const BYTES_PER_THREAD = 1 << 20;
/** Less than this is converted before it has been described to another thread. */
const LEAST_SPREAD_JOB_BYTES = 1 << 16;
/** Small enough that threads of unequal speed finish together. */
const PIECE_BYTES = 1 << 18;
/** A multiple of this many records fills whole cache lines, and whole blocks of the kernel. */
const RECORDS_PER_GROUP = 64;

/** One thread's part of a call: it converts `firstPiece`, and then claims more from `nextPiece`. */
export interface Share {
  readonly backend: Backend;
  readonly firstPiece: number;
  /** An atomic counter in shared memory. */
  readonly nextPiece: Int32Array;
}

/** The jobs that are worth spreading over threads, and those for the calling thread. */
export function divideJobs(jobs: readonly Job[]): { local: readonly Job[]; spread: readonly Job[] } {
  const spread = jobs.filter(isSpreadable);
  if (totalBytes(spread) < BYTES_PER_THREAD) return { local: jobs, spread: [] };
  return { local: jobs.filter((job) => !isSpreadable(job)), spread };
}

export function usefulThreads(jobs: readonly Job[]): number {
  return Math.ceil(totalBytes(jobs) / BYTES_PER_THREAD);
}

/** Pieces are whole records, and a backend writes nothing outside its records, so threads never collide. */
export function runShare(jobs: readonly Job[], { backend, firstPiece, nextPiece }: Share): void {
  let piece = 0;
  let claimed = firstPiece;
  for (const { plan, view, byteOffset, count } of jobs) {
    const records = Math.ceil(PIECE_BYTES / plan.stride / RECORDS_PER_GROUP) * RECORDS_PER_GROUP;
    for (let done = 0; done < count; done += records, piece++) {
      if (piece !== claimed) continue;
      const start = byteOffset + done * plan.stride;
      runJob({ plan, view, byteOffset: start, count: Math.min(records, count - done) }, backend);
      claimed = Atomics.add(nextPiece, 0, 1);
    }
  }
}

function isSpreadable({ plan, view, count, transfer }: Job): boolean {
  return (
    !transfer &&
    !isEmpty(plan) &&
    byteLengthOf(plan, count) >= LEAST_SPREAD_JOB_BYTES &&
    // A page that is not isolated can still get a shared buffer from WebAssembly, but cannot post it.
    typeof SharedArrayBuffer === 'function' &&
    Object.prototype.toString.call(view.buffer) === '[object SharedArrayBuffer]'
  );
}

function totalBytes(jobs: readonly Job[]): number {
  return jobs.reduce((sum, { plan, count }) => sum + byteLengthOf(plan, count), 0);
}
