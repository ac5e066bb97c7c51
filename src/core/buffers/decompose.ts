import {
  type MatrixFormat,
  type QuaternionFormat,
  readMatrixOrder,
  readQuaternionOrder,
} from '../quantities/orders.js';
import type { Accepting, FloatArray, FloatsLike } from './array-types.js';
import { type FloatSource, readFloatSource } from './floats.js';
import { checkCallOptions, HARMLESS_KEYS } from './options.js';
import { quaternionFromRotation } from './rotations.js';

export interface DecomposeOptions extends MatrixFormat, QuaternionFormat {}

export interface DecomposedMatrices<Data extends FloatArray = FloatArray> {
  /** xyz for each matrix, and zeros for a shape that has no translation. */
  translations: Data;
  /** Of unit length, with w ≥ 0. */
  quaternions: Data;
  /** xyz for each matrix. Where it mirrors, x is negative. */
  scales: Data;
}

/** The cosine between two axes that still counts as a right angle. A rotation printed to four decimals passes. */
const MAX_SHEAR = 2e-4;
/** Of the last row's numbers, and of the volume that the unit axes span. Inverting in floats leaves less. */
const ROUNDING_ERROR = 1e-5;

/**
 * Splits each matrix T·R·S into its parts, in new arrays. It is the inverse of `composeMatrices`, and changes
 * no convention. A sheared, singular or projective matrix is an error.
 *
 * @example
 * const { translations, quaternions, scales } = decomposeMatrices(object.matrix.elements);
 */
export function decomposeMatrices<Data extends Accepting<FloatSource, Data>>(
  matrices: Data,
  options: DecomposeOptions = {},
): DecomposedMatrices<FloatsLike<Data>> {
  checkCallOptions(options, HARMLESS_KEYS);
  const order = readMatrixOrder(options);
  const components = readQuaternionOrder(options);
  const { count, newArray } = readFloatSource('matrices', matrices, order.length);
  const parts = { translations: newArray(3), quaternions: newArray(4), scales: newArray(3) };
  const matrix = new Float64Array(16).fill(1, 15);
  const rotation = new Float64Array(9);
  const scale = new Float64Array(3);
  const quaternion = new Float64Array(4);
  for (let item = 0; item < count; item++) {
    for (let place = 0; place < order.length; place++) {
      if (order[place] >= 0) matrix[order[place]] = matrices[item * order.length + place];
    }
    checkAffine(matrix, item);
    splitAxes(rotation, scale, matrix, item);
    quaternionFromRotation(quaternion, rotation);
    for (let axis = 0; axis < 3; axis++) {
      parts.translations[3 * item + axis] = matrix[12 + axis];
      parts.scales[3 * item + axis] = scale[axis];
    }
    for (let place = 0; place < 4; place++)
      parts.quaternions[4 * item + place] = quaternion[components[place]];
  }
  return parts as DecomposedMatrices<FloatsLike<Data>>;
}

function checkAffine(matrix: Float64Array, item: number): void {
  const error = Math.abs(matrix[3]) + Math.abs(matrix[7]) + Math.abs(matrix[11]) + Math.abs(matrix[15] - 1);
  if (error <= ROUNDING_ERROR) return;
  const lastRow = [3, 7, 11, 15].map((index) => matrix[index]).join(', ');
  throw new RangeError(
    `matrices has the last row ${lastRow} at item ${item}, and a transform has 0, 0, 0, 1: ` +
      'check layout and shape, and leave projections out.',
  );
}

/** Writes the length of each axis of the column-major `matrix`, and the rotation that is left, row by row. */
function splitAxes(rotation: Float64Array, scale: Float64Array, matrix: Float64Array, item: number): void {
  for (let column = 0; column < 3; column++) {
    scale[column] = Math.hypot(matrix[4 * column], matrix[4 * column + 1], matrix[4 * column + 2]);
    for (let row = 0; row < 3; row++) rotation[3 * row + column] = matrix[4 * column + row] / scale[column];
  }
  const volume = determinant(rotation);
  // An axis of no length has made it NaN.
  if (!(Math.abs(volume) > ROUNDING_ERROR)) {
    throw new RangeError(
      `matrices is singular at item ${item}, so it has no one rotation: give each axis a length and a direction of its own.`,
    );
  }
  if (largestCosine(rotation) > MAX_SHEAR) {
    throw new RangeError(
      `matrices is sheared at item ${item}, which a rotation and scales cannot hold: keep it as a matrix, or check layout and shape.`,
    );
  }
  if (volume > 0) return;
  scale[0] = -scale[0];
  for (let row = 0; row < 3; row++) rotation[3 * row] = -rotation[3 * row];
}

function determinant(m: Float64Array): number {
  return (
    m[0] * (m[4] * m[8] - m[5] * m[7]) -
    m[1] * (m[3] * m[8] - m[5] * m[6]) +
    m[2] * (m[3] * m[7] - m[4] * m[6])
  );
}

/** Between any two of the unit columns. */
function largestCosine(m: Float64Array): number {
  const cosine = (a: number, b: number): number =>
    Math.abs(m[a] * m[b] + m[3 + a] * m[3 + b] + m[6 + a] * m[6 + b]);
  return Math.max(cosine(0, 1), cosine(0, 2), cosine(1, 2));
}
