// One vector or quaternion as programs hold it: a list of numbers, or an object with x, y and z.
// The numbers pass through a Float64Array, as an engine would box each one that is passed as an argument.
import { arrayName } from '../checks/arrays.js';
import { wrongType, wrongValue } from '../checks/messages.js';
import { FLOAT_ARRAYS } from './array-types.js';
import { zeroQuaternionError } from './rotations.js';

export interface Vector {
  x: number;
  y: number;
  z: number;
}

export interface Quaternion extends Vector {
  w: number;
}

export interface NumberList {
  [index: number]: number;
  readonly length: number;
}

interface ThreeQuaternion {
  readonly isQuaternion?: boolean;
  set(x: number, y: number, z: number, w: number): unknown;
}

/** An argument that has not been checked. */
export type Unchecked = Quaternion & NumberList & ThreeQuaternion;

export function newVectorLike(value: Unchecked): Unchecked {
  return (isList(value) ? [0, 0, 0] : { x: 0, y: 0, z: 0 }) as Unchecked;
}

export function newQuaternionLike(value: Unchecked): Unchecked {
  return (isList(value) ? [0, 0, 0, 0] : { x: 0, y: 0, z: 0, w: 0 }) as Unchecked;
}

function isList(value: Unchecked): boolean {
  // A `Vector3` has a length too, but as a method.
  return typeof value.length === 'number';
}

export function readVector(numbers: Float64Array, value: Unchecked): void {
  if (value === undefined || value === null) throw wrongInput(value, 'xyz');
  const listed = isList(value);
  const x = listed ? value[0] : value.x;
  const y = listed ? value[1] : value.y;
  const z = listed ? value[2] : value.z;
  if (
    typeof x !== 'number' ||
    typeof y !== 'number' ||
    typeof z !== 'number' ||
    (listed && value.length !== 3)
  ) {
    throw wrongInput(value, 'xyz');
  }
  numbers[0] = x;
  numbers[1] = y;
  numbers[2] = z;
}

export function writeVector(out: Unchecked, numbers: Float64Array): Unchecked {
  if (typeof out !== 'object' || out === null) throw wrongOutput(out, 'xyz');
  // A setter may convert another value, so every number is read before the first is written.
  const x = numbers[0];
  const y = numbers[1];
  const z = numbers[2];
  if (isList(out)) {
    if (!canHold(out, 3)) throw wrongOutput(out, 'xyz');
    out[0] = x;
    out[1] = y;
    out[2] = z;
  } else {
    out.x = x;
    out.y = y;
    out.z = z;
  }
  return out;
}

/** Gives xyzw. A list has its w first if `xAt` is 1, and last if it is 0. */
export function readQuaternion(numbers: Float64Array, value: Unchecked, xAt: number): void {
  if (value === undefined || value === null) throw wrongInput(value, 'xyzw');
  const listed = isList(value);
  const x = listed ? value[xAt] : value.x;
  const y = listed ? value[xAt + 1] : value.y;
  const z = listed ? value[xAt + 2] : value.z;
  const w = listed ? value[(xAt + 3) & 3] : value.w;
  const areNumbers =
    typeof x === 'number' && typeof y === 'number' && typeof z === 'number' && typeof w === 'number';
  if (!areNumbers || (listed && value.length !== 4)) throw wrongInput(value, 'xyzw');
  if (w === 0 && x === 0 && y === 0 && z === 0) throw zeroQuaternionError('value is all zeros');
  numbers[0] = x;
  numbers[1] = y;
  numbers[2] = z;
  numbers[3] = w;
}

export function writeQuaternion(out: Unchecked, numbers: Float64Array, xAt: number): Unchecked {
  if (typeof out !== 'object' || out === null) throw wrongOutput(out, 'xyzw');
  const x = numbers[0];
  const y = numbers[1];
  const z = numbers[2];
  const w = numbers[3];
  if (isList(out)) {
    if (!canHold(out, 4)) throw wrongOutput(out, 'xyzw');
    out[xAt] = x;
    out[xAt + 1] = y;
    out[xAt + 2] = z;
    out[(xAt + 3) & 3] = w;
  } else if (out.isQuaternion) {
    // three.js works out an object's Euler angles after each write, which takes far longer than all the rest.
    out.set(x, y, z, w);
  } else {
    // Such as an object's `rotation` in three.js or Babylon.js, which holds Euler angles.
    if (out.w === undefined && out.x !== undefined) throw wrongOutput(out, 'xyzw');
    out.x = x;
    out.y = y;
    out.z = z;
    out.w = w;
  }
  return out;
}

/** A plain array grows as needed. An integer array would cut the numbers short. */
function canHold(out: NumberList, length: number): boolean {
  return Array.isArray(out)
    ? out.length <= length
    : out.length === length && FLOAT_ARRAYS.has(arrayName(out));
}

function wrongInput(value: Unchecked, keys: string): Error {
  const remedy = `pass ${formsOf(keys)}`;
  if (typeof value !== 'object' || value === null) return wrongType('value', value, remedy);
  if (isList(value) && value.length !== keys.length) return wrongValue('value.length', value.length, remedy);
  const entries = [...keys].map((key, index): [string, unknown] =>
    isList(value) ? [`value[${index}]`, value[index]] : [`value.${key}`, value[key as keyof Quaternion]],
  );
  const [name, entry] = entries.find(([, found]) => typeof found !== 'number') ?? ['value', value];
  return wrongType(name, entry, `${remedy}, all numbers`);
}

function wrongOutput(out: Unchecked, keys: string): Error {
  const remedy = `pass ${formsOf(keys)}`;
  if (typeof out !== 'object' || out === null) return wrongType('out', out, `${remedy}, or leave it out`);
  if (!isList(out)) return new TypeError(`out has no w, so it is not a quaternion: ${remedy}.`);
  if (out.length !== keys.length) return wrongValue('out.length', out.length, remedy);
  return wrongType('out', out, 'pass a plain array, a Float32Array or a Float64Array');
}

function formsOf(keys: string): string {
  const list = [...keys].join(', ');
  return `[${list}] or { ${list} }`;
}
