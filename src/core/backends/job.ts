import type { Plan } from '../plans/plan.js';

/** A plan, and the records to run it on. */
export interface Job {
  readonly plan: Plan;
  readonly view: ArrayBufferView;
  /** Where the first record starts, counted from the start of `view`. */
  readonly byteOffset: number;
  readonly count: number;
  /** Where the records are read and written, if they are not converted in place. */
  readonly transfer?: Transfer;
}

/** Items on their way from one array to another. The plan runs on a staging array of the class `Stage`. */
export interface Transfer {
  readonly source: Strided;
  readonly target: Strided;
  /** How many elements an item has. */
  readonly length: number;
  readonly Stage: Float64ArrayConstructor | Int32ArrayConstructor | Uint8ArrayConstructor;
}

/** Evenly spaced items, counted in the array's elements. */
export interface Strided<Elements = Float32Array | Float64Array | Int32Array | Uint8Array> {
  readonly array: Elements;
  readonly offset: number;
  readonly stride: number;
}

/** The bytes from the start of the first record to the end of the last. No byte outside them is touched. */
export function byteLengthOf({ stride, span }: Plan, count: number): number {
  return count === 0 ? 0 : (count - 1) * stride + span;
}

/**
 * The byte offset in the view of a most negative integer that the job would have to negate exactly,
 * or −1 if there is none.
 */
export function findUnnegatable({ plan, view, byteOffset, count }: Job): number {
  for (const { source, size, negation } of plan.moves) {
    if (negation !== 'integer') continue;
    const data = new DataView(view.buffer, view.byteOffset, view.byteLength);
    const found = findMinimum(data, byteOffset + source, count, plan.stride, size);
    if (found >= 0) return found;
  }
  return -1;
}

function findMinimum(data: DataView, start: number, count: number, stride: number, size: number): number {
  for (let at = start, left = count; left > 0; left--, at += stride) {
    if (size === 2 && data.getInt16(at, true) === -0x8000) return at;
    if (size === 1 && data.getInt8(at) === -0x80) return at;
    if (size === 4 && data.getInt32(at, true) === -0x80000000) return at;
  }
  return -1;
}
