// A plain array has no bytes to run a plan on. It is converted in a typed copy, which is then written back.
import { show, wrongNumber, wrongType } from '../checks/messages.js';
import type { IndexArray, IndexClass } from './array-types.js';

export function copyNumbers(name: string, list: readonly unknown[]): Float64Array {
  const copy = new Float64Array(list.length);
  for (let index = 0; index < list.length; index++) {
    const value = list[index];
    if (typeof value !== 'number')
      throw wrongType(`${name}[${index}]`, value, 'pass one flat list of numbers');
    copy[index] = value;
  }
  return copy;
}

export function copyIndices(name: string, list: readonly unknown[], Class?: IndexClass): IndexArray {
  const numbers = copyNumbers(name, list);
  const copy = new (Class ?? classFor(numbers))(numbers);
  for (let index = 0; index < copy.length; index++) {
    if (copy[index] !== numbers[index]) {
      throw wrongNumber(`${name}[${index}]`, list[index], `pass whole numbers that fit ${show(copy)}`);
    }
  }
  return copy;
}

/** The class in which the list's mark for restarting a strip or fan has all bits set. */
function classFor(indices: Float64Array): IndexClass {
  let hasShortMark = false;
  let hasManyVertices = false;
  for (let at = 0; at < indices.length; at++) {
    const index = indices[at];
    if (index === -1) return Int32Array;
    if (index === 0xffff) hasShortMark = true;
    else if (index >= 0xfffe) hasManyVertices = true;
  }
  // A mesh that has a vertex 65535 also has the one before it, or later ones.
  return hasShortMark && !hasManyVertices ? Uint16Array : Uint32Array;
}

export function checkWritable(name: string, list: readonly unknown[]): void {
  if (Object.isFrozen(list) && list.length > 0) {
    throw new TypeError(`${name} is frozen, so it cannot change in place: pass a copy.`);
  }
}

export function writeBack(copy: ArrayLike<number>, list: number[]): number[] {
  for (let index = 0; index < copy.length; index++) list[index] = copy[index];
  return list;
}
