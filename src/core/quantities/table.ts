// What numbers can mean, and the rule that follows for each meaning. Buffers, three.js and the file formats name
// a quantity and hold no rule of their own. Each is an export, so a bundler keeps only those that a program uses.
//
// C, K, d, s, o and R are those of `Conversion`, and Q is an item's own rotation. Quaternions are xyzw, and
// matrices 4×4 and column-major: `orders.ts` has the other ways to store them.
//
// What lies in the world follows a placement:
//   shifts and turns   position, worldTransform, motion, cameraToWorld, worldToCamera, cameraPose, viewPose
//   only turns         displacement, direction, tangent, axialVector, worldRotation, cameraRotation, viewRotation
//   a splat's parts    splatRotation with splatSize or splatLogSize, discRotation, covariance, harmonics1 to 4
// The rest is local, or has no direction, and ignores one: rotation, scale, size, transform, bounds, projections
// and single numbers. Below a node that takes the placement, give any quantity `withoutPlacement(conversion)`.
import { type Conversion, movesOrigin } from '../conventions/conversion.js';
import { NO_ORIGIN, NO_ROTATION } from '../conventions/placement.js';
import {
  determinantOf,
  identity,
  reordering,
  type SignedPermutation,
  timesSign,
} from '../conventions/signed-permutation.js';
import { bandMatrix } from './harmonics.js';
import {
  placedCovariance,
  placedMatrix,
  placedMotion,
  placedVector,
  placedView,
  withTurnInAxes,
} from './placed-rules.js';
import { conjugate, multiplied, productMatrix, quaternionOf } from './quaternions.js';
import { adding, concatenated, multiplying, type Rule, ruleOfMatrix } from './rule.js';

export interface Quantity {
  /** The name of its export. It goes into the keys of plans. */
  readonly name: string;
  /** How many numbers one item has. */
  readonly length: number;
  rule(conversion: Conversion): Rule;
}

/** R·s·C·(p − o): a point. */
export const position: Quantity = {
  name: 'position',
  length: 3,
  rule: ({ world, scale, placement }) =>
    placement ? placedVector(world, scale, placement) : multiplying(world, scale),
};

/** R·s·C·v: the way from one point to another, such as a morph delta or a velocity. */
export const displacement: Quantity = {
  name: 'displacement',
  length: 3,
  rule: ({ world, scale, placement }) =>
    placement ? placedVector(world, scale, placement, NO_ORIGIN) : multiplying(world, scale),
};

/** R·C·v. A normal is one too, as R·C is its own inverse transpose. */
export const direction: Quantity = {
  name: 'direction',
  length: 3,
  rule: ({ world, placement }) => (placement ? placedVector(world, 1, placement, NO_ORIGIN) : world),
};

/** R·C·t and d·w, because a mirror turns the bitangent w·(n × t) round. */
export const tangent: Quantity = {
  name: 'tangent',
  length: 4,
  rule: (conversion) =>
    concatenated(direction.rule(conversion), timesSign(identity(1), conversion.determinant)),
};

/** d·R·C·v, because a mirror reverses the sense of a turn. */
export const axialVector: Quantity = {
  name: 'axialVector',
  length: 3,
  rule: (conversion) => direction.rule({ ...conversion, world: turnedAxes(conversion) }),
};

/** C·Q·C⁻¹: an object's own axes are renamed with the world's. */
export const rotation: Quantity = {
  name: 'rotation',
  length: 4,
  rule: (conversion) => concatenated(turnedAxes(conversion), identity(1)),
};

/** R·C·Q·C⁻¹: the `rotation` of an object that has no parent. */
export const worldRotation: Quantity = {
  name: 'worldRotation',
  length: 4,
  rule: (conversion) => {
    const { world, placement } = conversion;
    if (!placement) return rotation.rule(conversion);
    const axes = turnOf(world);
    return quaternionRule(multiplied(placement.rotation, axes), axes);
  },
};

/** A factor along each of an object's own axes. */
export const scale: Quantity = { name: 'scale', length: 3, rule: ({ world }) => reordering(world.sources) };

/** A length along each of an object's own axes, such as the sides of a box. */
export const size: Quantity = {
  name: 'size',
  length: 3,
  rule: ({ world, scale }) => multiplying(reordering(world.sources), scale),
};

/** The logarithm of a size. */
export const logSize: Quantity = {
  name: 'logSize',
  length: 3,
  rule: ({ world, scale }) => adding(reordering(world.sources), Math.log(scale)),
};

/**
 * A splat's own axes have no meaning, so a quarter or half turn renames them too, and only moves numbers. Its
 * sizes then have to follow: use these three together.
 */
export const splatRotation: Quantity = {
  name: 'splatRotation',
  length: 4,
  rule: (conversion) => worldRotation.rule(withTurnInAxes(conversion)),
};

export const splatSize: Quantity = {
  name: 'splatSize',
  length: 3,
  rule: (conversion) => size.rule(withTurnInAxes(conversion)),
};

export const splatLogSize: Quantity = {
  name: 'splatLogSize',
  length: 3,
  rule: (conversion) => logSize.rule(withTurnInAxes(conversion)),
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

/** For a body that keeps its mass, both the force and its arm grow with s. */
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

/** A value per unit of length, such as the density of fog. */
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

/** s²·(R·C)·Σ·(R·C)ᵀ, for the symmetric matrix of a Gaussian splat: xx, xy, xz, yy, yz, zz. */
export const covariance: Quantity = {
  name: 'covariance',
  length: 6,
  rule: ({ world, scale, placement }) =>
    placement ? placedCovariance(world, scale, placement) : multiplying(symmetricMoves(world), scale * scale),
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
  rule: ({ world, scale }) => matrixRule(world, world, scale),
};

/** R·C·M·C⁻¹, whose translation is a `position`: the `transform` of an object that has no parent. */
export const worldTransform: Quantity = {
  name: 'worldTransform',
  length: 16,
  rule: (conversion) => cameraToWorld.rule({ ...conversion, camera: conversion.world }),
};

/** A transform of points that are themselves converted as a `position`, such as the pose that a scan carries. */
export const motion: Quantity = {
  name: 'motion',
  length: 16,
  rule: ({ world, scale, placement }) =>
    placement ? placedMotion(world, scale, placement) : matrixRule(world, world, scale),
};

/** R·C·M·K⁻¹, from a camera's or light's own coordinates to the world's. Its translation is a `position`. */
export const cameraToWorld: Quantity = {
  name: 'cameraToWorld',
  length: 16,
  rule: ({ world, camera, scale, placement }) =>
    placement ? placedMatrix(world, camera, scale, placement) : matrixRule(world, camera, scale),
};

/** K·M·(R·C)⁻¹, the inverse of `cameraToWorld`. Its translation becomes s·K·(t + Q·o). */
export const worldToCamera: Quantity = {
  name: 'worldToCamera',
  length: 16,
  rule: ({ world, camera, scale, placement }) =>
    placement ? placedView(world, camera, scale, placement) : matrixRule(camera, world, scale),
};

/** V·M·(R·C)⁻¹: the matrix that an engine applies before its projection. */
export const viewMatrix: Quantity = {
  name: 'viewMatrix',
  length: 16,
  rule: (conversion) => worldToCamera.rule({ ...conversion, camera: conversion.view ?? conversion.camera }),
};

/** R·C·Q·K⁻¹: the rotation of `cameraToWorld` as a quaternion. A vehicle's attitude is one too. */
export const cameraRotation: Quantity = {
  name: 'cameraRotation',
  length: 4,
  rule: (conversion) => quaternionRule(worldTurn(conversion), turnOf(conversion.camera)),
};

/** K·Q·(R·C)⁻¹: that of `worldToCamera`. */
export const viewRotation: Quantity = {
  name: 'viewRotation',
  length: 4,
  rule: (conversion) => quaternionRule(turnOf(conversion.camera), worldTurn(conversion)),
};

/** `cameraToWorld` as a translation and then a quaternion. */
export const cameraPose: Quantity = {
  name: 'cameraPose',
  length: 7,
  rule: (conversion) => concatenated(position.rule(conversion), cameraRotation.rule(conversion)),
};

/** `worldToCamera` as a translation and then a quaternion. Where `movesOrigin`, use `view-poses.ts`. */
export const viewPose: Quantity = {
  name: 'viewPose',
  length: 7,
  rule: (conversion) => {
    if (movesOrigin(conversion)) throw new Error('A view pose has no rule under an origin.');
    return concatenated(multiplying(conversion.camera, conversion.scale), viewRotation.rule(conversion));
  },
};

/** P·(s·V)⁻¹, times s. A common factor moves nothing on the screen, and this one keeps w the distance. */
export const perspective: Quantity = {
  name: 'perspective',
  length: 16,
  rule: ({ camera, view = camera, scale }) =>
    multiplying(matrixMoves(identity(3), view), scale, [12, 13, 14, 15]),
};

/** P·(s·V)⁻¹, which keeps w at 1. */
export const orthographic: Quantity = {
  name: 'orthographic',
  length: 16,
  rule: ({ camera, view = camera, scale }) =>
    multiplying(matrixMoves(identity(3), view), 1 / scale, identity(12).sources),
};

/** Texture coordinates whose v is to start at the other edge: (u, 1 − v), whatever the conversion. */
export const flippedUv: Quantity = {
  name: 'flippedUv',
  length: 2,
  rule: () => concatenated(identity(1), adding(timesSign(identity(1), -1), 1)),
};

/** Of a flat splat, which has to stay in its own xy plane. It is turned by R·d·C, as a disc cannot tell d·C from C. */
export const discRotation: Quantity = {
  name: 'discRotation',
  length: 4,
  rule: (conversion) => ruleOfMatrix(productMatrix(worldTurn(conversion), NO_ROTATION)),
};

/** One colour channel of one band of a splat's spherical harmonics. */
export const harmonics1: Quantity = {
  name: 'harmonics1',
  length: 3,
  rule: (conversion) => ruleOfMatrix(bandMatrix(1, direction.rule(conversion))),
};

export const harmonics2: Quantity = {
  name: 'harmonics2',
  length: 5,
  rule: (conversion) => ruleOfMatrix(bandMatrix(2, direction.rule(conversion))),
};

export const harmonics3: Quantity = {
  name: 'harmonics3',
  length: 7,
  rule: (conversion) => ruleOfMatrix(bandMatrix(3, direction.rule(conversion))),
};

export const harmonics4: Quantity = {
  name: 'harmonics4',
  length: 9,
  rule: (conversion) => ruleOfMatrix(bandMatrix(4, direction.rule(conversion))),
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
function matrixRule(left: SignedPermutation, right: SignedPermutation, scale: number): Rule {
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

/** outer·Q·inner⁻¹. */
function quaternionRule(outer: readonly number[], inner: readonly number[]): Rule {
  return ruleOfMatrix(productMatrix(outer, conjugate(inner)));
}

/** The axes as a quaternion, negated if they mirror. C and K both mirror or neither does, so the signs cancel. */
function turnOf(axes: SignedPermutation): number[] {
  return quaternionOf(timesSign(axes, determinantOf(axes)));
}

/** R·d·C as a quaternion. */
function worldTurn({ world, placement }: Conversion): number[] {
  return placement ? multiplied(placement.rotation, turnOf(world)) : turnOf(world);
}
