import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertBytes } from 'handedness/formats';
import { Matrix3, Matrix4, Quaternion, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { convertInChunks } from '../support/chunks.js';
import { convertMutations } from '../support/mutate.js';
import { randomSource } from '../support/random.js';
import { EVERY_WAY, element, ROTATION, readPly, refusal, writePly, XYZ } from './ply-files.js';
import { BACKENDS, textOf } from './text-support.js';

const series = (prefix, length) => Array.from({ length }, (_, index) => prefix + index);
const valuesOf = (splat, prefix) =>
  series(prefix, 45)
    .filter((name) => name in splat)
    .map((name) => splat[name]);

const DIRECTIONS = { R: [1, 0, 0], L: [-1, 0, 0], U: [0, 1, 0], D: [0, -1, 0], B: [0, 0, 1], F: [0, 0, -1] };
const LETTERS = Object.keys(DIRECTIONS);
/** From RUB, the rows of C are the directions of the new axes. */
const CHANGES = LETTERS.flatMap((x) => LETTERS.flatMap((y) => LETTERS.map((z) => x + y + z)))
  .map((to) => ({ to, matrix: new Matrix3(...[...to].flatMap((letter) => DIRECTIONS[letter])) }))
  .filter(({ matrix }) => matrix.determinant() !== 0);
const VIEWS = [
  [1, 2, 3],
  [-3, 1, 0.5],
  [0.2, -1, 0.7],
  [2, 0.3, -1],
].map((view) => new Vector3(...view).normalize());

function namesOf({ harmonics = 45, scales = 3 } = {}) {
  return [
    'x',
    'y',
    'z',
    'nx',
    'ny',
    'nz',
    ...series('f_dc_', 3),
    ...series('f_rest_', harmonics),
    'opacity',
    ...series('scale_', scales),
    ...series('rot_', 4),
  ];
}

function splatFile(encoding, names, { type = 'float', values = {} } = {}) {
  const random = randomSource(names.length);
  const rows = [0, 1, 2].map(() => names.map((name) => values[name] ?? Math.fround(2 * random() - 1)));
  return writePly(encoding, [
    element(
      'vertex',
      names.map((name) => `${type} ${name}`),
      rows,
    ),
  ]);
}

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

/** The associated Legendre function, with the Condon-Shortley phase that splat renderers use. */
function legendre(l, m, z) {
  if (l < m) return 0;
  if (l === m) return m === 0 ? 1 : -(2 * m - 1) * Math.sqrt(1 - z * z) * legendre(m - 1, m - 1, z);
  return ((2 * l - 1) * z * legendre(l - 1, m, z) - (l + m - 1) * legendre(l - 2, m, z)) / (l - m);
}

/** The real spherical harmonic number l² + l + m, from its definition in angles. */
function harmonic(number, { x, y, z }) {
  const l = Math.floor(Math.sqrt(number));
  const m = number - l * l - l;
  const order = Math.abs(m);
  const norm = Math.sqrt((((2 * l + 1) / (4 * Math.PI)) * factorial(l - order)) / factorial(l + order));
  const around = m === 0 ? 1 : Math.SQRT2 * (m < 0 ? Math.sin : Math.cos)(order * Math.atan2(y, x));
  return norm * legendre(l, order, z) * around;
}

/** The part of the colour that depends on the view. */
function colourAlong(splat, direction) {
  const rest = valuesOf(splat, 'f_rest_');
  const length = rest.length / 3;
  return [0, 1, 2].map((channel) =>
    rest
      .slice(channel * length, (channel + 1) * length)
      .reduce((sum, value, at) => sum + value * harmonic(at + 1, direction), 0),
  );
}

/** R·S·S·Rᵀ. Scales are stored as logarithms; a 2D splat has no thickness, and a round one has one scale. */
function covarianceOf(splat) {
  const [w, x, y, z] = valuesOf(splat, 'rot_');
  const scales = valuesOf(splat, 'scale_').map(Math.exp);
  const size = scales.length === 1 ? new Vector3().setScalar(scales[0]) : new Vector3(...scales);
  const shape = new Matrix3().setFromMatrix4(
    new Matrix4().compose(new Vector3(), new Quaternion(x, y, z, w).normalize(), size),
  );
  return shape.clone().multiply(shape.transpose());
}

function largestError(actual, expected) {
  return (
    Math.max(...expected.map((value, at) => Math.abs(value - actual[at]))) /
    Math.max(1e-9, ...expected.map(Math.abs))
  );
}

async function expectSameLook(file, backend, sample = 3) {
  const before = readPly(file).vertex.slice(0, sample);
  for (const { to, matrix } of CHANGES) {
    const { bytes, report } = await convertBytes(file, { from: 'RUB', to, backend });
    const after = readPly(bytes).vertex;
    expect(report.warnings).toEqual([]);
    before.forEach((old, index) => {
      const splat = after[index];
      for (const names of [
        ['x', 'y', 'z'],
        ['nx', 'ny', 'nz'],
      ]) {
        const turned = new Vector3(...names.map((name) => old[name])).applyMatrix3(matrix);
        expect(
          largestError(
            names.map((name) => splat[name]),
            turned.toArray(),
          ),
          to,
        ).toBe(0);
      }
      const covariance = matrix.clone().multiply(covarianceOf(old)).multiply(matrix.clone().transpose());
      expect(largestError(covarianceOf(splat).elements, covariance.elements), to).toBeLessThan(1e-5);
      const colours = VIEWS.flatMap((view) => colourAlong(splat, view.clone().applyMatrix3(matrix)));
      expect(
        largestError(
          colours,
          VIEWS.flatMap((view) => colourAlong(old, view)),
        ),
        to,
      ).toBeLessThan(2e-5);
      expect([splat.opacity, ...valuesOf(splat, 'f_dc_')]).toEqual([old.opacity, ...valuesOf(old, 'f_dc_')]);
    });
  }
}

describe.each(EVERY_WAY)('Gaussian splats in $encoding on $backend', ({ encoding, backend }) => {
  async function convertFirst(values, options) {
    const file = splatFile(encoding, namesOf(), { type: 'double', values });
    const { bytes } = await convertBytes(file, { backend, ...options });
    return [readPly(file).vertex[0], readPly(bytes).vertex[0]];
  }

  test('a flip negates the rotation about x and y, and the harmonics that are odd in z', async () => {
    const [old, splat] = await convertFirst({ rot_0: 0.5, rot_1: 0.1, rot_2: 0.5, rot_3: 0.7 }, {});
    expect(valuesOf(splat, 'rot_')).toEqual([0.5, -0.1, -0.5, 0.7]);
    expect(valuesOf(splat, 'scale_')).toEqual(valuesOf(old, 'scale_'));
    expect(valuesOf(splat, 'f_rest_')).toEqual(
      valuesOf(old, 'f_rest_').map((value, at) => ([1, 4, 6, 9, 11, 13].includes(at % 15) ? -value : value)),
    );
  });

  test('z-up to y-up moves the scales and the first band', async () => {
    const values = { scale_0: 1, scale_1: 2, scale_2: 3, f_rest_0: 1, f_rest_1: 2, f_rest_2: 3 };
    const [, splat] = await convertFirst(values, { from: 'z-up', to: 'y-up' });
    expect(valuesOf(splat, 'scale_')).toEqual([1, 3, 2]);
    expect(valuesOf(splat, 'f_rest_').slice(0, 3)).toEqual([-2, 1, 3]);
  });

  test.each([
    ['degree 0', namesOf({ harmonics: 0 })],
    ['degree 1', namesOf({ harmonics: 9 })],
    ['degree 2', namesOf({ harmonics: 24 })],
    ['degree 3', namesOf()],
    ['properties in alphabetical order', namesOf().sort()],
    ['two scales', namesOf({ harmonics: 9, scales: 2 })],
    ['one scale', namesOf({ harmonics: 0, scales: 1 })],
  ])('shape and colour survive all 48 changes of basis, with %s', async (_, names) => {
    expect(CHANGES).toHaveLength(48);
    await expectSameLook(splatFile(encoding, names), backend);
  });

  test('doubles keep their precision where bands mix', async () => {
    const file = splatFile(encoding, namesOf(), { type: 'double' });
    const { bytes } = await convertBytes(file, { ...ROTATION, backend });
    const back = await convertBytes(bytes, { from: ROTATION.to, to: ROTATION.from, backend });
    const [actual, expected] = [back.bytes, file].map((each) => readPly(each).vertex.flatMap(Object.values));
    expect(largestError(actual, expected)).toBeLessThan(1e-14);
  });

  test('there and back restores every byte where z stays on its line, or there is only one band', async () => {
    for (const { to } of CHANGES) {
      const file = splatFile(encoding, namesOf({ harmonics: /[FB]$/.test(to) ? 45 : 9 }));
      const { bytes } = await convertBytes(file, { from: 'RUB', to, backend });
      expect(textOf((await convertBytes(bytes, { from: to, to: 'RUB', backend })).bytes), to).toBe(
        textOf(file),
      );
    }
  });

  test.each([1, 7, 4096])('chunks of %i bytes give the same output', async (size) => {
    const file = splatFile(encoding, namesOf());
    const options = { ...ROTATION, format: 'ply', backend };
    expect(await convertInChunks(file, size, options)).toEqual(await convertBytes(file, options));
  });

  test('packed layouts are refused', async () => {
    const chunk = element('chunk', ['float min_x', 'float max_x'], [[0, 1]]);
    const packed = element(
      'vertex',
      ['position', 'rotation', 'scale', 'color'].map((name) => `uint packed_${name}`),
      [[1, 2, 3, 4]],
    );
    const codebook = [
      element('vertex_0', XYZ, [[1, 2, 3]]),
      element('codebook_centers', ['float scaling'], [[1]]),
    ];
    for (const elements of [[chunk, packed], codebook]) {
      expect(await refusal(writePly(encoding, elements), { backend })).toMatch(
        /^unsupported: .*compressed Gaussian splats/,
      );
    }
  });

  test.each([
    ['degree 4', namesOf({ harmonics: 72 }), 'float', /72 such numbers/],
    ['part of a band', namesOf({ harmonics: 12 }), 'float', /12 such numbers/],
    [
      'a missing coefficient',
      namesOf().filter((name) => name !== 'f_rest_3'),
      'float',
      /'f_rest_4'.*out of sequence/,
    ],
    ['part of a rotation', namesOf().slice(0, -1), 'float', /'rot_0'.*3 such numbers/],
    ['six scales', namesOf({ scales: 6 }), 'float', /'scale_0'.*6 such numbers/],
    ['quantized values', namesOf(), 'short', /not a float/],
  ])('splats with %s are refused', async (_, names, type, message) => {
    const result = await refusal(splatFile(encoding, names, { type }), { backend });
    expect(result).toMatch(/^unsupported: /);
    expect(result).toMatch(message);
  });

  test('seeded mutations meet no error but FormatError', async () => {
    const file = splatFile(encoding, namesOf({ harmonics: 24, scales: 2 }));
    const { converted, refused } = await convertMutations(
      file,
      { ...ROTATION, format: 'ply', backend },
      200,
      backend.length,
    );
    expect(Math.min(converted, refused)).toBeGreaterThan(5);
  });
});

test.skipIf(!process.env.MODELS_DIR).each(BACKENDS)(
  'real splats survive all 48 changes of basis on %s',
  async (backend) => {
    const file = readFileSync(join(process.env.MODELS_DIR, 'ply', 'train-1000.ply'));
    await expectSameLook(file, backend, 20);
  },
);
