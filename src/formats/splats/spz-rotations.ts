// Version 2 of SPZ has a quaternion's x, y and z around a zero of 127.5, and leaves out w, which is positive.
//
// Later versions have a 32-bit word. Its top two bits say which component is the largest, which is positive and
// left out. The other three follow in order, each as a sign bit and nine bits of size.
import { mixesAny, type Rule, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { viewOf } from '../../io/streams.js';
import type { FileTask } from '../converter.js';
import {
  type AttributeConverter,
  clampToByte,
  moveBytes,
  negateBytes,
  type Packing,
  quaternionLength,
  throughDoubles,
} from './packing.js';

const BYTE_ZERO = 127.5;
const SIGN_BIT = 0x200;
const LARGEST_SIZE = 0x1ff;
/** No component but the largest exceeds √½. */
const SIZE_STEP = Math.SQRT1_2 / LARGEST_SIZE;

export function rotationConverter(version: number, { conversion, backend }: FileTask): AttributeConverter {
  const rule = quantities.splatRotation.rule(conversion);
  if (mixesAny(rule)) return throughDoubles(rule, version === 2 ? FIRST_THREE : SMALLEST_THREE, backend);
  return version === 2 ? firstThreeConverter(rule) : smallestThreeConverter(rule);
}

const FIRST_THREE: Packing = {
  stride: 3,
  unpack(bytes, at, numbers, first) {
    for (let axis = 0; axis < 3; axis++) numbers[first + axis] = bytes[at + axis] / BYTE_ZERO - 1;
    restoreComponent(numbers, first, 3);
  },
  // Near a half turn, one step in x, y or z moves w by many. So each is tried rounded down and up.
  pack(bytes, at, numbers, first) {
    const factor = (numbers[first + 3] < 0 ? -1 : 1) / quaternionLength(numbers, first);
    let leastError = Infinity;
    for (let roundsUp = 0; roundsUp < 8; roundsUp++) {
      let word = 0;
      let square = 0;
      let error = 0;
      for (let axis = 0; axis < 3; axis++) {
        const wanted = factor * numbers[first + axis];
        const byte = clampToByte(Math.floor(BYTE_ZERO * (wanted + 1)) + ((roundsUp >> axis) & 1));
        const value = byte / BYTE_ZERO - 1;
        word |= byte << (8 * axis);
        square += value ** 2;
        error += (value - wanted) ** 2;
      }
      error += (Math.sqrt(Math.max(0, 1 - square)) - factor * numbers[first + 3]) ** 2;
      if (error >= leastError) continue;
      leastError = error;
      for (let axis = 0; axis < 3; axis++) bytes[at + axis] = word >> (8 * axis);
    }
  },
};

const SMALLEST_THREE: Packing = {
  stride: 4,
  unpack(bytes, at, numbers, first) {
    let word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    const largest = word >>> 30;
    for (let component = 3; component >= 0; component--) {
      if (component === largest) continue;
      numbers[first + component] = (word & SIGN_BIT ? -SIZE_STEP : SIZE_STEP) * (word & LARGEST_SIZE);
      word >>= 10;
    }
    restoreComponent(numbers, first, largest);
  },
  pack(bytes, at, numbers, first) {
    let largest = 0;
    for (let component = 1; component < 4; component++) {
      if (Math.abs(numbers[first + component]) > Math.abs(numbers[first + largest])) largest = component;
    }
    const factor = Math.sign(numbers[first + largest]) / (SIZE_STEP * quaternionLength(numbers, first));
    let word = largest;
    for (let component = 0; component < 4; component++) {
      const steps = factor * numbers[first + component];
      if (component !== largest)
        word = (word << 10) | (steps < 0 ? SIGN_BIT : 0) | Math.round(Math.abs(steps));
    }
    for (let byte = 0; byte < 4; byte++) bytes[at + byte] = word >> (8 * byte);
  },
};

/** Works out the component that was left out of a unit quaternion. */
function restoreComponent(numbers: Float64Array, first: number, missing: number): void {
  numbers[first + missing] = 0;
  numbers[first + missing] = Math.sqrt(Math.max(0, 1 - quaternionLength(numbers, first) ** 2));
}

/** A rule that only moves and negates keeps w. */
function firstThreeConverter(rotation: Rule): AttributeConverter {
  const { sources, signs } = reordered(rotation, [0, 1, 2]);
  return (values) => {
    moveBytes(values, sources);
    negateBytes(values, signs, (byte) => 255 - byte);
  };
}

function smallestThreeConverter({ sources, signs }: Rule): AttributeConverter {
  const components = [0, 1, 2, 3];
  const byLargest = components.map((largest) => {
    const newLargest = sources.indexOf(largest);
    const stored = components.filter((component) => component !== largest);
    const newStored = components.filter((component) => component !== newLargest);
    // Where the largest is negated, the whole quaternion is too, which is the same rotation.
    const signBits = newStored.map((component) => (signs[component] === signs[newLargest] ? 0 : SIGN_BIT));
    return {
      shifts: newStored.map((component) => 20 - 10 * stored.indexOf(sources[component])),
      mask: (newLargest << 30) | (signBits[0] << 20) | (signBits[1] << 10) | signBits[2],
    };
  });
  return (values) => {
    const view = viewOf(values);
    for (let at = 0; at < values.length; at += 4) {
      const word = view.getInt32(at, true);
      const { shifts, mask } = byLargest[word >>> 30];
      let moved = 0;
      for (let field = 0; field < 3; field++) moved = (moved << 10) | ((word >> shifts[field]) & 0x3ff);
      view.setInt32(at, moved ^ mask, true);
    }
  };
}
