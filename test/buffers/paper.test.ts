import {
  composeMatrices,
  convertCameras,
  convertLights,
  convertMatrices,
  convertNormals,
  convertPoints,
  reverseWinding,
} from 'handedness';
import { describe, expect, test } from 'vitest';
import {
  affine,
  apply,
  chunks,
  diagonal,
  largestDifference,
  product,
  rotationX,
  rotationY,
  rotationZ,
  transpose,
} from '../support/algebra.js';
import { numbers, SETUPS } from '../support/backends.js';
import { expectSameBytes } from '../support/same-bytes.js';

const Sz = diagonal(1, 1, -1);
const Sx = diagonal(-1, 1, 1);
/** Around every vector, block, stream, batch and scratch chunk. */
const COUNTS = [...Array(70).keys(), 127, 128, 129, 255, 257, 671, 672, 673, 677, 1345];
const SHAPES = { '4x4': [4, 4], '3x3': [3, 3], '3x4-affine': [3, 4], '3x3-padded': [3, 3] };

/** left·M·right on one stored matrix. */
function multiplied(stored, left, right, shape, layout) {
  const [rows, columns] = SHAPES[shape];
  const isPadded = shape === '3x3-padded';
  const orient = layout === 'column-major' ? transpose : (m) => m;
  const groups = chunks(stored, isPadded ? 4 : layout === 'column-major' ? rows : columns);
  const matrix = orient(groups.map((group) => (isPadded ? group.slice(0, 3) : group)));
  const result = product(rows === 4 ? affine(left) : left, matrix, columns === 4 ? affine(right) : right);
  return orient(result).flatMap((group, index) => (isPadded ? [...group, groups[index][3]] : group));
}

const CONVERSIONS = [
  { name: 'points', convert: convertPoints, size: 3, options: {}, rule: (v) => apply(Sz, v) },
  { name: 'normals', convert: convertNormals, size: 3, options: {}, rule: (v) => apply(Sz, v) },
  ...Object.entries(SHAPES).flatMap(([shape, [rows, columns]]) =>
    ['column-major', 'row-major'].flatMap((layout) =>
      [
        ['transforms', convertMatrices, Sz, Sz, {}],
        ['camera poses', convertCameras, Sz, Sx, {}],
        ['camera views', convertCameras, Sx, Sz, { kind: 'view' }],
        ['light poses', convertLights, Sz, Sx, { kind: 'pose' }],
        ['light views', convertLights, Sx, Sz, { kind: 'view' }],
      ].map(([name, convert, left, right, own]) => ({
        name: `${shape} ${layout} ${name}`,
        convert,
        size: shape === '3x3-padded' ? 12 : rows * columns,
        options: { shape, layout, ...own },
        rule: (stored) => multiplied(stored, left, right, shape, layout),
      })),
    ),
  ),
];

/** Signalling and quiet NaNs with payloads, both zeros, subnormals, an infinity. */
const ODD_BITS = {
  Float32Array: [0x7f800001n, 0xffa5a5a5n, 0x7fc12345n, 0n, 0x80000000n, 1n, 0x807fffffn, 0x7f800000n],
  Float64Array: [
    0x7ff0000000000001n,
    0xfff4a5a5a5a5a5a5n,
    0x7ff8000012345678n,
    0n,
    1n << 63n,
    1n,
    0x800fffffffffffffn,
    0x7ffn << 52n,
  ],
};

describe.each(CONVERSIONS)('$name', ({ convert, size, options, rule }) => {
  const input = Array.from({ length: Math.max(...COUNTS) * size }, (_, index) => index + 1);
  const output = chunks(input, size).flatMap(rule);

  test.each(SETUPS)('equal the matrix product at every length and offset: $name', ({ backend, array }) => {
    for (const count of COUNTS) {
      const Type = count % 3 === 2 ? Float64Array : Float32Array;
      const before = Array(count % 4).fill(7);
      const whole = array(Type, [...before, ...input.slice(0, count * size), 7, 7, 7, 7]);
      const view = whole.subarray(before.length, -4);
      expect(convert(view, { ...options, backend }) === view).toBe(true);
      const wanted = Type.from([...before, ...output.slice(0, count * size), 7, 7, 7, 7]);
      expectSameBytes(whole, wanted, `The bytes of ${count} items`);
    }
  });

  test.each(SETUPS)('change only the sign bit of NaN, −0 and subnormals: $name', ({ backend, make }) => {
    for (const [Type, Bits] of [
      [Float32Array, Uint32Array],
      [Float64Array, BigUint64Array],
    ]) {
      const sign = 1n << BigInt(8 * Type.BYTES_PER_ELEMENT - 1);
      for (const count of [1, 2, 37]) {
        for (let shift = 0; shift < 8; shift++) {
          const data = make(Type, count * size);
          const bits = new Bits(data.buffer, data.byteOffset, data.length);
          const given = Array.from(bits, (_, index) => ODD_BITS[Type.name][(index + shift) % 8]);
          bits.set(Bits === Uint32Array ? given.map(Number) : given);
          convert(data, { ...options, backend });
          expect(Array.from(bits, BigInt)).toEqual(
            given.map((value, index) => (output[index] < 0 ? value ^ sign : value)),
          );
        }
      }
    }
  });
});

describe.each(SETUPS)('$name', ({ backend, array }) => {
  test('heading, pitch and bank convert as Sz·H·P·B·Sz, and as Sz·H·P·B·Sx for a camera', () => {
    const angles = [0.3, -1.1, 2.4];
    const R = product(rotationY(angles[0]), rotationX(angles[1]), rotationZ(angles[2]));
    const composed = composeMatrices({
      headingPitchBank: Float64Array.from(angles),
      translations: Float64Array.of(1, 2, 3),
    });
    for (const [convert, right] of [
      [convertMatrices, Sz],
      [convertCameras, Sx],
      [convertLights, Sx],
    ]) {
      const wanted = transpose(affine(product(Sz, R, right), [1, 2, -3])).flat();
      expect(largestDifference(convert(array(Float64Array, composed), { backend }), wanted)).toBeLessThan(
        1e-15,
      );
    }
  });

  test.each([Uint8Array, Uint16Array, Uint32Array, Int32Array])(
    'a list turns a b c into a c b: %o',
    (Type) => {
      for (const count of COUNTS) {
        const values = Array.from({ length: 3 * count }, (_, index) => Type.of(index * 0x01010101)[0]);
        const whole = array(Type, [9, ...values, 9]);
        reverseWinding(whole.subarray(1, -1), { backend });
        expect(numbers(whole)).toEqual([9, ...chunks(values, 3).flatMap(([a, b, c]) => [a, c, b]), 9]);
      }
    },
  );
});
