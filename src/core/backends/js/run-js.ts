import { computesAny, type Plan } from '../../plans/plan.js';
import { byteLengthOf, type Job } from '../job.js';
import { convertFewFloats } from './few-floats.js';
import { type Step, stepsFor } from './steps.js';

const FEW_FIELDS = 24;
/** Of each stream. Every step visits a batch while it is still in the L1 cache. */
const BATCH_BYTES = 2048;
/** Many short calls get a loop optimised sooner than one long one. */
const LONE_LOOP_BATCH = 2048;
/** Keeps indices small integers, and byte views within every engine's limit. */
const SEGMENT_BYTES = 1 << 28;

const alignedSteps = new WeakMap<Plan, Step[]>();
const unalignedSteps = new WeakMap<Plan, Step[]>();

export function runJs(job: Job): void {
  const { plan, view, byteOffset, count } = job;
  let done = count * plan.moves.length <= FEW_FIELDS ? convertFewFloats(job) : 0;
  while (done < count) {
    const records = Math.min(count - done, Math.ceil(SEGMENT_BYTES / plan.stride));
    runSegment(plan, view.buffer, view.byteOffset + byteOffset + done * plan.stride, records);
    done += records;
  }
}

function runSegment(plan: Plan, buffer: ArrayBufferLike, start: number, count: number): void {
  const { stride } = plan;
  const byteLength = byteLengthOf(plan, count);
  const isAligned = start % 4 === 0 && stride % 4 === 0;
  const cache = isAligned ? alignedSteps : unalignedSteps;
  const steps = cache.get(plan) ?? stepsFor(plan, isAligned);
  cache.set(plan, steps);
  const views = {
    bytes: new Uint8Array(buffer, start, byteLength),
    data: new DataView(buffer, start, byteLength),
    words: new Int32Array(buffer, start - (start % 4), byteLength >> 2),
  };
  const quarter = count >> 2;
  const gap = quarter * stride;
  const isOneLoop = steps.length === 1 && plan.moves.length <= 2 && !computesAny(plan);
  const batch = isOneLoop ? LONE_LOOP_BATCH : 4 * Math.ceil(BATCH_BYTES / 4 / stride);
  for (let done = 0; done < quarter; done += batch) {
    for (const step of steps) step(views, done * stride, Math.min(batch, quarter - done), gap);
  }
  for (const step of steps) step(views, 4 * gap, count & 3, 0);
}
