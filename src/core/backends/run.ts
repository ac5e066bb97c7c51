import { optionError } from '../checks/messages.js';
import { readChoice } from '../checks/values.js';
import { computesAny } from '../plans/plan.js';
import type { Job } from './job.js';
import { runJs } from './js/run-js.js';
import { arenaOf } from './memory/arena.js';
import { runTransfer } from './transfer.js';
import { programFor } from './wasm/program.js';
import { runKernel } from './wasm/run-kernel.js';
import { scratchArena, wasmStatus } from './wasm/scratch.js';

const BACKENDS = ['auto', 'wasm', 'js'] as const;

/** `'auto'` takes the faster one for the data, `'wasm'` insists on the kernel, and `'js'` never touches WebAssembly. */
export type Backend = (typeof BACKENDS)[number];

/** Below this many changed numbers, JavaScript finishes before the kernel's copy is made. */
const LEAST_KERNEL_CHANGES = 1000;
/** With fewer than one change in this many bytes, copying the rest costs more than the kernel saves. */
const MAX_BYTES_PER_CHANGE = 32;

export function runJobs(jobs: readonly Job[], backend: Backend): void {
  for (let index = 0; index < jobs.length; index++) runJob(jobs[index], backend);
}

/** Converts the job's records. Every backend gives the same bits. */
export function runJob(job: Job, backend: Backend): void {
  if (job.count === 0 || (job.plan.changes === 0 && !job.transfer)) return;
  const scratch = backend === 'wasm' || (backend === 'auto' && suitsKernel(job)) ? scratchArena() : undefined;
  if (job.transfer) {
    runTransfer(job, job.transfer, scratch, runJob);
    return;
  }
  const program = scratch && programFor(job.plan);
  if (scratch && program) runKernel(job, program, scratch);
  else runJs(job);
}

/** Checks the `backend` option, so that an unavailable kernel is reported before the first write. */
export function readBackend(value: unknown): Backend {
  if (value === undefined) return 'auto';
  const backend = readChoice('backend', value, BACKENDS);
  const status = backend === 'wasm' ? wasmStatus() : undefined;
  if (status && !status.available) throw kernelUnavailable(status.reason);
  return backend;
}

/** Separate, so that valid calls allocate no closure. */
function kernelUnavailable(reason: string | undefined): Error {
  return optionError(
    Error,
    (spell) =>
      `${spell('backend')} is 'wasm', but the kernel is unavailable (${reason}): use 'auto' or 'js'.`,
  );
}

/** `'auto'` takes the kernel for a large job, unless copying the data to it would cost more than it saves. */
function suitsKernel({ plan, view, count, transfer }: Job): boolean {
  if (count * plan.changes < LEAST_KERNEL_CHANGES) return false;
  if (transfer) return true;
  // Engines copy shared memory a word at a time, which only arithmetic repays.
  const copiesFast = view.buffer instanceof ArrayBuffer || computesAny(plan);
  return (copiesFast && plan.stride <= plan.changes * MAX_BYTES_PER_CHANGE) || arenaOf(view) !== undefined;
}
