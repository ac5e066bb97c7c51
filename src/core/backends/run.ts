import { readChoice } from '../checks/values.js';
import { isEmpty } from '../plans/plan.js';
import { choosesKernel } from './choice.js';
import type { Job } from './job.js';
import { runJs } from './js/run-js.js';
import { programFor } from './wasm/program.js';
import { runKernel } from './wasm/run-kernel.js';
import { scratchArena, wasmStatus } from './wasm/scratch.js';

const BACKENDS = ['auto', 'wasm', 'js'] as const;

/** `'auto'` takes the faster one for the data, `'wasm'` insists on the kernel, and `'js'` never touches WebAssembly. */
export type Backend = (typeof BACKENDS)[number];

/** Checks the `backend` option, so that an unavailable kernel is reported before the first write. */
export function readBackend(value: unknown): Backend {
  if (value === undefined) return 'auto';
  const backend = readChoice('backend', value, BACKENDS);
  const status = backend === 'wasm' ? wasmStatus() : undefined;
  if (status && !status.available) {
    throw new Error(
      `backend is 'wasm', but the kernel is unavailable (${status.reason}): use 'auto' or 'js'.`,
    );
  }
  return backend;
}

/** Converts the job's records in place. Every backend gives the same bits. */
export function runJob(job: Job, backend: Backend): void {
  if (job.count === 0 || isEmpty(job.plan)) return;
  const scratch =
    backend === 'wasm' || (backend === 'auto' && choosesKernel(job)) ? scratchArena() : undefined;
  const program = scratch && programFor(job.plan);
  if (scratch && program) runKernel(job, program, scratch);
  else runJs(job);
}
