// The JS backend passes over the data once, a batch at a time. Its loops share a batch while that is in the cache.
import { computesAny, type Plan } from '../../plans/plan.js';
import { byteLengthOf, type Job } from '../job.js';
import { mixFields, scaleField, scaleFloats } from './arithmetic.js';
import { flipSign, flipSixSigns, negateInteger, swapFields, swapThreeLanes } from './loops.js';
import { type Steps, stepsFor } from './steps.js';
import { convertTriples } from './triples.js';

/** Half of a small L1 cache. Many short calls also get a loop optimised sooner than one long one. */
const BATCH_BYTES = 16384;
/** Above this count it pays to make an integer view, in which numbers move faster than as floats. */
const FEW_TRIPLES = 500;

export function runJs(job: Job): void {
  const done = job.count <= FEW_TRIPLES || computesAny(job.plan) ? convertTriples(job) : 0;
  if (done < job.count) runBatches(job, done);
}

function runBatches(job: Job, first: number): void {
  const { plan, view, count } = job;
  const steps = stepsFor(plan);
  const { buffer } = view;
  const start = view.byteOffset + job.byteOffset;
  // A multiple of six records fills whole groups, both of signs and of swaps.
  const batch = plan.stride > BATCH_BYTES ? 1 : 6 * Math.ceil(BATCH_BYTES / 6 / plan.stride);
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
  { swaps, laneBytes, swapGroup }: Steps,
  buffer: ArrayBufferLike,
  start: number,
  count: number,
): void {
  const isAligned = laneBytes > 0 && start % laneBytes === 0;
  const groups = isAligned ? Math.floor(count / swapGroup.records) : 0;
  const done = groups * swapGroup.records;
  if (groups > 0) {
    const length = Math.floor(byteLengthOf(plan, done) / laneBytes);
    const lanes =
      laneBytes === 4 ? new Int32Array(buffer, start, length) : new Int16Array(buffer, start, length);
    for (const three of swapGroup.sets) swapThreeLanes(lanes, groups, swapGroup.records * plan.stride, three);
  }
  if (done === count) return;
  const data = new DataView(buffer, start + done * plan.stride, byteLengthOf(plan, count - done));
  for (const each of swaps) swapFields(data, count - done, plan.stride, each);
}

function flip(
  plan: Plan,
  { signs, signGroup }: Steps,
  buffer: ArrayBufferLike,
  start: number,
  count: number,
): void {
  const bytes = new Uint8Array(buffer, start, byteLengthOf(plan, count));
  const groups = Math.floor(count / signGroup.records);
  for (const six of signGroup.sets) flipSixSigns(bytes, groups, signGroup.records * plan.stride, six);
  const done = groups * signGroup.records;
  if (done === count) return;
  for (const sign of signs) flipSign(bytes, count - done, plan.stride, done * plan.stride + sign);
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
