import { countWhole, readArrayType } from '../checks/arrays.js';
import { showList, wrongValue } from '../checks/messages.js';
import { checkKeys, checkObject, readFlag } from '../checks/values.js';
import type { ScalarType } from '../plans/plan.js';
import {
  type MatrixFormat,
  type QuaternionFormat,
  readMatrixOrder,
  readQuaternionOrder,
} from '../quantities/orders.js';
import {
  type Accepting,
  type AttributeArray,
  FLOAT_ARRAYS,
  type FloatArray,
  type FloatsLike,
} from './array-types.js';
import { checkCallOptions, HARMLESS_KEYS } from './options.js';
import { rotationFromAngles, rotationFromQuaternion } from './rotations.js';

export interface ComposeParts<Data extends AttributeArray = FloatArray> {
  /** xyz for each item. */
  translations?: Data | null;
  /** Four numbers for each item. They need not be of unit length. */
  quaternions?: Data | null;
  /** Angles about y, x and z for each item, composed as H·P·B. */
  headingPitchBank?: Data | null;
  /** A factor along x, y and z for each item. */
  scales?: Data | null;
}

export interface ComposeOptions extends MatrixFormat, QuaternionFormat {
  /** The angles are in degrees, not radians. */
  degrees?: boolean;
}

const PART_LENGTHS = { translations: 3, quaternions: 4, headingPitchBank: 3, scales: 3 } as const;

/**
 * Builds the matrix T·R·S of each item, in a new array of the input's type. It changes no convention.
 *
 * @example
 * const poses = composeMatrices({ translations, headingPitchBank }, { degrees: true });
 * convertCameras(poses);
 */
export function composeMatrices<Data extends Accepting<FloatArray, Data>>(
  parts: ComposeParts<Data>,
  options: ComposeOptions = {},
): FloatsLike<Data> {
  const { type, count } = checkParts(parts);
  checkCallOptions(options, HARMLESS_KEYS);
  const order = readMatrixOrder(options);
  const xAt = readQuaternionOrder(options).indexOf(0);
  const degrees = readFlag('degrees', options.degrees);
  const { translations, quaternions, headingPitchBank, scales } = parts;
  if (translations && !order.includes(12)) {
    throw wrongValue('shape', options.shape, "use '4x4' or '3x4-affine', as it has no room for translations");
  }
  const Floats = type === 'float64' ? Float64Array : Float32Array;
  const result = new Floats(count * order.length);
  const rotation = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  const matrix = new Float64Array(16).fill(1, 15);
  for (let item = 0; item < count; item++) {
    if (quaternions) rotationFromQuaternion(rotation, quaternions, item, xAt);
    if (headingPitchBank) rotationFromAngles(rotation, headingPitchBank, item, degrees);
    for (let row = 0; row < 3; row++) {
      for (let column = 0; column < 3; column++) {
        const scale = scales ? scales[3 * item + column] : 1;
        // Adding zero turns the −0 of a product into 0.
        matrix[4 * column + row] = rotation[3 * row + column] * scale + 0;
      }
      if (translations) matrix[12 + row] = translations[3 * item + row];
    }
    for (let place = 0; place < order.length; place++) {
      if (order[place] >= 0) result[item * order.length + place] = matrix[order[place]];
    }
  }
  return result as FloatsLike<Data>;
}

function checkParts(parts: ComposeParts<AttributeArray>): { type: ScalarType; count: number } {
  const names = Object.keys(PART_LENGTHS) as (keyof ComposeParts)[];
  checkObject('parts', parts, '{ translations, quaternions }');
  checkKeys('parts', parts, names);
  if (parts.quaternions && parts.headingPitchBank) {
    throw new TypeError('parts has both quaternions and headingPitchBank: give one rotation.');
  }
  const [first, ...others] = names
    .filter((name) => parts[name] !== null && parts[name] !== undefined)
    .map((name) => checkPart(name, parts));
  if (!first) throw new TypeError(`parts is empty: use one of ${showList(names)}.`);
  for (const { name, type, count } of others) {
    if (type !== first.type) {
      throw new TypeError(`${name} is ${type} but ${first.name} is ${first.type}: use one float type.`);
    }
    if (count !== first.count) {
      throw new RangeError(
        `${name} has ${count} items but ${first.name} has ${first.count}: use the same number for each.`,
      );
    }
  }
  return first;
}

function checkPart(
  name: keyof ComposeParts,
  parts: ComposeParts<AttributeArray>,
): { name: string; type: ScalarType; count: number } {
  const type = readArrayType(name, parts[name], FLOAT_ARRAYS);
  return { name, type, count: countWhole(name, parts[name] as FloatArray, PART_LENGTHS[name]) };
}
