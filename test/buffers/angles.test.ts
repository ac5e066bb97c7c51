import { Quaternion as BabylonQuaternion } from '@babylonjs/core/Maths/math.vector.js';
import { anglesToQuaternions, composeMatrices, convertQuaternions, quaternionsToAngles } from 'handedness';
import { Euler, Quaternion, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import {
  apply,
  chunks,
  largestDifference,
  product,
  quaternionMatrix,
  rotationX,
  rotationY,
  rotationZ,
  times,
} from '../support/algebra.js';
import { randomSource } from '../support/random.js';
import { rotationDistance } from './support.js';

const yxz = ([x, y, z]) => product(rotationY(y), rotationX(x), rotationZ(z));
const zyx = ([x, y, z]) => product(rotationZ(z), rotationY(y), rotationX(x));

/** Each system's matrix, and the place of the angle in the middle of its product. */
const SYSTEMS = [
  ['unity', yxz, 0],
  ['babylon', yxz, 0],
  ['godot', yxz, 0],
  ['threejs', ([x, y, z]) => product(rotationX(x), rotationY(y), rotationZ(z)), 1],
  ['blender', zyx, 1],
  ['ros', zyx, 1],
  ['unreal', ([pitch, yaw, roll]) => zyx([-roll, -pitch, yaw]), 0],
  ['lightwave', ([heading, pitch, bank]) => yxz([pitch, heading, bank]), 1],
];

const random = randomSource(3);
const SAMPLES = Array.from({ length: 100 }, () => [0, 1, 2].map(() => (2 * random() - 1) * Math.PI));

describe.each(SYSTEMS)('%s', (system, matrixOf, middle) => {
  test('angles give the product of its three rotations', () => {
    const found = chunks(anglesToQuaternions(SAMPLES.flat(), { system, degrees: false }), 4).map(
      quaternionMatrix,
    );
    expect(largestDifference(found.flat(2), SAMPLES.map(matrixOf).flat(2))).toBeLessThan(1e-14);
  });

  test('angles within range come back, from a quaternion of any length and sign', () => {
    const degrees = SAMPLES.flatMap((angles) =>
      times(180 / Math.PI, angles.with(middle, angles[middle] / 2)),
    );
    const options = { system, degrees: true, components: 'wxyz' };
    const quaternions = anglesToQuaternions(degrees, options);
    for (const factor of [1, -3, 1e-200]) {
      const back = quaternionsToAngles(times(factor, [...quaternions]), options);
      expect(largestDifference(back, degrees)).toBeLessThan(1e-10);
    }
  });

  test.each([
    [Float64Array, 2e-15],
    [Float32Array, 5e-7],
  ])('at and near ±90°, the rotation comes back %#', (Floats, tolerance) => {
    const pitches = [0, 1e-15, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3].flatMap((gap) =>
      [gap, -gap].flatMap((signed) => [Math.PI / 2 + signed, -Math.PI / 2 + signed]),
    );
    const angles = pitches.flatMap((pitch) =>
      SAMPLES.slice(0, 10).flatMap((each) => each.with(middle, pitch)),
    );
    const before = anglesToQuaternions(Floats.from(angles), { system, degrees: false });
    const after = anglesToQuaternions(quaternionsToAngles(before, { system, degrees: false }), {
      system,
      degrees: false,
    });
    expect(after).toBeInstanceOf(Floats);
    const distances = chunks(before, 4).map((each, item) =>
      rotationDistance(each, after.slice(4 * item, 4 * item + 4)),
    );
    expect(Math.max(...distances)).toBeLessThan(tolerance);
  });
});

test.each([
  ['threejs', 'XYZ'],
  ['unity', 'YXZ'],
  ['ros', 'ZYX'],
])("%s agrees with three.js's order %s, both ways", (system, order) => {
  for (const angles of SAMPLES) {
    const quaternion = new Quaternion().setFromEuler(new Euler(...angles, order));
    const { x, y, z } = new Euler().setFromQuaternion(quaternion, order);
    expect(
      largestDifference(anglesToQuaternions(angles, { system, degrees: false }), quaternion.toArray()),
    ).toBeLessThan(1e-15);
    expect(
      largestDifference(quaternionsToAngles(quaternion.toArray(), { system, degrees: false }), [x, y, z]),
    ).toBeLessThan(1e-10);
  }
});

test('babylon agrees with Babylon.js, both ways', () => {
  const options = { system: 'babylon' };
  for (const angles of SAMPLES) {
    const quaternion = BabylonQuaternion.FromEulerAngles(...angles);
    const back = quaternion.toEulerAngles().asArray();
    expect(largestDifference(anglesToQuaternions(angles, options), quaternion.asArray())).toBeLessThan(1e-15);
    expect(largestDifference(quaternionsToAngles(quaternion.asArray(), options), back)).toBeLessThan(1e-10);
  }
});

test("lightwave is composeMatrices' heading, pitch and bank", () => {
  const headingPitchBank = Float64Array.from(SAMPLES.flat());
  const quaternions = anglesToQuaternions(headingPitchBank, { system: 'lightwave' });
  expect(
    largestDifference(composeMatrices({ quaternions }), composeMatrices({ headingPitchBank })),
  ).toBeLessThan(1e-14);
});

test("Unreal's pitch 30, yaw 40 and roll 10 raise the nose by 30° in three.js", () => {
  const rotation = anglesToQuaternions([30, 40, 10], { system: 'unreal', degrees: true });
  const [, rightward] = apply(quaternionMatrix(rotation), [1, 0, 0]);
  const [, , rightWingHeight] = apply(quaternionMatrix(rotation), [0, 1, 0]);
  expect([rightward > 0, rightWingHeight < 0]).toEqual([true, true]);
  convertQuaternions(rotation, { from: 'unreal', to: 'threejs' });
  expect(new Vector3(0, 0, 1).applyQuaternion(new Quaternion(...rotation)).y).toBeCloseTo(0.5, 14);
});

test.each([Float32Array, Float64Array])('a pitch of ±90° comes back as just that %#', (Floats) => {
  const options = { system: 'unreal', degrees: true };
  for (const pitch of [90, -90]) {
    for (const [yaw, roll] of SAMPLES) {
      const quaternion = anglesToQuaternions(Floats.of(pitch, 57 * yaw, 57 * roll), options);
      const back = quaternionsToAngles(quaternion, options);
      expect([back[0], back[2]]).toEqual([pitch, 0]);
    }
  }
});

test('straight up, the roll is 0, and plain turns have plain numbers', () => {
  const options = { system: 'unreal', degrees: true };
  const back = quaternionsToAngles(anglesToQuaternions(Float32Array.of(90, 40, 0), options), options);
  expect(largestDifference(back, [90, 40, 0])).toBeLessThan(1e-4);
  expect(anglesToQuaternions([0, 180, 0], options)).toEqual(Float64Array.of(0, 0, 1, 0));
  expect(quaternionsToAngles([0, 0, 0, -1, 0, 0, -1, 0], options)).toEqual(
    Float64Array.of(0, 0, 0, 0, 180, 0),
  );
  expect(anglesToQuaternions([0, 0, 0], { ...options, components: 'wxyz' })).toEqual(
    Float64Array.of(1, 0, 0, 0),
  );
});

test.each([
  [anglesToQuaternions, [0, 0, 0], undefined, TypeError, /system is undefined: use one of 'unity'/],
  [anglesToQuaternions, [0, 0, 0], { system: 'maya' }, RangeError, /system is 'maya'/],
  [anglesToQuaternions, [0, 0, 0], { system: 'ros', to: 'gltf' }, RangeError, /unknown key 'to'/],
  [anglesToQuaternions, [0, 0], { system: 'ros' }, RangeError, /multiple of 3/],
  [anglesToQuaternions, [[0, 0, 0]], { system: 'ros' }, TypeError, /angles\[0\] is an Array.*flat/],
  [anglesToQuaternions, new Euler(), { system: 'ros' }, TypeError, /array of numbers/],
  [anglesToQuaternions, [0, Number.NaN, 0], { system: 'ros' }, RangeError, /angles\[1\] is NaN/],
  [quaternionsToAngles, [0, 0, 0, 1, 0, 0, 0, 0], { system: 'ros' }, RangeError, /all zeros at item 1/],
])('refuses bad input %#', (convert, data, options, Failure, message) => {
  expect(() => convert(data, options)).toThrow(Failure);
  expect(() => convert(data, options)).toThrow(message);
});
