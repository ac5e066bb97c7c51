import { composeMatrices, convertCameras, convertPoses, convertQuaternions } from 'handedness';
import { describe, expect, test } from 'vitest';
import {
  affine,
  basis,
  largestDifference,
  product,
  quaternionMatrix,
  times,
  transpose,
} from '../support/algebra.js';
import { bytesOf, numbers, SETUPS } from '../support/backends.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { allPairs, rotationDistance } from './support.js';

const IDENTITY = [0, 0, 0, 0, 0, 0, 1];
const POSE = [1.5, -2, 3, 0.1, -0.3, 0.7, Math.sqrt(0.41)];

const matrixOf = (pose) => composeMatrices({ translations: pose.slice(0, 3), quaternions: pose.slice(3) });

describe.each(SETUPS)('$name', ({ backend, array }) => {
  test("a PX4 vehicle that faces north has ROS's yaw of 90°", () => {
    const options = { from: { axes: 'FRD', camera: 'FRD' }, to: { axes: 'RFU', camera: 'FLU' }, backend };
    const pose = convertPoses(array(Float64Array, IDENTITY), options);
    expect(rotationDistance(pose.slice(3), [0, 0, Math.SQRT1_2, Math.SQRT1_2])).toBe(0);
  });

  test('an unrotated Unity camera keeps its place in three.js, and gains half a turn', () => {
    const pose = convertPoses(array(Float32Array, IDENTITY.with(2, -10)), {
      from: 'unity',
      to: 'threejs',
      backend,
    });
    expect(numbers(pose.slice(0, 3))).toEqual([0, 0, -10]);
    expect(rotationDistance(pose.slice(3), [0, 1, 0, 0])).toBe(0);
  });

  test('COLMAP images convert where they lie, and back', () => {
    const record = [7, POSE[6], ...POSE.slice(3, 6), ...POSE.slice(0, 3), 9];
    const images = array(Float64Array, [...record, ...record, ...record]);
    const format = {
      kind: 'view',
      first: 'quaternion',
      components: 'wxyz',
      offset: 1,
      stride: 9,
      count: 2,
      backend,
    };
    convertPoses(images, { from: 'colmap', to: 'nerfstudio', ...format });
    const packed = convertPoses(Float64Array.from(POSE), { from: 'colmap', to: 'nerfstudio', kind: 'view' });
    const wanted = [7, packed[6], ...packed.slice(3, 6), 1.5, 2, -3, 9];
    expect([...images]).toEqual([...wanted, ...wanted, ...record]);
    convertPoses(images, { from: 'nerfstudio', to: 'colmap', ...format });
    expect(rotationDistance(images.slice(10, 14), record.slice(1, 5))).toBeLessThan(1e-15);
    expect([...images.slice(14, 17)]).toEqual(POSE.slice(0, 3));
  });
});

test.each(['pose', 'view'])('a %s agrees with the equations and convertCameras for every pair', (kind) => {
  for (const options of allPairs({ kind, scale: 0.01 })) {
    const [js, wasm] = ['js', 'wasm'].map((backend) =>
      convertPoses(Float64Array.from(POSE), { ...options, backend }),
    );
    const world = basis(options.from.axes, options.to.axes);
    const camera = basis(options.from.camera, options.to.camera);
    const [left, right] = kind === 'pose' ? [world, camera] : [camera, world];
    const matrix = affine(quaternionMatrix(POSE.slice(3)), times(0.01, POSE.slice(0, 3)));
    const wanted = transpose(product(affine(left), matrix, transpose(affine(right)))).flat();
    const byMatrix = convertCameras(matrixOf(Float64Array.from(POSE)), options);
    const error = Math.max(
      largestDifference(matrixOf(js), wanted),
      largestDifference(matrixOf(js), byMatrix),
    );
    expect(error, JSON.stringify(options)).toBeLessThan(1e-14);
    expectSameBytes(wasm, js, `The backends under ${JSON.stringify(options)}`);
  }
});

test("where a camera has its world's axes, its quaternion is an object's, bit for bit", () => {
  for (const { from, to } of allPairs()) {
    const options = { from: from.axes, to: to.axes };
    const pose = convertPoses(Float32Array.from(POSE), options);
    const rotation = convertQuaternions(Float32Array.from(POSE.slice(3)), options);
    expectSameBytes(pose.subarray(3), rotation, `The quaternions from ${from.axes} to ${to.axes}`);
  }
});

test.each([
  [Float32Array.of(...POSE, 1, 2, 3, 0, 0, 0, 0), {}, RangeError, /all zeros at item 1/],
  [Float32Array.of(0, 0, 0, 0, 1, 2, 3), { first: 'quaternion' }, RangeError, /all zeros at item 0/],
  [Float32Array.of(...POSE, 1), {}, RangeError, /partway through an item of 7/],
  [Int16Array.from(POSE), {}, TypeError, /Float32Array, Float64Array/],
  [Float32Array.from(POSE), { first: 'rotation' }, RangeError, /'translation', 'quaternion'/],
  [Float32Array.from(POSE), { layout: 'quaternion' }, RangeError, /first: 'quaternion'/],
  [Float32Array.from(POSE), { backend: 'gpu' }, RangeError, /backend/],
])('refuses bad input %# before any write', (data, options, Failure, message) => {
  const before = bytesOf(data);
  expect(() => convertPoses(data, options)).toThrow(Failure);
  expect(() => convertPoses(data, options)).toThrow(message);
  expect(bytesOf(data)).toEqual(before);
});
