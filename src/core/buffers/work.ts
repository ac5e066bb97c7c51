import { findUnnegatable, type Job } from '../backends/job.js';
import { type Backend, runJobs } from '../backends/run.js';
import type { TypedArray } from '../checks/arrays.js';

/**
 * A call whose checks have all passed, and which has written nothing yet. Its jobs change different fields,
 * so their order does not matter. The synchronous functions run them here, and the pool on its threads.
 */
export interface Work<Result> {
  readonly jobs: readonly Job[];
  readonly backend: Backend;
  /** Runs after the jobs. It makes the changes that no plan can, and returns the call's result. */
  finish(): Result;
}

export function perform<Result>(work: Work<Result>): Result {
  runJobs(work.jobs, work.backend);
  return work.finish();
}

export function checkNegatable(name: string, job: Job): void {
  const byteOffset = findUnnegatable(job);
  if (byteOffset < 0) return;
  const { view, plan } = job;
  const inRecord = (byteOffset - job.byteOffset) % plan.stride;
  const size = plan.moves.find(({ source }) => source === inRecord)?.size ?? 1;
  const isElement = (view as TypedArray).BYTES_PER_ELEMENT === size;
  throw new RangeError(
    `${isElement ? `${name}[${byteOffset / size}]` : `${name} at byte ${byteOffset}`} is ${-(2 ** (8 * size - 1))}, ` +
      `which cannot be negated: use a wider type, or normalized data.`,
  );
}
