import { type Backend, runJob } from '../../core/backends/run.js';
import { makePlan } from '../../core/plans/plan.js';
import type { Rule } from '../../core/quantities/rule.js';
import { allocateBytes } from '../../io/file-memory.js';

/** Converts one attribute of some splats in place. */
export type AttributeConverter = (values: Uint8Array) => void;

/** How the numbers of one splat are stored as small integers. `at` counts bytes, and `first` numbers. */
export interface Packing {
  /** The bytes from one splat to the next. */
  readonly stride: number;
  unpack(bytes: Uint8Array, at: number, numbers: Float64Array, first: number): void;
  pack(bytes: Uint8Array, at: number, numbers: Float64Array, first: number): void;
}

/** Few enough that their doubles stay in the processor's cache. */
const SPLATS_PER_BATCH = 256;

/** For a rule that mixes, which integers cannot take: they are unpacked into doubles, converted, and packed again. */
export function throughDoubles(
  rule: Rule,
  { stride, unpack, pack }: Packing,
  backend: Backend,
): AttributeConverter {
  const { length } = rule.sources;
  const plan = makePlan(8 * length, [{ rule, type: 'float64', at: 0 }]);
  const view = allocateBytes(SPLATS_PER_BATCH * plan.stride, backend);
  const numbers = new Float64Array(view.buffer, view.byteOffset, SPLATS_PER_BATCH * length);
  return (bytes) => {
    for (let start = 0; start < bytes.length; start += SPLATS_PER_BATCH * stride) {
      const count = Math.min(SPLATS_PER_BATCH, (bytes.length - start) / stride);
      for (let splat = 0; splat < count; splat++)
        unpack(bytes, start + splat * stride, numbers, splat * length);
      runJob({ plan, view, byteOffset: 0, count }, backend);
      for (let splat = 0; splat < count; splat++)
        pack(bytes, start + splat * stride, numbers, splat * length);
    }
  };
}

/** The length of the quaternion at `first`. `Math.hypot` takes several times as long. */
export function quaternionLength(numbers: Float64Array, first: number): number {
  let sum = 0;
  for (let at = first; at < first + 4; at++) sum += numbers[at] * numbers[at];
  return Math.sqrt(sum);
}

export function clampToByte(byte: number): number {
  return Math.max(0, Math.min(byte, 255));
}

/** `values` are records of one byte for each of `sources`. */
export function moveBytes(values: Uint8Array, sources: readonly number[]): void {
  const moved = [...sources.keys()].filter((index) => sources[index] !== index);
  if (moved.length === 0) return;
  const old = values.slice();
  for (const index of moved) {
    const shift = sources[index] - index;
    for (let at = index; at < values.length; at += sources.length) values[at] = old[at + shift];
  }
}

/** `values` are records of one byte for each of `signs`. */
export function negateBytes(
  values: Uint8Array,
  signs: readonly number[],
  opposite: (byte: number) => number,
): void {
  const opposites = new Uint8Array(256).map((_, byte) => opposite(byte));
  for (const [index, sign] of signs.entries()) {
    if (sign > 0) continue;
    for (let at = index; at < values.length; at += signs.length) values[at] = opposites[values[at]];
  }
}
