// Draco rounds floats to a grid, which can take them out of the ranges that glTF demands of plain accessors.
import type { ComponentArray } from '../accessors/layout.js';

/** Decoded values, packed. */
export interface DecodedAttribute {
  readonly name: string;
  readonly numbers: ComponentArray;
  readonly width: number;
}

/** A little tighter than the Khronos validator, so that only what it might reject is changed. */
const LENGTH_TOLERANCE = 5e-3;
const SUM_TOLERANCE = 1e-7;

/** Brings `decoded` back into range, in place. `names` are all of the primitive's attributes. */
export function mendRounding(decoded: readonly DecodedAttribute[], names: readonly string[]): void {
  const floats = decoded.filter(({ numbers }) => numbers instanceof Float32Array);
  for (const { name, numbers, width } of floats) {
    if (name === 'TANGENT' && width === 4) mendTangents(numbers);
    else if (name === 'COLOR_0') clampColours(numbers);
  }
  const weights = floats.filter(({ name, width }) => isWeights(name) && width === 4);
  // A vertex's weights add up to 1 over all of its sets.
  if (weights.length > 0 && weights.length === names.filter(isWeights).length) {
    mendWeights(weights.map(({ numbers }) => numbers));
  }
}

function isWeights(name: string): boolean {
  return /^WEIGHTS_\d+$/.test(name);
}

function mendTangents(numbers: ComponentArray): void {
  for (let at = 0; at < numbers.length; at += 4) {
    const length = Math.sqrt(numbers[at] ** 2 + numbers[at + 1] ** 2 + numbers[at + 2] ** 2);
    if (length > 0 && Math.abs(length - 1) > LENGTH_TOLERANCE) {
      for (let axis = 0; axis < 3; axis++) numbers[at + axis] /= length;
    }
    numbers[at + 3] = Math.sign(numbers[at + 3]);
  }
}

/** Only an overshoot of less than the coarsest usual step is rounding: brighter colours are meant. */
function clampColours(numbers: ComponentArray): void {
  for (let at = 0; at < numbers.length; at++) {
    if (numbers[at] > 1 && numbers[at] < 1 + 1 / 255) numbers[at] = 1;
  }
}

function mendWeights(sets: readonly ComponentArray[]): void {
  for (let at = 0; at < sets[0].length; at += 4) {
    let sum = 0;
    for (const set of sets) sum += set[at] + set[at + 1] + set[at + 2] + set[at + 3];
    if (!(sum > 0) || Math.abs(sum - 1) <= SUM_TOLERANCE) continue;
    for (const set of sets) for (let joint = 0; joint < 4; joint++) set[at + joint] /= sum;
  }
}
