// The checks of the functions that compute, and so take floats alone.
import type { Job } from '../backends/job.js';
import { countWhole, readArrayType } from '../checks/arrays.js';
import { wrongNumber, wrongType } from '../checks/messages.js';
import { readWholeNumber } from '../checks/values.js';
import type { Plan, ScalarType } from '../plans/plan.js';
import { type AttributeArray, FLOAT_ARRAYS, type FloatArray } from './array-types.js';
import { countItems, type ItemRange, readData } from './items.js';
import { checkCallOptions } from './options.js';

/** Items that are converted in place. `offset` and `stride` are in elements. */
export interface FloatItems extends Readonly<Required<ItemRange>> {
  readonly data: AttributeArray;
  readonly type: ScalarType;
  readonly byteStride: number;
}

/** Finds the items of `length` floats. `otherKeys` are the options that the caller takes beside the range. */
export function readFloatItems<Data extends AttributeArray | number[]>(
  name: string,
  given: Data,
  length: number,
  options: ItemRange,
  otherKeys: readonly string[],
): FloatItems & { finish(): Data } {
  const { data, finish } = readData(name, given);
  const type = readArrayType(name, data, FLOAT_ARRAYS);
  checkCallOptions(options, [...otherKeys, 'offset', 'stride', 'count']);
  const offset = readWholeNumber('offset', options.offset, 0, 0);
  const stride = readWholeNumber('stride', options.stride, length, length);
  const count = countItems(name, data.length, offset, stride, length, options.count);
  return { data, type, offset, stride, count, byteStride: stride * data.BYTES_PER_ELEMENT, finish };
}

/** The job for the items from `start` up to `end`. */
export function jobFor({ data, offset, stride, count }: FloatItems, plan: Plan, start = 0, end = count): Job {
  const byteOffset = (offset + start * stride) * data.BYTES_PER_ELEMENT;
  return { plan, view: data, byteOffset, count: end - start };
}

/** Packed items that are only read, so a plain array will do. */
export type FloatSource = FloatArray | readonly number[];

/** Checks that `source` holds whole items of `length` finite numbers, and makes arrays for results like it. */
export function readFloatSource(
  name: string,
  source: ArrayLike<number>,
  length: number,
): { count: number; newArray(itemLength: number): FloatArray } {
  if (!Array.isArray(source) && !ArrayBuffer.isView(source)) {
    throw wrongType(name, source, 'pass an array of numbers, a Float32Array or a Float64Array');
  }
  const type = Array.isArray(source) ? 'float64' : readArrayType(name, source, FLOAT_ARRAYS);
  for (let index = 0; index < source.length; index++) {
    if (!Number.isFinite(source[index])) {
      throw wrongNumber(`${name}[${index}]`, source[index], 'pass finite numbers, in one flat list');
    }
  }
  const count = countWhole(name, source, length);
  const Floats = type === 'float32' ? Float32Array : Float64Array;
  return { count, newArray: (itemLength) => new Floats(count * itemLength) };
}
