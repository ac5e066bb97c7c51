import * as library from 'handedness';
import { createPool } from 'handedness/pool';
import { convertGeometry } from 'handedness/three';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import { ALL_AXES, affine, apply, basis, chunks, rotationY, times, transpose } from '../support/algebra.js';
import { f32, numbers, SETUPS } from '../support/backends.js';
import { randomBytes, randomSource } from '../support/random.js';
import { expectSameBytes } from '../support/same-bytes.js';

const { allocate, convertCameras, convertInterleaved, convertMatrices, convertMesh, convertNormals } =
  library;
const { convertPoints, describeConversion } = library;
const functions = { ...library };
const toUnreal = { from: 'gltf', to: 'unreal' };
const stored = (matrix) => transpose(matrix).flat();

describe.each(SETUPS)('$name', ({ backend, array, make }) => {
  test('glTF to Unreal in centimetres scales a point and not a normal', () => {
    const options = { ...toUnreal, scale: 100, backend };
    expect(numbers(convertPoints(array(Float32Array, [1, 2, 3]), options))).toEqual([300, -100, 200]);
    expect(numbers(convertNormals(array(Float32Array, [0, 0, 1]), options))).toEqual([1, 0, 0]);
  });

  test('a scale alone keeps the axes, and changes only the translation of a matrix', () => {
    const linear = rotationY(0.3).map((row) => times(2, row));
    const matrix = array(Float64Array, stored(affine(linear, [100, 200, 300])));
    expect(numbers(convertMatrices(matrix, { scale: 0.01, backend }))).toEqual(
      stored(affine(linear, [1, 2, 3])),
    );
    expect(numbers(convertPoints(array(Float32Array, [1, 2, 3]), { scale: 1, backend }))).toEqual([1, 2, 3]);
  });

  test.each([
    ['convertPoints', {}, 3, [0, 1, 2]],
    ['convertPoints', { stride: 5 }, 5, [0, 1, 2]],
    ['convertBounds', {}, 6, [0, 1, 2, 3, 4, 5]],
    ['convertMatrices', {}, 16, [12, 13, 14]],
    ['convertMatrices', { layout: 'row-major' }, 16, [3, 7, 11]],
    ['convertMatrices', { shape: '3x4-affine' }, 12, [9, 10, 11]],
    ['convertMatrices', { shape: '3x4-affine', layout: 'row-major' }, 12, [3, 7, 11]],
    ['convertMatrices', { shape: '3x3-padded' }, 12, []],
    ['convertCameras', { kind: 'view' }, 16, [12, 13, 14]],
    ['convertLights', {}, 16, [12, 13, 14]],
    ['convertNormals', {}, 3, []],
    ['convertTangents', {}, 4, []],
    ['convertAxialVectors', {}, 3, []],
    ['convertQuaternions', {}, 4, []],
    ['convertScales', {}, 3, []],
  ])('%s %o makes each length what `*=` would, and keeps every other bit', (name, own, size, lengths) => {
    for (const [seed, to] of ALL_AXES.entries()) {
      const Type = seed % 3 ? Float32Array : Float64Array;
      const scale = [0.01, 100, 25.4, 1 / 3, 1e-30][seed % 5];
      const input = new Type(randomBytes(67 * size * Type.BYTES_PER_ELEMENT, seed).buffer);
      const data = make(Type, input.length);
      data.set(input);
      const wanted = functions[name](input, { ...own, from: 'RUF', to, backend: 'js' });
      functions[name](data, { ...own, from: 'RUF', to, scale, backend });
      for (let index = 0; index < data.length; index++) {
        if (!lengths.includes(index % size)) continue;
        wanted[index] *= scale;
        if (Number.isNaN(wanted[index]) && Number.isNaN(data[index])) wanted[index] = data[index] = 0;
      }
      expectSameBytes(data, wanted, `The bytes for ${to}`);
    }
  });

  test('convert(M·v) = convert(M)·convert(v) = s·C·M·v, and a camera sees the same point at s times the distance', () => {
    const next = randomSource(5);
    const integers = (length) => Array.from({ length }, () => Math.floor(199 * next()) - 99);
    const transformed = (matrix, point) => apply(transpose(chunks(matrix, 4)), [...point, 1]).slice(0, 3);
    for (const from of ALL_AXES) {
      for (const to of ALL_AXES) {
        const options = { from, to, scale: 2.5, backend };
        const [matrix, point] = [stored(affine(chunks(integers(9), 3), integers(3))), integers(3)];
        const wanted = times(2.5, apply(basis(from, to), transformed(matrix, point)));
        const newPoint = convertPoints(array(Float64Array, point), options);
        const results = [
          transformed(convertMatrices(array(Float64Array, matrix), options), newPoint),
          transformed(convertCameras(array(Float64Array, matrix), { ...options, kind: 'view' }), newPoint),
        ];
        expect(results.map(numbers)).toEqual([wanted, wanted]);
      }
    }
  });

  test('interleaved points and matrices scale, and nothing else does', () => {
    const data = array(Float32Array, [
      1,
      2,
      3,
      0,
      0,
      1,
      7,
      ...new THREE.Matrix4().makeTranslation(1, 2, 3).elements,
    ]);
    const attributes = [
      { kind: 'point', byteOffset: 0 },
      { kind: 'normal', byteOffset: 12 },
      { kind: 'matrix', byteOffset: 28 },
    ];
    convertInterleaved(data, { byteStride: 92, attributes, ...toUnreal, scale: 100, backend });
    const matrix = new THREE.Matrix4().makeTranslation(300, -100, 200).elements;
    expect(numbers(data)).toEqual([300, -100, 200, 1, 0, 0, 7, ...matrix]);
  });

  test('a mesh scales its positions and their deltas while its triangle turns over', () => {
    const mesh = {
      positions: array(Float32Array, [1, 2, 3, 4, 2, 3, 1, 5, 3]),
      normals: array(Int8Array, [0, 0, 1, 0, 0, 2, 0, 0, 3]),
      morphTargets: [
        {
          positions: array(Float32Array, [0, 0, 1, 0, 0, 2, 0, 0, 3]),
          normals: array(Float32Array, [0, 0, 1, 0, 0, 2, 0, 0, 3]),
        },
      ],
      attributes: { ids: Uint8Array.of(0, 1, 2) },
      topology: 'triangle-list',
    };
    convertMesh(mesh, { from: 'RUF', to: 'RUB', scale: 10, backend });
    expect(numbers(mesh.positions)).toEqual([10, 20, -30, 10, 50, -30, 40, 20, -30]);
    expect(numbers(mesh.normals)).toEqual([0, 0, -1, 0, 0, -3, 0, 0, -2]);
    expect(numbers(mesh.morphTargets[0].positions)).toEqual([0, 0, -10, 0, 0, -30, 0, 0, -20]);
    expect(numbers(mesh.morphTargets[0].normals)).toEqual([0, 0, -1, 0, 0, -3, 0, 0, -2]);
    expect(numbers(mesh.attributes.ids)).toEqual([0, 2, 1]);
  });

  test('one array can be both positions and normals only while there is no scale', () => {
    const sphere = array(Float32Array, [0, 0, 1]);
    const mesh = { positions: sphere, normals: sphere, topology: 'points' };
    expect(() => convertMesh(mesh, { scale: 2, backend })).toThrow(/change differently/);
    expect(numbers(convertMesh(mesh, { backend }).positions)).toEqual([0, 0, -1]);
  });

  test('a geometry and its bounding volumes scale', () => {
    const geometry = new THREE.TorusGeometry().translate(0.1, 0.2, 0.3);
    const wanted = geometry.clone().scale(0.01, 0.01, 0.01);
    const normals = numbers(geometry.attributes.normal.array);
    for (const each of [geometry, wanted]) {
      each.computeBoundingBox();
      each.computeBoundingSphere();
    }
    convertGeometry(geometry, { scale: 0.01, backend });
    expect(numbers(geometry.attributes.position.array)).toEqual(numbers(wanted.attributes.position.array));
    expect(numbers(geometry.attributes.normal.array)).toEqual(normals);
    expect(geometry.boundingBox).toEqual(wanted.boundingBox);
    expect(geometry.boundingSphere.radius).toBeCloseTo(wanted.boundingSphere.radius, 8);
    expect(geometry.boundingSphere.center.distanceTo(wanted.boundingSphere.center)).toBeLessThan(1e-8);
  });

  test('integer lengths are refused before any write, and other integers pass', () => {
    const good = { positions: array(Float32Array, [1, 2, 3]), topology: 'points' };
    const quantized = { positions: array(Int16Array, [1, 2, 3]), topology: 'points' };
    const call = () => convertMesh([good, quantized], { scale: 2, backend });
    expect(call).toThrow(RangeError);
    expect(call).toThrow(/mesh\[1\].positions holds int16 values, which cannot be scaled/);
    expect(() => convertPoints(quantized.positions, { scale: 2, backend })).toThrow(RangeError);
    expect([numbers(good.positions), numbers(quantized.positions)]).toEqual([f32([1, 2, 3]), [1, 2, 3]]);
    expect(numbers(convertNormals(quantized.positions, { ...toUnreal, scale: 2, backend }))).toEqual([
      3, -1, 2,
    ]);
  });
});

test.each([0.01, 3, 0.5, 1 + 2 ** -11])(
  'every half float times %d rounds to the nearest, or to the even one',
  (scale) => {
    const sizes = Array.from({ length: 0x7c00 }, (_, bits) => THREE.DataUtils.fromHalfFloat(bits));
    // Infinity takes the place of the next power of two.
    sizes.push(65536);
    let below = 0;
    const wanted = sizes.slice(0, -1).flatMap((size) => {
      while (below < 0x7bff && sizes[below + 1] <= size * scale) below++;
      const pastHalfway = size * scale - (sizes[below] + sizes[below + 1]) / 2;
      const bits = pastHalfway > 0 || (pastHalfway === 0 && below % 2) ? below + 1 : below;
      return [bits, 0x8000 | bits, 0xfc00];
    });
    for (const backend of ['js', 'wasm']) {
      const data = Uint16Array.from(sizes.slice(0, -1).flatMap((_, bits) => [bits, 0x8000 | bits, 0xfc00]));
      const attributes = [{ kind: 'point', byteOffset: 0, type: 'float16' }];
      convertInterleaved(data, { byteStride: 6, attributes, scale, backend });
      expectSameBytes(data, Uint16Array.from(wanted));
    }
  },
);

test.each(['js', 'wasm'])("the pool's workers scale on %s", async (backend) => {
  const pool = createPool({ workers: 2 });
  const data = allocate(Float32Array, 900_000, { shared: true });
  data.set(data.map((_, index) => index));
  const wanted = data.map((value, index) => 0.01 * [value, value + 1, 1 - value][index % 3]);
  await pool.convertPoints(data, { from: 'z-up', to: 'y-up', scale: 0.01, backend });
  await pool.close();
  expectSameBytes(data, wanted);
});

test('a description shows a scale other than 1', () => {
  expect(describeConversion({ ...toUnreal, scale: 100 }).mapping).toBe('(x, y, z) -> 100 * (z, -x, y)');
  expect(describeConversion({ scale: 1 })).toMatchObject({
    mapping: '(x, y, z) -> (x, y, z)',
    mirrors: false,
  });
});

test.each([
  [0, RangeError],
  [-1, RangeError],
  [Number.NaN, RangeError],
  [Infinity, RangeError],
  ['2', TypeError],
  [null, TypeError],
  [[1, 2, 3], TypeError],
])('the scale %o is refused', (scale, Failure) => {
  expect(() => convertPoints(new Float32Array(3), { scale })).toThrow(Failure);
  expect(() => convertPoints(new Float32Array(3), { scale })).toThrow(/scale is .*above 0/);
});

test('a function that would not obey a scale refuses it', () => {
  expect(() => library.reverseWinding(Uint8Array.of(0, 1, 2), { scale: 2 })).toThrow(/unknown key 'scale'/);
  const translations = new Float32Array(3);
  expect(() => library.composeMatrices({ translations }, { scale: 2 })).toThrow(/unknown key 'scale'/);
});
