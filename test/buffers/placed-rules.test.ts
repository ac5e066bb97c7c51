// The rules of the table under an origin and a rotation, which the buffers and the file formats share.
import { expect, test } from 'vitest';
import { readConversion, withoutPlacement } from '../../src/core/conventions/conversion.js';
import { applied, computes } from '../../src/core/quantities/rule.js';
import * as table from '../../src/core/quantities/table.js';
import { viewPoseConverter } from '../../src/core/quantities/view-poses.js';
import {
  affine,
  apply,
  diagonal,
  dot,
  largestDifference,
  product,
  quaternionMatrix,
  times,
  transpose,
} from '../support/algebra.js';
import { inverseOf, placements, unit } from '../support/placements.js';

const quantities = { ...table };
const CASES = placements(60, 1);
const expectClose = (actual, expected) =>
  expect(largestDifference(actual.flat(), expected.flat())).toBeLessThan(1e-12);
const converter = (options) => (name, item) => applied(quantities[name].rule(readConversion(options)), item);
const columns = (matrix) => transpose(matrix).flat();
const poseMatrix = (pose) => affine(quaternionMatrix(pose.slice(3)), pose.slice(0, 3));

test('points shift and turn, and vectors only turn', () => {
  for (const { options, turn, d, point, vector } of CASES) {
    const [convert, v] = [converter(options), vector(3)];
    expectClose(convert('position', v), point(v));
    expectClose(convert('displacement', v), times(options.scale, apply(turn, v)));
    expectClose(convert('tangent', [...v, 1]), [...apply(turn, v), d]);
    expectClose(convert('axialVector', v), times(d, apply(turn, v)));
  }
});

test('cameras, views and objects without a parent follow the world', () => {
  for (const { options, C, turn, point, pose, view, vector } of CASES) {
    const [convert, q, t] = [converter(options), unit(vector(4)), vector(3)];
    const Q = quaternionMatrix(q);
    expectClose(convert('cameraToWorld', columns(affine(Q, t))), columns(pose(Q, t)));
    expectClose(convert('worldToCamera', columns(inverseOf(Q, t))), columns(view(Q, t)));
    expectClose(poseMatrix(convert('cameraPose', [...t, ...q])), pose(Q, t));
    const viewed = [...times(-1, apply(transpose(Q), t)), -q[0], -q[1], -q[2], q[3]];
    expectClose(poseMatrix(viewPoseConverter(readConversion(options))(viewed)), view(Q, t));
    const renamed = product(turn, Q, transpose(C));
    expectClose(quaternionMatrix(convert('worldRotation', q)), renamed);
    expectClose(convert('worldTransform', columns(affine(Q, t))), columns(affine(renamed, point(t))));
  }
});

test('a splat keeps its shape', () => {
  const shapeOf = (q, sizes) =>
    product(quaternionMatrix(q), diagonal(...sizes.map((size) => size ** 2)), transpose(quaternionMatrix(q)));
  const upper = (m) => m.flatMap((row, index) => row.slice(index));
  for (const { options, turn, vector } of CASES) {
    const [convert, q, logs] = [converter(options), unit(vector(4)), vector(3)];
    const sizes = logs.map(Math.exp);
    const placed = (shape) => times(options.scale ** 2, upper(product(turn, shape, transpose(turn))));
    const expected = placed(shapeOf(q, sizes));
    const rotation = convert('splatRotation', q);
    expectClose(upper(shapeOf(rotation, convert('splatSize', sizes))), expected);
    expectClose(upper(shapeOf(rotation, convert('splatLogSize', logs).map(Math.exp))), expected);
    expectClose(convert('covariance', upper(shapeOf(q, sizes))), expected);
    const flat = [sizes[0], sizes[1], 0];
    expectClose(
      upper(shapeOf(convert('discRotation', q), times(options.scale, flat))),
      placed(shapeOf(q, flat)),
    );
  }
});

/** The real harmonic of band l and order m, from the recurrence of the associated Legendre functions. */
function harmonic(l, m, [x, y, z]) {
  const order = Math.abs(m);
  let [before, legendre] = [0, 1];
  for (let k = 1; k <= order; k++) legendre *= -(2 * k - 1) * Math.hypot(x, y);
  for (let k = order + 1; k <= l; k++) {
    [before, legendre] = [legendre, ((2 * k - 1) * z * legendre - (k + order - 1) * before) / (k - order)];
  }
  let norm = m === 0 ? 1 : 2;
  for (let k = l - order + 1; k <= l + order; k++) norm /= k;
  return Math.sqrt(norm) * legendre * (m < 0 ? Math.sin : Math.cos)(order * Math.atan2(y, x));
}

test.each([1, 2, 3, 4])('band %i of a splat has the same colour along each turned direction', (band) => {
  const colour = (weights, v) =>
    dot(
      weights,
      weights.map((_, index) => harmonic(band, index - band, v)),
    );
  for (const { options, turn, vector } of CASES) {
    const [weights, v] = [vector(2 * band + 1), unit(vector(3))];
    const converted = converter(options)(`harmonics${band}`, weights);
    expectClose([colour(converted, apply(turn, v))], [colour(weights, v)]);
  }
});

test.each([[[1, 0, 0, 1]], [[0, 0, 1, 0]], [[0, Math.sin(-Math.PI / 4), 0, Math.cos(Math.PI / 4)]]])(
  'the turn %j only moves and negates',
  (rotation) => {
    const conversion = readConversion({ from: 'unity', to: 'gltf', rotation });
    const names =
      'position tangent axialVector cameraToWorld worldToCamera covariance splatRotation harmonics1';
    expect(names.split(' ').filter((name) => computes(quantities[name].rule(conversion)))).toEqual([]);
  },
);

test('a conversion without its placement is the one that never had any', () => {
  const plain = { from: 'unity', to: 'ros', scale: 2 };
  expect(withoutPlacement(readConversion({ ...plain, origin: [1, 2, 3] }))).toEqual(readConversion(plain));
  expect(readConversion({ ...plain, origin: [0, 0, 0], rotation: [0, 0, 0, -2] })).toBe(
    readConversion(plain),
  );
});
