// Converts items on their way to another array. They pass through a stage that stays in the cache, so the source
// is read once and the target is written once. The target is never read, which is slow in a mapped GPU buffer.
import { computesAny, type Plan } from '../plans/plan.js';
import type { Job, Strided, Transfer } from './job.js';
import type { Arena } from './memory/arena.js';
import { SCRATCH_BYTES, STAGE_START } from './wasm/scratch.js';

/** With a `scratch` arena, the stage lies where the kernel reaches it. */
export function runTransfer(
  { plan, count }: Job,
  { source, target, length, Stage }: Transfer,
  scratch: Arena | undefined,
  runJob: (staged: Job, backend: 'wasm' | 'js') => void,
): void {
  const fitting = Math.floor(SCRATCH_BYTES / plan.stride);
  // Sixteen records are whole blocks for the kernel.
  const batch = Math.min(fitting - (fitting % 16) || 1, count);
  const stageLength = (batch - 1) * source.stride + length;
  const arena = fitting > 0 ? scratch : undefined;
  const stage = arena
    ? new Stage(arena.bytes.buffer as ArrayBuffer, STAGE_START, stageLength)
    : new Stage(stageLength);
  // The kernel rounds doubles to floats several times as fast as `set` does.
  const narrows = arena && Stage === Float64Array && target.array.BYTES_PER_ELEMENT === 4;
  const results = narrows ? new Float32Array(stage.buffer, STAGE_START, stageLength) : stage;
  // Moves give the same floats after rounding as before, and then have half the bytes to move.
  const floatPlan = narrows && !computesAny(plan) ? forFloats(plan) : undefined;
  const isPacked = source.stride === length && target.stride === length;
  for (let done = 0; done < count; done += batch) {
    const items = Math.min(batch, count - done);
    const from = source.offset + done * source.stride;
    const to = target.offset + done * target.stride;
    // The source may end in the last record's padding.
    const chunk = source.array.subarray(from, from + (items - 1) * source.stride + length);
    stage.set(chunk);
    if (!floatPlan) runJob({ plan, view: stage, byteOffset: 0, count: items }, scratch ? 'wasm' : 'js');
    if (narrows) arena.kernel.narrow(STAGE_START, Math.ceil(chunk.length / 4));
    if (floatPlan) runJob({ plan: floatPlan, view: results, byteOffset: 0, count: items }, 'wasm');
    const staged = chunk.length === stageLength ? results : results.subarray(0, chunk.length);
    if (isPacked) target.array.set(staged, to);
    else scatter(staged, source.stride, length, target, to);
  }
}

/** The same moves for records of floats in place of doubles. */
function forFloats(plan: Plan): Plan {
  const moves = plan.moves.map(({ offset, source, negation }) => ({
    offset: offset / 2,
    source: source / 2,
    size: 4,
    negation,
  }));
  return { ...plan, stride: plan.stride / 2, span: plan.span / 2, moves };
}

function scatter(
  staged: Strided['array'],
  stagedStride: number,
  length: number,
  { array, stride }: Strided,
  start: number,
): void {
  for (let from = 0, to = start; from < staged.length; from += stagedStride, to += stride) {
    const present = Math.min(length, staged.length - from);
    for (let index = 0; index < present; index++) array[to + index] = staged[from + index];
  }
}
