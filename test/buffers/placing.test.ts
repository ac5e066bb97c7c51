// `origin`, `rotation` and `up` in memory, against plain matrix products.
import {
  allocate,
  convertAxialVectors,
  convertBounds,
  convertCameras,
  convertEulerSequence,
  convertInterleaved,
  convertLights,
  convertMatrices,
  convertMesh,
  convertNormals,
  convertPoints,
  convertPoses,
  convertProjections,
  convertQuaternions,
  convertScales,
  convertTangents,
  createConverter,
  describeConversion,
} from 'handedness';
import { createPool } from 'handedness/pool';
import { describe, expect, test } from 'vitest';
import {
  ALL_AXES,
  affine,
  apply,
  basis,
  chunks,
  cross,
  determinant,
  dot,
  largestDifference,
  product,
  quaternionMatrix,
  times,
  transpose,
} from '../support/algebra.js';
import { bytesOf, f32, numbers, SETUPS } from '../support/backends.js';
import { inverseOf, placements, unit } from '../support/placements.js';

const CASES = placements(45, 2);
const TURN = [1, 2, 4, 10];
const expectClose = (actual, expected, tolerance = 1e-12) => {
  expect(actual.length).toBe(expected.length);
  expect(largestDifference([...actual], expected)).toBeLessThan(tolerance);
};
const columns = (matrix) => transpose(matrix).flat();
const poseMatrix = (pose) => affine(quaternionMatrix(pose.slice(3)), pose.slice(0, 3));

describe.each(SETUPS)('$name', ({ backend, array }) => {
  test.each([
    [Float32Array, 1e-5],
    [Float64Array, 1e-12],
  ])('points shift and turn, and vectors only turn: %o', (Type, tolerance) => {
    for (const { options, turn, d, point, vector } of CASES) {
      const check = (convert, size, expected) => {
        const values = f32(vector(size * 37));
        expectClose(
          convert(array(Type, values), { ...options, backend }),
          chunks(values, size).flatMap(expected),
          tolerance,
        );
      };
      check(convertPoints, 3, point);
      check(convertNormals, 3, (v) => apply(turn, v));
      check(convertAxialVectors, 3, (v) => times(d, apply(turn, v)));
      check(convertTangents, 4, (v) => [...apply(turn, v.slice(0, 3)), d * v[3]]);
    }
  });

  test('floats are the doubles rounded once, and all backends give the same bits', () => {
    for (const { options, vector } of CASES.slice(0, 15)) {
      // More than one trip through the scratch area, and an odd number of points.
      const values = f32(vector(3 * 4999, 100));
      const wanted = bytesOf(
        Float32Array.from(convertPoints(Float64Array.from(values), { ...options, backend: 'js' })),
      );
      expect(
        bytesOf(convertPoints(array(Float32Array, values), { ...options, backend })).compare(wanted),
      ).toBe(0);
      const into = new Float32Array(values.length);
      expect(
        bytesOf(convertPoints(array(Float64Array, values), { ...options, backend, into })).compare(wanted),
      ).toBe(0);
    }
  });

  test('a survey keeps its millimetres as floats, turned or not', () => {
    const origin = [500_000, 5_400_000, 300];
    const offsets = [12.345, 67.891, 1.234];
    for (const rotation of [[0, 0, 0, 1], TURN]) {
      const survey = array(
        Float64Array,
        offsets.map((offset, axis) => origin[axis] + offset),
      );
      const result = convertPoints(survey, { origin, rotation, backend, into: new Float32Array(3) });
      expectClose(result, apply(quaternionMatrix(unit(rotation)), offsets), 1e-5);
    }
  });

  test('a missing height stays out of the coordinates that do not depend on it', () => {
    for (const rotation of [
      [0, 0, 0, 1],
      [0, 0, 1, 3],
    ]) {
      const options = { origin: [1, 1, 1], rotation, backend };
      const wanted = [0, 0, Number.NaN];
      expect(numbers(convertPoints(array(Float32Array, [1, 1, Number.NaN]), options))).toEqual(wanted);
      expect(createConverter(options).point([1, 1, Number.NaN])).toEqual(wanted);
    }
  });

  test('cameras and lights see what they saw, in each form of matrix', () => {
    const forms = [
      [{}, columns],
      [{ layout: 'row-major' }, (m) => m.flat()],
      [{ shape: '3x4-affine', layout: 'row-major' }, (m) => m.slice(0, 3).flat()],
      [{ shape: '3x3' }, (m) => columns(m.slice(0, 3)).slice(0, 9)],
      [
        { shape: '3x3-padded', layout: 'row-major' },
        (m) => m.slice(0, 3).flatMap((row) => [...row.slice(0, 3), 7]),
      ],
    ];
    for (const { options, pose, view, vector } of CASES) {
      const [Q, t] = [quaternionMatrix(unit(vector(4))), vector(3)];
      for (const [form, stored] of forms) {
        const all = { ...options, ...form, backend };
        expectClose(convertLights(array(Float64Array, stored(affine(Q, t))), all), stored(pose(Q, t)));
        expectClose(
          convertCameras(array(Float64Array, stored(inverseOf(Q, t))), { ...all, kind: 'view' }),
          stored(view(Q, t)),
        );
      }
    }
  });

  test('poses and views follow the world, in place and into another array', () => {
    for (const { options, pose, view, vector } of CASES) {
      const [[x, y, z, w], t] = [unit(vector(4)), vector(3)];
      const Q = quaternionMatrix([x, y, z, w]);
      const posed = convertPoses(array(Float64Array, [...t, x, y, z, w]), { ...options, backend });
      expectClose(poseMatrix([...posed]).flat(), pose(Q, t).flat());

      const image = [w, -x, -y, -z, ...times(-1, apply(transpose(Q), t))];
      const asColmap = {
        ...options,
        backend,
        kind: 'view',
        first: 'quaternion',
        components: 'wxyz',
        offset: 1,
        stride: 8,
      };
      const images = array(Float64Array, [9, ...image, 9, ...image]);
      const into = convertPoses(images, {
        ...asColmap,
        into: { array: new Float32Array(18), offset: 2, stride: 9 },
      });
      const [, qw, ...rest] = convertPoses(images, asColmap).slice(8);
      expectClose(poseMatrix([...rest.slice(3), ...rest.slice(0, 3), qw]).flat(), view(Q, t).flat());
      expect(numbers(images)).toEqual(numbers([9, qw, ...rest, 9, qw, ...rest]));
      expect(numbers(into)).toEqual(f32([0, 0, qw, ...rest, 0, 0, qw, ...rest]));
      expect(numbers(convertPoses([9, ...image], asColmap))).toEqual(numbers([9, qw, ...rest]));
    }
  });

  test('interleaved attributes are placed, and the bytes between them stay', () => {
    const attributes = [
      { kind: 'point', byteOffset: 0 },
      { kind: 'normal', byteOffset: 16 },
      { kind: 'tangent', byteOffset: 28 },
    ];
    for (const { options, turn, d, point, vector } of CASES) {
      const values = f32(vector(11 * 5));
      const wanted = chunks(values, 11).flatMap((v) => [
        ...point(v.slice(0, 3)),
        v[3],
        ...apply(turn, v.slice(4, 7)),
        ...apply(turn, v.slice(7, 10)),
        d * v[10],
      ]);
      expectClose(
        convertInterleaved(array(Float32Array, values), { ...options, backend, byteStride: 44, attributes }),
        wanted,
        1e-5,
      );
    }
  });

  test('half floats are placed', () => {
    // 1, 2, 3 less 0.5, 0, 0, and then turned about z by the angle whose cosine is 0.8: -0.8, 1.9, 3.
    const halves = array(Uint16Array, [0x3c00, 0x4000, 0x4200]);
    const attributes = [{ kind: 'point', byteOffset: 0, type: 'float16' }];
    convertInterleaved(halves, {
      origin: [0.5, 0, 0],
      rotation: [0, 0, 1, 3],
      backend,
      byteStride: 6,
      attributes,
    });
    expect([...halves]).toEqual([0xba66, 0x3f9a, 0x4200]);
  });

  test("a mesh's morph deltas turn but do not shift, as its triangles turn over", () => {
    for (const { options, turn, point, vector } of CASES) {
      const [positions, normals, deltas] = [vector(9), vector(9), vector(9)].map(f32);
      const floats = (values) => array(Float32Array, values);
      const morphTargets = [{ positions: floats(deltas) }];
      const loose = {
        positions: floats(positions),
        normals: floats(normals),
        morphTargets,
        topology: 'triangle-list',
      };
      const indexed = { positions: floats(positions), indices: new Uint16Array([0, 1, 2]) };
      for (const mesh of [loose, indexed]) convertMesh(mesh, { ...options, backend, winding: 'reverse' });
      const reversed = (values) => [0, 2, 1].map((corner) => chunks(values, 3)[corner]);
      expectClose(loose.positions, reversed(positions).flatMap(point), 1e-5);
      expectClose(
        loose.normals,
        reversed(normals).flatMap((v) => apply(turn, v)),
        1e-5,
      );
      expectClose(
        morphTargets[0].positions,
        reversed(deltas).flatMap((v) => times(options.scale, apply(turn, v))),
        1e-5,
      );
      expectClose(indexed.positions, chunks(positions, 3).flatMap(point), 1e-5);
    }
  });

  test('integers take a quarter turn, and are refused before any write where they would be computed', () => {
    expect([...convertPoints(array(Int16Array, [1, 2, 3]), { rotation: [0, 0, 1, 1], backend })]).toEqual([
      -2, 1, 3,
    ]);
    const mesh = {
      positions: array(Float32Array, [1, 2, 3]),
      normals: array(Int8Array, [0, 0, 127]),
      topology: 'points',
    };
    expect(() => convertMesh(mesh, { rotation: TURN, backend })).toThrow(
      /mesh.normals holds int8 .* copy them into floats/,
    );
    expect([...mesh.positions]).toEqual([1, 2, 3]);
    expect(() => convertPoints(array(Int32Array, [1, 2, 3]), { origin: [1, 0, 0], backend })).toThrow(
      RangeError,
    );
    convertMesh(mesh, { origin: [1, 1, 1], backend });
    expect([...mesh.positions, ...mesh.normals]).toEqual([0, 1, 2, 0, 0, 127]);
  });
});

test('one value at a time gives what the buffers give', () => {
  for (const { options, vector } of CASES) {
    const [convert, v, q] = [createConverter(options), vector(3), unit(vector(4))];
    expect(numbers(convert.point(v))).toEqual(numbers(convertPoints([...v], options)));
    expect(numbers(convert.direction(v))).toEqual(numbers(convertNormals([...v], options)));
    expect(numbers(convert.axialVector(v))).toEqual(numbers(convertAxialVectors([...v], options)));
    expect(numbers(convert.cameraRotation(q))).toEqual(numbers(convertPoses([...v, ...q], options).slice(3)));
  }
});

test("the pool's threads place points, and a waiting call keeps the origin that it was given", async () => {
  const pool = createPool({ workers: 2 });
  const { options, vector } = CASES[0];
  const values = Float32Array.from(vector(600_003));
  const shared = allocate(Float32Array, values.length, { shared: true });
  shared.set(values);
  const origin = new Float64Array([1, 2, 3]);
  const calls = [pool.convertPoints(shared, options), pool.convertPoints([1, 2, 4], { origin })];
  origin.fill(9);
  expect((await Promise.all(calls))[1]).toEqual([0, 0, 1]);
  expect(bytesOf(shared).compare(bytesOf(convertPoints(values, { ...options, backend: 'js' })))).toBe(0);
  await expect(pool.convertScales([1, 1, 1], { origin })).rejects.toThrow(/origin moves the world/);
  await pool.close();
});

describe('the options', () => {
  test('keep the axes when given alone, and go with a mapping and its factor', () => {
    expect(convertPoints([1, 2, 3], { origin: [0, 0, 0] })).toEqual([1, 2, 3]);
    expect(convertPoints([1, 2, 3], { rotation: new Float32Array([0, 0, 1e30, 1e30]) })).toEqual([-2, 1, 3]);
    expect(convertPoints([1, 2, 3], { mapping: '2 * (x, z, -y)', origin: [0, 1, 1] })).toEqual([2, 4, -2]);
  });

  test('up is turned to the up of to, by the smallest turn and with no mirror', () => {
    for (const [index, to] of ALL_AXES.entries()) {
      const { options, vector } = CASES[index % CASES.length];
      const [up, C] = [vector(3), basis(options.from.axes, to)];
      const upright = apply(basis('RUB', to), [0, 1, 0]);
      const turned = (v) => convertNormals([...v], { from: options.from, to, up });
      expectClose(turned(unit(up)), upright);
      const hinge = cross(apply(C, up), upright);
      expectClose(turned(apply(transpose(C), hinge)), hinge);
      expect(determinant(transpose(C).map(turned))).toBeCloseTo(1, 12);
    }
  });

  test.each([
    ['+y', [1, 2, 3]],
    ['-y', [1, -2, -3]],
    ['z', [1, 3, -2]],
    ['-X', [2, -1, 3]],
    [
      [0, 0, -5],
      [1, -3, 2],
    ],
  ])('up: %j only moves and negates, and from defaults to to', (up, wanted) => {
    expect([...convertPoints(new Int8Array([1, 2, 3]), { to: 'y-up', up })]).toEqual(wanted);
  });

  test('an up that is nearly upside down loses no precision', () => {
    const up = unit([1e-9, -1, 0]);
    expectClose(convertNormals([...up], { to: 'y-up', up }), [0, 1, 0], 1e-15);
  });

  test('the rotation that is described gives the same bits again', () => {
    for (const { vector } of CASES) {
      const [options, v] = [{ from: 'unity', to: 'z-up', up: vector(3) }, vector(3)];
      const { rotation, origin } = describeConversion(options);
      expect(dot(rotation, rotation)).toBeCloseTo(1, 14);
      expect(convertPoints([...v], { from: 'unity', to: 'z-up', rotation, origin })).toEqual(
        convertPoints([...v], options),
      );
    }
  });

  test.each([
    [{ rotation: [0, 0, 0, 0] }, /rotation is \[0, 0, 0, 0\], which has no length/],
    [{ rotation: [0, 0, Number.NaN, 1] }, /rotation is \[0, 0, NaN, 1\]/],
    [{ origin: [Number.NaN, '1', 2] }, /origin\[1\] is '1'/],
    [{ rotation: [0, 90, 0] }, /rotation has 3 elements: use a quaternion/],
    [{ origin: [0, Infinity, 0] }, /origin is \[0, Infinity, 0\]/],
    [{ origin: ['1', 2, 3] }, /origin\[0\] is '1'/],
    [{ origin: 'center' }, /origin is 'center': use three finite numbers/],
    [{ origin: null }, /origin is null/],
    [{ origin: undefined }, /origin is undefined, and nothing else names/],
    [{ to: 'gltf', origin: [1, 2, 3] }, /from is missing/],
    [{ to: 'gltf', up: [0, 0, 0] }, /up is \[0, 0, 0\], which has no length/],
    [{ to: 'gltf', up: 'top' }, /up is 'top'/],
    [{ to: 'gltf', up: 'y', rotation: TURN }, /up stands instead of rotation/],
    [{ up: 'y' }, /up needs to/],
    [{ up: 'y', mapping: 'x,z,-y' }, /up needs to.*in place of mapping/],
  ])('%j is refused, with nothing written', (options, message) => {
    const data = new Float32Array([1, 2, 3]);
    expect(() => convertPoints(data, options)).toThrow(message);
    expect([...data]).toEqual([1, 2, 3]);
  });

  test('cameras that are stored the other way round are refused', () => {
    const rows = affine(quaternionMatrix(unit(TURN)), [1, 2, 3]).flat();
    expect(() => convertCameras(rows, { origin: [1, 0, 0] })).toThrow(/layout: 'row-major'/);
  });
});

describe('local data', () => {
  const interleaved = (kind) => (data, options) =>
    convertInterleaved(data, { ...options, byteStride: 64, attributes: [{ kind, byteOffset: 0 }] });
  const parent = /under a parent whose matrix is describeConversion\(options\).placement/;

  test.each([
    ['convertMatrices', convertMatrices, parent],
    ['convertQuaternions', convertQuaternions, parent],
    ['convertScales', convertScales, /leave it out/],
    ['convertBounds', convertBounds, /eight corners with convertPoints/],
    ['convertProjections', convertProjections, /give it to convertCameras/],
    ['convertEulerSequence', (_, options) => convertEulerSequence('XYZ', options), parent],
    ['an interleaved matrix', interleaved('matrix'), parent],
    ['an interleaved quaternion', interleaved('quaternion'), parent],
    ['an interleaved scale', interleaved('scale'), parent],
    ["a converter's rotation", (_, options) => createConverter(options).rotation([0, 0, 0, 1]), parent],
    ["a converter's scale", (_, options) => createConverter(options).scale([1, 1, 1]), /without it/],
  ])('%s refuses to be placed, and says what to do', (_, convert, remedy) => {
    for (const placing of [{ origin: [0, 0, 0] }, { rotation: TURN }, { up: 'z' }]) {
      const data = new Float32Array(48).fill(1);
      const call = () => convert(data, { from: 'unity', to: 'gltf', ...placing });
      expect(call).toThrow(`${Object.keys(placing)[0]} moves the world`);
      expect(call).toThrow(remedy);
      expect([...data]).toEqual(Array(48).fill(1));
    }
  });

  test('under the parent that is advised, a vertex of an object lands where its point does', () => {
    for (const { options, point, vector } of CASES) {
      const { origin: _, rotation: __, ...unplaced } = options;
      const [local, vertex] = [affine(quaternionMatrix(unit(vector(4))), vector(3)), vector(3)];
      const [above, below] = [
        describeConversion(options).placement,
        convertMatrices(columns(local), unplaced),
      ].map((matrix) => transpose(chunks(matrix, 4)));
      const drawn = apply(product(above, below), [...convertPoints([...vertex], unplaced), 1]);
      expectClose(drawn, [...point(apply(local, [...vertex, 1]).slice(0, 3)), 1]);
    }
  });
});
