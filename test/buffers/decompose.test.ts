import { composeMatrices, decomposeMatrices } from 'handedness';
import { Matrix4, PerspectiveCamera, Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { ALL_AXES, affine, basis, largestDifference, transpose } from '../support/algebra.js';
import { randomSource } from '../support/random.js';
import { rotationDistance } from './support.js';

const random = randomSource(5);
const signed = (length) => Array.from({ length }, () => 4 * random() - 2);
const SAMPLES = Array.from({ length: 200 }, () => ({
  translation: new Vector3(...signed(3)),
  quaternion: new Quaternion(...signed(4)).normalize(),
  scale: new Vector3(...signed(3)),
}));
const MATRICES = SAMPLES.map(({ translation, quaternion, scale }) =>
  new Matrix4().compose(translation, quaternion, scale),
);

test('T·R·S is that of three.js', () => {
  const part = (key) => Float64Array.from(SAMPLES.flatMap((sample) => sample[key].toArray()));
  const found = composeMatrices({
    translations: part('translation'),
    quaternions: part('quaternion'),
    scales: part('scale'),
  });
  expect(
    largestDifference(
      found,
      MATRICES.flatMap(({ elements }) => elements),
    ),
  ).toBeLessThan(1e-14);
});

test('the parts are those of three.js, mirrors included', () => {
  for (const matrix of MATRICES) {
    const [translation, quaternion, scale] = [new Vector3(), new Quaternion(), new Vector3()];
    matrix.decompose(translation, quaternion, scale);
    const { translations, quaternions, scales } = decomposeMatrices(matrix.elements);
    expect([...translations]).toEqual(translation.toArray());
    expect(rotationDistance(quaternions, quaternion.toArray())).toBeLessThan(1e-14);
    expect(quaternions[3]).toBeGreaterThanOrEqual(0);
    expect(largestDifference(scales, scale.toArray())).toBeLessThan(1e-14);
  }
});

test('every quarter turn, half turn and mirror comes back', () => {
  const matrices = ALL_AXES.flatMap((axes) => transpose(affine(basis('RUB', axes))).flat());
  expect(largestDifference(composeMatrices(decomposeMatrices(matrices)), matrices)).toBeLessThan(1e-15);
});

test.each(['4x4', '3x4-affine', '3x3', '3x3-padded'])(
  'it undoes composeMatrices for the shape %s',
  (shape) => {
    for (const layout of ['column-major', 'row-major']) {
      const options = { shape, layout, components: 'wxyz' };
      const translations = shape.startsWith('3x3') ? undefined : Float32Array.of(4, 5, 6);
      const parts = {
        translations,
        quaternions: Float32Array.of(0.5, 0.1, -0.5, 0.7),
        scales: Float32Array.of(-1, 2, 3),
      };
      for (const [key, found] of Object.entries(
        decomposeMatrices(composeMatrices(parts, options), options),
      )) {
        expect(found).toBeInstanceOf(Float32Array);
        expect(largestDifference(found, parts[key] ?? [0, 0, 0])).toBeLessThan(1e-6);
      }
    }
  },
);

test('rotations printed to four decimals pass, and so do tiny and huge scales', () => {
  for (const { quaternion } of SAMPLES) {
    const rotation = new Matrix4().makeRotationFromQuaternion(quaternion);
    const printed = rotation.elements.map((value) => Number(value.toFixed(4)));
    for (const matrix of [printed, rotation.scale(new Vector3(1e-30, 1, 1e30)).elements]) {
      expect(rotationDistance(decomposeMatrices(matrix).quaternions, quaternion.toArray())).toBeLessThan(
        1e-4,
      );
    }
  }
});

test.each([
  ['a shear', new Matrix4().makeShear(0.001, 0, 0, 0, 0, 0), /sheared at item 1/],
  ['a scale of 0', new Matrix4().makeScale(1, 0, 1), /singular at item 1/],
  ['parallel axes', new Matrix4().makeShear(1, 0, 1, 0, 0, 0), /singular at item 1/],
  ['a projection', new PerspectiveCamera().projectionMatrix, /last row 0, 0, -1, 0 at item 1/],
  ['the other layout', new Matrix4().makeTranslation(1, 2, 3).transpose(), /check layout/],
  ['NaN', new Matrix4().makeScale(Number.NaN, 1, 1), /matrices\[16\] is NaN/],
])('refuses %s', (_, { elements }, message) => {
  const matrices = [...new Matrix4().elements, ...elements];
  expect(() => decomposeMatrices(matrices)).toThrow(RangeError);
  expect(() => decomposeMatrices(matrices)).toThrow(message);
});

test('it does not seem to convert', () => {
  expect(() => decomposeMatrices(new Matrix4().elements, { mapping: '-x,y,z' })).toThrow(
    /unknown key 'mapping'/,
  );
});
