// Fans and strips, whose runs between restart markers have no fixed size.

import { type IndexArray, indexClassOf } from '../buffers/array-types.js';
import { arrayName } from '../checks/arrays.js';

export function reverseFans<Indices extends IndexArray>(indices: Indices): Indices {
  forEachRun(indices, (start, end) => reverseRange(indices, start + 1, end));
  return indices;
}

/** Works in place unless a strip has to grow. Then it returns a new array and leaves `indices` alone. */
export function reverseStrips<Indices extends IndexArray>(indices: Indices): Indices {
  let growth = 0;
  forEachRun(indices, (start, end) => {
    if (hasToGrow(end - start)) growth++;
  });
  const result = growth === 0 ? indices : withFirstIndicesRepeated(indices, growth);
  let shift = 0;
  forEachRun(indices, (start, end) => {
    const length = end - start;
    // Backwards, an odd strip has every triangle turned over. So has a quad with its middle pair swapped.
    if (hasToGrow(length)) shift++;
    else if (length === 4) reverseRange(result, shift + start + 1, shift + end - 1);
    else if (length >= 3) reverseRange(result, shift + start, shift + end);
  });
  return result;
}

/** No reordering turns over every triangle of a longer even strip. */
function hasToGrow(length: number): boolean {
  return length > 4 && length % 2 === 0;
}

/** A repeated first index adds an empty triangle, which shifts each of the others to the opposite winding. */
function withFirstIndicesRepeated<Indices extends IndexArray>(indices: Indices, growth: number): Indices {
  const result = new (indexClassOf(indices))(indices.length + growth);
  let written = 0;
  forEachRun(indices, (start, end) => {
    if (hasToGrow(end - start)) result[written++] = indices[start];
    for (let at = start; at <= end && at < indices.length; at++) result[written++] = indices[at];
  });
  return result as Indices;
}

function forEachRun(indices: IndexArray, visit: (start: number, end: number) => void): void {
  const restart = arrayName(indices) === 'Int32Array' ? -1 : 2 ** (8 * indices.BYTES_PER_ELEMENT) - 1;
  for (let start = 0; start < indices.length; ) {
    const found = indices.indexOf(restart, start);
    const end = found < 0 ? indices.length : found;
    visit(start, end);
    start = end + 1;
  }
}

function reverseRange(indices: IndexArray, start: number, end: number): void {
  for (let low = start, high = end - 1; low < high; low++, high--) {
    const held = indices[low];
    indices[low] = indices[high];
    indices[high] = held;
  }
}
