// The JS backend passes over the data once, a batch at a time. Its loops share a batch while that is in the cache.
import { computesAny, type Plan } from '../../plans/plan.js';
import { byteLengthOf, type Job } from '../job.js';
import { mixFields, scaleField, scaleFloats } from './arithmetic.js';
import { flipSign, flipThreeSigns, negateInteger, swapFields, swapLanes, swapThreeLanes } from './loops.js';
import { type Steps, stepsFor } from './steps.js';
import { convertTriples } from './triples.js';

/** Half of a small L1 cache. Many short calls also get a loop optimised sooner than one long one. */
const BATCH_BYTES = 16384;

export function runJs(job: Job): void {
  const steps = stepsFor(job.plan);
  const done = steps.triple ? convertTriples(job, steps.triple) : 0;
  if (done < job.count) runBatches(job, steps, done);
}

function runBatches(job: Job, steps: Steps, first: number): void {
  const { plan, view, count } = job;
  const { buffer } = view;
  const start = view.byteOffset + job.byteOffset;
  const batch = Math.ceil(BATCH_BYTES / plan.stride);
  for (let done = first; done < count; done += batch) {
    const at = start + done * plan.stride;
    const records = Math.min(batch, count - done);
    if (steps.swaps.length > 0) swap(plan, steps, buffer, at, records);
    if (steps.signs.length > 0) flip(plan, steps, buffer, at, records);
    if (steps.integers.length > 0) negate(plan, steps, buffer, at, records);
    if (computesAny(plan)) compute(plan, buffer, at, records);
  }
}

function swap(
  plan: Plan,
  { swaps, laneBytes }: Steps,
  buffer: ArrayBufferLike,
  start: number,
  count: number,
): void {
  const byteLength = byteLengthOf(plan, count);
  if (laneBytes === 0 || start % laneBytes !== 0) {
    const data = new DataView(buffer, start, byteLength);
    for (const each of swaps) swapFields(data, count, plan.stride, each);
    return;
  }
  const lanes =
    laneBytes === 4
      ? new Int32Array(buffer, start, byteLength >> 2)
      : new Int16Array(buffer, start, byteLength >> 1);
  const stride = plan.stride / laneBytes;
  let index = 0;
  for (; index + 3 <= swaps.length; index += 3) {
    swapThreeLanes(lanes, count, stride, swaps[index], swaps[index + 1], swaps[index + 2]);
  }
  for (; index < swaps.length; index++) swapLanes(lanes, count, stride, swaps[index]);
}

function flip(plan: Plan, { signs }: Steps, buffer: ArrayBufferLike, start: number, count: number): void {
  const bytes = new Uint8Array(buffer, start, byteLengthOf(plan, count));
  let index = 0;
  for (; index + 3 <= signs.length; index += 3) {
    flipThreeSigns(bytes, count, plan.stride, signs[index], signs[index + 1], signs[index + 2]);
  }
  for (; index < signs.length; index++) flipSign(bytes, count, plan.stride, signs[index]);
}

function negate(
  plan: Plan,
  { integers }: Steps,
  buffer: ArrayBufferLike,
  start: number,
  count: number,
): void {
  const data = new DataView(buffer, start, byteLengthOf(plan, count));
  for (const { offset, size } of integers) negateInteger(data, offset, count, plan.stride, size);
}

function compute(plan: Plan, buffer: ArrayBufferLike, start: number, count: number): void {
  const data = new DataView(buffer, start, byteLengthOf(plan, count));
  for (const scaling of plan.scalings) {
    if (scaling.size === 4 && !scaling.bigEndian) scaleFloats(data, count, plan.stride, scaling);
    else scaleField(data, count, plan.stride, scaling);
  }
  for (const mix of plan.mixes) mixFields(data, count, plan.stride, mix);
}
