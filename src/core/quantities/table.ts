// What numbers can mean, and the rule that follows for each meaning. Buffers, three.js and the file formats name
// a quantity and hold no rule of their own. Each is an export, so a bundler keeps only those that a program uses.
//
// C, K, d and s are those of `Conversion`. Quaternions are xyzw, and matrices 4×4 and column-major: `orders.ts`
// has the other ways to store them.
import type { Conversion } from '../conventions/conversion.js';
import {
  determinantOf,
  identity,
  reordering,
  type SignedPermutation,
  timesSign,
} from '../conventions/signed-permutation.js';
import { bandMatrix } from './harmonics.js';
import { conjugate, NO_ROTATION, productMatrix, quaternionOf } from './quaternions.js';
import { adding, concatenated, multiplying, type Rule, ruleOfMatrix } from './rule.js';

export interface Quantity {
  /** That of its entry here. It goes into the keys of plans. */
  readonly name: string;
  /** How many numbers one item has. */
  readonly length: number;
  rule(conversion: Conversion): Rule;
}

/** s·C·v: a point, a translation or an offset. */
export const position: Quantity = {
  name: 'position',
  length: 3,
  rule: ({ world, scale }) => multiplying(world, scale),
};

/** C·v. A normal is one too, as C is its own inverse transpose. */
export const direction: Quantity = { name: 'direction', length: 3, rule: ({ world }) => world };

/** C·t and d·w, because a mirror turns the bitangent w·(n × t) round. */
export const tangent: Quantity = {
  name: 'tangent',
  length: 4,
  rule: ({ world, determinant }) => concatenated(world, timesSign(identity(1), determinant)),
};

/** d·C·v, because a mirror reverses the sense of a turn. */
export const axialVector: Quantity = { name: 'axialVector', length: 3, rule: turnedAxes };

/** C·R·C⁻¹: an object's own axes are renamed with the world's. */
export const rotation: Quantity = {
  name: 'rotation',
  length: 4,
  rule: (conversion) => concatenated(turnedAxes(conversion), identity(1)),
};

/** A factor along each of an object's own axes. */
export const scale: Quantity = { name: 'scale', length: 3, rule: ({ world }) => reordering(world.sources) };

/** A length along each of an object's own axes, such as the sides of a box. */
export const size: Quantity = {
  name: 'size',
  length: 3,
  rule: ({ world, scale }) => multiplying(reordering(world.sources), scale),
};

/** The logarithm of a size, as Gaussian splats store it. */
export const logSize: Quantity = {
  name: 'logSize',
  length: 3,
  rule: ({ world, scale }) => adding(reordering(world.sources), Math.log(scale)),
};

/** A distance, a radius or a range. */
export const length: Quantity = {
  name: 'length',
  length: 1,
  rule: ({ scale }) => multiplying(identity(1), scale),
};

export const logLength: Quantity = {
  name: 'logLength',
  length: 1,
  rule: ({ scale }) => adding(identity(1), Math.log(scale)),
};

/** Of a light that falls off with the square of the distance: s² keeps the picture the same. */
export const intensity: Quantity = {
  name: 'intensity',
  length: 1,
  rule: ({ scale }) => multiplying(identity(1), scale * scale),
};

/** Of a body that keeps its mass: both the force and its arm grow with s. */
export const torque: Quantity = {
  name: 'torque',
  length: 1,
  rule: ({ scale }) => multiplying(identity(1), scale * scale),
};

/** The moments of inertia about each of a body's own axes, as it keeps its mass. */
export const inertia: Quantity = {
  name: 'inertia',
  length: 3,
  rule: ({ world, scale }) => multiplying(reordering(world.sources), scale * scale),
};

/** So much for each unit of length, such as the density of fog. */
export const perLength: Quantity = {
  name: 'perLength',
  length: 1,
  rule: ({ scale }) => multiplying(identity(1), 1 / scale),
};

/** A sideways shift or a turn on the screen, which a mirror image has the other way. */
export const screenShift: Quantity = {
  name: 'screenShift',
  length: 1,
  rule: ({ determinant }) => timesSign(identity(1), determinant),
};

/** From 0 at the left of a picture to 1 at its right. */
export const screenFraction: Quantity = {
  name: 'screenFraction',
  length: 1,
  rule: ({ determinant }) => adding(timesSign(identity(1), determinant), determinant < 0 ? 1 : 0),
};

/** s²·C·Σ·Cᵀ, for the symmetric matrix of a Gaussian splat: xx, xy, xz, yy, yz, zz. */
export const covariance: Quantity = {
  name: 'covariance',
  length: 6,
  rule: ({ world, scale }) => multiplying(symmetricMoves(world), scale * scale),
};

/** A box: min xyz, then max xyz. */
export const bounds: Quantity = {
  name: 'bounds',
  length: 6,
  rule: ({ world, scale }) => multiplying(boxCorners(world), scale),
};

/** C·M·C⁻¹, for a rotation or an affine transform. */
export const transform: Quantity = {
  name: 'transform',
  length: 16,
  rule: ({ world, scale }) => affineRule(world, world, scale),
};

/** C·M·K⁻¹, from a camera's or light's own coordinates to the world's. */
export const cameraToWorld: Quantity = {
  name: 'cameraToWorld',
  length: 16,
  rule: ({ world, camera, scale }) => affineRule(world, camera, scale),
};

/** K·M·C⁻¹, a view matrix. */
export const worldToCamera: Quantity = {
  name: 'worldToCamera',
  length: 16,
  rule: ({ world, camera, scale }) => affineRule(camera, world, scale),
};

/** C·R·K⁻¹: the rotation of `cameraToWorld` as a quaternion. A vehicle's attitude is one too. */
export const cameraRotation: Quantity = {
  name: 'cameraRotation',
  length: 4,
  rule: ({ world, camera }) => quaternionRule(world, camera),
};

/** K·R·C⁻¹: that of `worldToCamera`. */
export const viewRotation: Quantity = {
  name: 'viewRotation',
  length: 4,
  rule: ({ world, camera }) => quaternionRule(camera, world),
};

/** `cameraToWorld` as a translation and then a quaternion. */
export const cameraPose: Quantity = {
  name: 'cameraPose',
  length: 7,
  rule: ({ world, camera, scale }) => poseRule(world, camera, scale),
};

/** `worldToCamera` as a translation and then a quaternion. */
export const viewPose: Quantity = {
  name: 'viewPose',
  length: 7,
  rule: ({ world, camera, scale }) => poseRule(camera, world, scale),
};

/** P·(s·K)⁻¹, times s. A common factor moves nothing on the screen, and this one keeps w the distance. */
export const perspective: Quantity = {
  name: 'perspective',
  length: 16,
  rule: ({ camera, scale }) => multiplying(matrixMoves(identity(3), camera), scale, [12, 13, 14, 15]),
};

/** P·(s·K)⁻¹, which keeps w at 1. */
export const orthographic: Quantity = {
  name: 'orthographic',
  length: 16,
  rule: ({ camera, scale }) => multiplying(matrixMoves(identity(3), camera), 1 / scale, identity(12).sources),
};

/** Texture coordinates whose v is to start at the other edge: (u, 1 − v), whatever the conversion. */
export const flippedUv: Quantity = {
  name: 'flippedUv',
  length: 2,
  rule: () => concatenated(identity(1), adding(timesSign(identity(1), -1), 1)),
};

/** Of a flat splat, which has to stay in its own xy plane. It is turned by d·C, which a disc cannot tell from C. */
export const discRotation: Quantity = {
  name: 'discRotation',
  length: 4,
  rule: (conversion) => ruleOfMatrix(productMatrix(quaternionOf(turnedAxes(conversion)), NO_ROTATION)),
};

/** One colour channel of one band of a splat's spherical harmonics. */
export const harmonics1: Quantity = {
  name: 'harmonics1',
  length: 3,
  rule: ({ world }) => ruleOfMatrix(bandMatrix(1, world)),
};

export const harmonics2: Quantity = {
  name: 'harmonics2',
  length: 5,
  rule: ({ world }) => ruleOfMatrix(bandMatrix(2, world)),
};

export const harmonics3: Quantity = {
  name: 'harmonics3',
  length: 7,
  rule: ({ world }) => ruleOfMatrix(bandMatrix(3, world)),
};

export const harmonics4: Quantity = {
  name: 'harmonics4',
  length: 9,
  rule: ({ world }) => ruleOfMatrix(bandMatrix(4, world)),
};

/** d·C, which is always a rotation. */
function turnedAxes({ world, determinant }: Conversion): SignedPermutation {
  return timesSign(world, determinant);
}

/** On a negated axis, the new min comes from the old max and the new max from the old min. */
function boxCorners(world: SignedPermutation): SignedPermutation {
  const { sources, signs } = concatenated(world, world);
  return { sources: sources.map((source, index) => (signs[index] < 0 ? (source + 3) % 6 : source)), signs };
}

/** Which number of the upper triangle each entry of a symmetric matrix is. */
const UPPER_TRIANGLE = [
  [0, 1, 2],
  [1, 3, 4],
  [2, 4, 5],
];

function symmetricMoves({ sources, signs }: SignedPermutation): SignedPermutation {
  const entries = [0, 1, 2].flatMap((row) => [0, 1, 2].slice(row).map((column) => [row, column]));
  return {
    sources: entries.map(([row, column]) => UPPER_TRIANGLE[sources[row]][sources[column]]),
    signs: entries.map(([row, column]) => signs[row] * signs[column]),
  };
}

const TRANSLATION = [12, 13, 14];

/** left·M·right⁻¹, with the translation scaled. */
function affineRule(left: SignedPermutation, right: SignedPermutation, scale: number): Rule {
  return multiplying(matrixMoves(left, right), scale, TRANSLATION);
}

/** left·M·right⁻¹: `left` acts on the rows, and `right` on the columns. */
function matrixMoves(left: SignedPermutation, right: SignedPermutation): SignedPermutation {
  const rows = concatenated(left, identity(1));
  const columns = concatenated(right, identity(1));
  const sources = columns.sources.flatMap((column) => rows.sources.map((row) => 4 * column + row));
  const signs = columns.signs.flatMap((columnSign) => rows.signs.map((rowSign) => columnSign * rowSign));
  return { sources, signs };
}

/** As `affineRule`, for a translation and a quaternion. */
function poseRule(left: SignedPermutation, right: SignedPermutation, scale: number): Rule {
  return concatenated(multiplying(left, scale), quaternionRule(left, right));
}

/** left·R·right⁻¹. Both mirror or neither does, so negating both makes them rotations and keeps the product. */
function quaternionRule(left: SignedPermutation, right: SignedPermutation): Rule {
  const [outer, inner] = [left, right].map((axes) => quaternionOf(timesSign(axes, determinantOf(axes))));
  return ruleOfMatrix(productMatrix(outer, conjugate(inner)));
}
