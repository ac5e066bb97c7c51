import { arrayName } from '../checks/arrays.js';
import type { ScalarType } from '../plans/plan.js';

export type FloatArray = Float32Array | Float64Array;
/** Floats, or signed integers that hold quantized values. */
export type NumberArray = FloatArray | Int8Array | Int16Array | Int32Array;
export type IndexArray = Uint8Array | Uint16Array | Uint32Array | Int32Array;

/** How three.js types an attribute's `array`. */
export type AttributeArray = NumberArray | IndexArray | Uint8ClampedArray;

/**
 * The bound of an argument `Data` that has to be an `Accepted`. A union that leaves the class open, as an
 * attribute's `array` does, passes too, and is checked when the call runs.
 */
export type Accepting<Accepted, Data> = Accepted | (NewFloat32Array extends Data ? AttributeArray : never);

/** `Float32Array<ArrayBuffer>` and its twin, in a form that TypeScript before 5.7 accepts. */
type NewFloat32Array = ReturnType<Float32Array['slice']>;
type NewFloat64Array = ReturnType<Float64Array['slice']>;

/** A new array for results: of 32-bit floats where the input has those, and else of doubles. */
export type FloatsLike<Data> = Data extends Float32Array ? NewFloat32Array : NewFloat64Array;

export type TypesByClass = ReadonlyMap<string | undefined, ScalarType>;

export const FLOAT_ARRAYS: TypesByClass = new Map([
  ['Float32Array', 'float32'],
  ['Float64Array', 'float64'],
]);

export const NUMBER_ARRAYS: TypesByClass = new Map([
  ...FLOAT_ARRAYS,
  ['Int8Array', 'int8'],
  ['Int16Array', 'int16'],
  ['Int32Array', 'int32'],
]);

export const INDEX_ARRAYS: TypesByClass = new Map([
  ['Uint8Array', 'uint8'],
  ['Uint16Array', 'uint16'],
  ['Uint32Array', 'uint32'],
  ['Int32Array', 'int32'],
]);

const INDEX_CLASSES: Record<string, IndexClass> = { Uint8Array, Uint16Array, Uint32Array, Int32Array };

export interface IndexClass {
  new (length: number): IndexArray;
  new (values: ArrayLike<number>): IndexArray;
}

/** By name, since the `constructor` of a Node Buffer is deprecated. For any other value it is `Uint32Array`. */
export function indexClassOf(value: unknown): IndexClass {
  return INDEX_CLASSES[arrayName(value) ?? ''] ?? Uint32Array;
}

export const ALL_ARRAYS: TypesByClass = new Map([
  ['Float32Array', 'float32'],
  ['Float64Array', 'float64'],
  ['Int8Array', 'int8'],
  ['Int16Array', 'int16'],
  ['Int32Array', 'int32'],
  ['Uint8Array', 'uint8'],
  ['Uint16Array', 'uint16'],
  ['Uint32Array', 'uint32'],
  ['Float16Array', 'float16'],
  ['Uint8ClampedArray', 'uint8'],
  // These are only ever moved, for which their size is all that counts.
  ['BigInt64Array', 'float64'],
  ['BigUint64Array', 'float64'],
]);
