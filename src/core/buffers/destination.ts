// The `into` option: results go to another array, and the source is not touched.
import type { Strided, Transfer } from '../backends/job.js';
import { arrayName, checkAttached, isTypedArray, type TypedArray } from '../checks/arrays.js';
import { show, wrongType } from '../checks/messages.js';
import { checkKeys, checkObject, readWholeNumber } from '../checks/values.js';
import { type Accepting, FLOAT_ARRAYS } from './array-types.js';
import { type Bytes, isBytes, viewOf } from './bytes.js';

/**
 * An array for the results, which are packed from its start. Or else their place among other data: `offset` is
 * where the first goes and `stride` the step to the next, both in the array's elements.
 */
export type Destination<Into> = Into | { array: Into; offset?: number; stride?: number };

export type AnyDestination = Destination<Bytes>;

/** What a call returns: its destination's array, or else its data. */
export type Written<Data, Into> = [Into] extends [never] ? Data : NoInfer<Into>;

/** Converts `data` in place and returns it. Given `into`, it writes the results there and returns that array. */
export type BufferFunction<Accepted, Options> = <
  Data extends Accepting<Accepted | number[], Data>,
  Into extends Accepted = never,
>(
  data: Data,
  options?: Options & { into?: Destination<Into> },
) => Written<Data, Into>;

type StridedArray = Strided<TypedArray>;

interface CheckedDestination {
  /** As it was given, to be returned. */
  readonly array: unknown;
  readonly transfer: Transfer;
}

/** For `count` items of `length` numbers. */
export function readDestination(
  into: AnyDestination,
  source: StridedArray,
  length: number,
  count: number,
): CheckedDestination {
  const { name, array, offset, stride } = unpackDestination(into);
  if (!isTypedArray(array)) throw wrongType(name, array, `pass ${show(source.array)}`);
  if (arrayName(array) !== arrayName(source.array) && !changesFloats(source.array, array)) {
    throw wrongClass(name, array, source.array);
  }
  checkAttached(name, array.buffer);
  const target = readTarget(array, offset, stride, length);
  return { array, transfer: transferBetween(source, target, length, count) };
}

/** For whole records of `byteStride` bytes. Either side may be plain bytes, which suit any class. */
export function readRecordDestination(
  into: AnyDestination,
  view: ArrayBufferView,
  byteStride: number,
  count: number,
): CheckedDestination {
  const { name, array, offset, stride } = unpackDestination(into);
  const [from, to] = [view, viewOf(name, array)].map((side) => (isTypedArray(side) ? side : asBytes(side)));
  const keepsBytes = !changesFloats(from, to);
  const isAnyBytes = arrayName(from) === 'Uint8Array' || arrayName(to) === 'Uint8Array';
  if (keepsBytes && !isAnyBytes && arrayName(from) !== arrayName(to)) throw wrongClass(name, to, from);
  const length = byteStride / (keepsBytes ? to : from).BYTES_PER_ELEMENT;
  if (!Number.isInteger(length)) {
    throw new RangeError(
      `byteStride is ${byteStride}, which is not whole elements of ${name}: pass a Uint8Array.`,
    );
  }
  const target = readTarget(to, offset, stride, length);
  const transfer = keepsBytes
    ? transferBetween(
        { array: asBytes(from), offset: 0, stride: byteStride },
        inBytes(target),
        byteStride,
        count,
      )
    : transferBetween({ array: from, offset: 0, stride: length }, target, length, count);
  return { array, transfer };
}

/** Other libraries take a destination as an argument. Ignoring one would overwrite the source. */
export function misplacedDestinationError(): TypeError {
  return new TypeError(
    'Only data and options are taken: to write to another array, pass { into: array } as options.',
  );
}

export function unpackDestination(into: AnyDestination): {
  name: string;
  array: unknown;
  offset?: number;
  stride?: number;
} {
  if (isBytes(into)) return { name: 'into', array: into };
  checkObject('into', into, '{ array, offset, stride }, or a typed array');
  checkKeys('into', into, ['array', 'offset', 'stride']);
  return { name: 'into.array', array: into.array, offset: into.offset, stride: into.stride };
}

function readTarget(array: TypedArray, offset: unknown, stride: unknown, length: number): StridedArray {
  return {
    array,
    offset: readWholeNumber('into.offset', offset, 0, 0),
    stride: readWholeNumber('into.stride', stride, length, length),
  };
}

function changesFloats(source: TypedArray, target: TypedArray): boolean {
  const [from, to] = [arrayName(source), arrayName(target)];
  return from !== to && FLOAT_ARRAYS.has(from) && FLOAT_ARRAYS.has(to);
}

function wrongClass(name: string, target: TypedArray, source: TypedArray): TypeError {
  const wanted = FLOAT_ARRAYS.has(arrayName(source)) ? 'a Float32Array or a Float64Array' : show(source);
  return wrongType(name, target, `pass ${wanted}`);
}

function transferBetween(
  source: StridedArray,
  target: StridedArray,
  length: number,
  count: number,
): Transfer {
  const needed = count === 0 ? 0 : target.offset + (count - 1) * target.stride + length;
  if (needed > target.array.length) {
    const size = target.array.BYTES_PER_ELEMENT;
    throw new RangeError(
      `into has ${target.array.byteLength} bytes, but ${count} items need ${needed * size}: pass a longer array.`,
    );
  }
  if (count > 0 && source.array.buffer === target.array.buffer && overlap(source, target, length, count)) {
    throw new RangeError(
      'into overlaps the source: pass other memory, or leave into out to convert in place.',
    );
  }
  if (changesFloats(source.array, target.array)) {
    return { source: source as Strided, target: target as Strided, length, Stage: Float64Array };
  }
  return copyingBits(inBytes(source), inBytes(target), length * source.array.BYTES_PER_ELEMENT);
}

function overlap(source: StridedArray, target: StridedArray, length: number, count: number): boolean {
  const [earlier, later] = [source, target]
    .map(({ array: { byteOffset, BYTES_PER_ELEMENT: size }, offset, stride }) => ({
      start: byteOffset + offset * size,
      stride: stride * size,
      itemBytes: length * size,
    }))
    .sort((a, b) => a.start - b.start);
  const distance = later.start - earlier.start;
  if (distance >= (count - 1) * earlier.stride + earlier.itemBytes) return false;
  // The items of one may lie in the gaps between those of the other.
  const phase = distance % earlier.stride;
  return (
    later.stride !== earlier.stride || phase < earlier.itemBytes || phase + later.itemBytes > earlier.stride
  );
}

/** Copies as integers, which keeps every NaN, and in words where everything is aligned to them. */
function copyingBits(source: Strided, target: Strided, itemBytes: number): Transfer {
  const sizes = [source, target].flatMap(({ array, offset, stride }) => [
    array.byteOffset,
    array.length,
    offset,
    stride,
  ]);
  if (itemBytes % 4 !== 0 || sizes.some((size) => size % 4 !== 0)) {
    return { source, target, length: itemBytes, Stage: Uint8Array };
  }
  return { source: inWords(source), target: inWords(target), length: itemBytes / 4, Stage: Int32Array };
}

function inWords({ array, offset, stride }: Strided): Strided {
  return {
    array: new Int32Array(array.buffer, array.byteOffset, array.length / 4),
    offset: offset / 4,
    stride: stride / 4,
  };
}

function inBytes({ array, offset, stride }: StridedArray): Strided {
  const size = array.BYTES_PER_ELEMENT;
  return { array: asBytes(array), offset: offset * size, stride: stride * size };
}

function asBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
