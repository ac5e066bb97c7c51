// The checks of the functions that compute, and so take floats alone.
import { countWhole, readArrayType } from '../checks/arrays.js';
import { wrongNumber, wrongType } from '../checks/messages.js';
import { FLOAT_ARRAYS, type FloatArray } from './array-types.js';
import { misplacedDestinationError } from './destination.js';
import { ITEM_KEYS, type ItemRange, type Items, readItems } from './items.js';
import { checkCallOptions } from './options.js';

/** Finds the items of `length` floats. `otherKeys` are the options that the caller takes beside theirs. */
export function readFloatItems(
  name: string,
  data: unknown,
  length: number,
  options: ItemRange,
  otherKeys: readonly string[],
  extra: unknown,
): Items {
  if (extra !== undefined || ArrayBuffer.isView(options)) throw misplacedDestinationError();
  checkCallOptions(options, [...otherKeys, ...ITEM_KEYS]);
  return readItems(name, data, FLOAT_ARRAYS, length, options);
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
