// The rules of `'auto'`. They look at the job, and at what this thread has run before, but never at a clock.
import { negatesInteger, type Plan } from '../plans/plan.js';
import type { Job } from './job.js';
import { arenaOf } from './memory/arena.js';

// Effort is counted in the time that optimised JavaScript takes to move one float.

/** This many, a matrix of floats, are converted about as soon as their effort is counted. */
const FEW_BYTES = 64;
/** Under this, calling the kernel costs more than it saves. */
const KERNEL_CALL_EFFORT = 200;
/** JavaScript that is not yet optimised gets through this much in the time that the kernel takes to start. */
const KERNEL_START_EFFORT = 30_000;
/** The scratch area loses as much time on this many bytes as the JS loops take to be optimised. */
const JS_WARM_UP_BYTES = 100 << 20;
/** Up to here an array is likely to be in the cache, where copying it costs little more than half as much. */
const CACHED_BYTES = 8 << 20;
/** Past this, next to none of it is. */
const UNCACHED_BYTES = 64 << 20;

// Each backend has a cost that is paid once. It is put off until the jobs so far would have repaid it.
let effortBeforeKernel = KERNEL_START_EFFORT;
let bytesBeforeJs = JS_WARM_UP_BYTES;

export function choosesKernel({ plan, view, count }: Job): boolean {
  if (count * plan.span <= FEW_BYTES) return false;
  const effort = count * effortOfRecord(plan);
  if (effort < KERNEL_CALL_EFFORT) return false;
  // `allocate` has done two thirds of starting the kernel.
  if (arenaOf(view)) return repaysKernelStart(3 * effort);
  const bytes = count * plan.stride;
  // Engines copy shared memory a word at a time.
  const copiesFast = view.buffer instanceof ArrayBuffer;
  if (bytes <= effort * bytesPerEffort(bytes, copiesFast)) return repaysKernelStart(effort);
  // Here JavaScript is the faster, but only once it has been optimised.
  bytesBeforeJs = Math.max(bytesBeforeJs - bytes, 0);
  return bytesBeforeJs > 0 && copiesFast && effort >= KERNEL_START_EFFORT;
}

/** How many bytes go through the scratch area for one unit of effort. */
function bytesPerEffort(bytes: number, copiesFast: boolean): number {
  if (!copiesFast || bytes > UNCACHED_BYTES) return 5.5;
  return bytes <= CACHED_BYTES ? 11 : 6.5;
}

function repaysKernelStart(effort: number): boolean {
  effortBeforeKernel = Math.max(effortBeforeKernel - effort, 0);
  return effortBeforeKernel === 0;
}

function effortOfRecord(plan: Plan): number {
  let effort = 0;
  for (const move of plan.moves) effort += negatesInteger(move) || move.size < 4 ? 3 : 1;
  return effort + 3 * plan.scalings.length + 12 * plan.mixes.length;
}
