import fc from 'fast-check';
import { composeMatrices } from 'handedness';
import { expect, test } from 'vitest';
import {
  affine,
  largestDifference,
  product,
  quaternionMatrix,
  rotationX,
  rotationY,
  rotationZ,
  times,
  transpose,
} from '../support/algebra.js';

const angle = fc.double({ min: -7, max: 7, noNaN: true });
const hpb = ([h, p, b]) => product(rotationY(h), rotationX(p), rotationZ(b));

test('angles give H·P·B, in radians or degrees', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(angle, angle, angle), { minLength: 1 }), (items) => {
      const wanted = items.flatMap((item) => hpb(item).flat());
      const format = { shape: '3x3', layout: 'row-major' };
      const radians = Float64Array.from(items.flat());
      const degrees = radians.map((value) => (value * 180) / Math.PI);
      expect(largestDifference(composeMatrices({ headingPitchBank: radians }, format), wanted)).toBeLessThan(
        1e-14,
      );
      expect(
        largestDifference(
          composeMatrices({ headingPitchBank: degrees }, { ...format, degrees: true }),
          wanted,
        ),
      ).toBeLessThan(1e-14);
    }),
    { seed: 1 },
  );
});

test('quarter turns in degrees are exact', () => {
  const matrix = composeMatrices(
    { headingPitchBank: Float64Array.of(90, -180, 0) },
    { degrees: true, shape: '3x3' },
  );
  expect([...matrix]).toEqual([0, 0, -1, 0, -1, 0, -1, 0, 0]);
});

test('a quaternion of any length, in either order, gives its rotation', () => {
  const [x, y, z, w] = [0.1, 0.5, 0.7, 0.5];
  const wanted = transpose(affine(quaternionMatrix([x, y, z, w]))).flat();
  expect(
    largestDifference(composeMatrices({ quaternions: Float64Array.of(x, y, z, w) }), wanted),
  ).toBeLessThan(1e-15);
  const scaled = Float64Array.from(times(3, [w, x, y, z]));
  expect(
    largestDifference(composeMatrices({ quaternions: scaled }, { components: 'wxyz' }), wanted),
  ).toBeLessThan(1e-15);
});

test.each([
  ['4x4', 'column-major', [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 4, 5, 6, 1]],
  ['4x4', 'row-major', [0, -1, 0, 4, 1, 0, 0, 5, 0, 0, 1, 6, 0, 0, 0, 1]],
  ['3x4-affine', 'column-major', [0, 1, 0, -1, 0, 0, 0, 0, 1, 4, 5, 6]],
  ['3x4-affine', 'row-major', [0, -1, 0, 4, 1, 0, 0, 5, 0, 0, 1, 6]],
  ['3x3-padded', 'column-major', [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0]],
  ['3x3-padded', 'row-major', [0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0]],
])('lays out %s, %s', (shape, layout, wanted) => {
  const translations = shape === '3x3-padded' ? undefined : Float32Array.of(4, 5, 6, 4, 5, 6);
  const headingPitchBank = Float32Array.of(0, 0, 90, 0, 0, 90);
  expect(composeMatrices({ translations, headingPitchBank }, { shape, layout, degrees: true })).toEqual(
    Float32Array.of(...wanted, ...wanted),
  );
});

test('translations alone have no rotation', () => {
  expect(composeMatrices({ translations: Float64Array.of(1, 2, 3) }, { shape: '3x4-affine' })).toEqual(
    Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 2, 3),
  );
});

const three = new Float32Array(3);
const unit = Float32Array.of(0, 0, 0, 1);

test.each([
  [{}, {}, TypeError, /parts is empty/],
  [{ quaternions: unit, headingPitchBank: three }, {}, TypeError, /one rotation/],
  [{ translations: [1, 2, 3] }, {}, TypeError, /translations is an Array/],
  [{ translations: new Float64Array(3), quaternions: unit }, {}, TypeError, /one float type/],
  [
    { translations: new Float32Array(6), quaternions: unit },
    {},
    RangeError,
    /1 items but translations has 2/,
  ],
  [{ quaternions: three }, {}, RangeError, /multiple of 4/],
  [{ quaternions: new Float32Array(4) }, {}, RangeError, /all zeros at item 0/],
  [{ translations: three }, { shape: '3x3' }, RangeError, /no room for translations/],
  [{ translations: three, scale: three }, {}, RangeError, /unknown key 'scale'.*use 'scales'/],
  [{ translations: three, quaternions: unit, scales: new Float32Array(6) }, {}, RangeError, /scales has 2/],
  [{ translations: three }, { from: 'unity', to: 'gltf' }, RangeError, /unknown key 'from'/],
])('refuses bad parts %#', (parts, options, Failure, message) => {
  expect(() => composeMatrices(parts, options)).toThrow(Failure);
  expect(() => composeMatrices(parts, options)).toThrow(message);
});
