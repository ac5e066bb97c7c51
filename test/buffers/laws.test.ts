// Each law is checked for all 48 × 48 pairs, with values that fast-check draws from a seed.
import fc from 'fast-check';
import * as library from 'handedness';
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
  faceNormal,
  handedness,
  largestDifference,
  product,
  quaternionMatrix,
  rotationX,
  rotationY,
  rotationZ,
  times,
  transpose,
  triangles,
} from '../support/algebra.js';
import { bytesOf, numbers, SETUPS } from '../support/backends.js';
import { randomBytes } from '../support/random.js';
import { expectSameBytes } from '../support/same-bytes.js';

const { convertAxialVectors, convertBounds, convertCameras, convertEulerSequence, convertMatrices } = library;
const { convertMesh, convertNormals, convertPoints, convertQuaternions, convertScales, convertTangents } =
  library;

const functions = { ...library };
const PAIRS = ALL_AXES.flatMap((from) => ALL_AXES.map((to) => ({ from, to })));
const integers = (length) =>
  fc.array(fc.integer({ min: -99, max: 99 }), { minLength: length, maxLength: length });
const fromStored = (values) => transpose(chunks(values, 4));

function forAllPairs(arbitrary, law) {
  const samples = fc.sample(arbitrary, { seed: 48, numRuns: PAIRS.length });
  for (const [index, pair] of PAIRS.entries()) {
    expect(
      law(pair, samples[index]),
      `${pair.from} to ${pair.to} with ${JSON.stringify(samples[index])}`,
    ).toBe(true);
  }
}

const same = (a, b) => largestDifference(a, b) === 0;
const close = (a, b) => largestDifference(a, b) < 1e-12;

test('there are 48 conventions', () => expect(PAIRS.length).toBe(48 * 48));

describe.each([
  ['convertPoints', 3],
  ['convertNormals', 3],
  ['convertTangents', 4],
  ['convertAxialVectors', 3],
  ['convertQuaternions', 4],
  ['convertScales', 3],
  ['convertBounds', 6],
  ['convertMatrices', 16],
  ['convertCameras', 16],
  ['convertLights', 16],
])('%s', (name, size) => {
  const sample = fc.record({
    type: fc.constantFrom('Float32Array', 'Float64Array', 'Int8Array', 'Int16Array', 'Int32Array'),
    via: fc.constantFrom(...ALL_AXES),
    count: fc.integer({ min: 1, max: 24 }),
    padding: fc.constantFrom(0, 0, 1),
    seed: fc.nat(),
  });

  test('there and back restores the bits, A→B→C equals A→C, and the backends agree', () => {
    forAllPairs(sample, ({ from, to }, { type, via, count, padding, seed }) => {
      const Type = globalThis[type];
      const stride = size + padding;
      const bytes = randomBytes(count * stride * Type.BYTES_PER_ELEMENT, seed);
      // The most negative integer has no opposite.
      const input = type.startsWith('Int') ? bytes.map((byte) => (byte === 0x80 ? 0x81 : byte)) : bytes;
      const converted = ({ backend, make }, ...route) => {
        const data = make(Type, count * stride);
        new Uint8Array(data.buffer, data.byteOffset).set(input);
        for (let leg = 1; leg < route.length; leg++)
          functions[name](data, { from: route[leg - 1], to: route[leg], stride, backend });
        return bytesOf(data);
      };
      const direct = converted(SETUPS[0], from, to);
      for (const setup of SETUPS) {
        const what = `${count} ${type} items of stride ${stride} (${setup.name}), from ${from}`;
        expectSameBytes(converted(setup, from, to), direct, `${what} to ${to},`);
        expectSameBytes(converted(setup, from, via, to), direct, `${what} through ${via} to ${to},`);
        expectSameBytes(converted(setup, from, to, from), input, `${what} to ${to} and back,`);
      }
      return true;
    });
  });
});

describe.each(SETUPS.slice(0, 3))('$name', ({ backend, array }) => {
  const run = (convert, values, options) =>
    numbers(convert(array(Float64Array, values), { ...options, backend }));

  test('a point keeps its physical direction', () => {
    forAllPairs(integers(3), (pair, v) => {
      const C = basis(pair.from, pair.to);
      const { matrix, mirrors } = library.describeConversion(pair);
      return (
        same(run(convertPoints, v, pair), apply(C, v)) &&
        same(run(convertNormals, v, pair), apply(C, v)) &&
        same(matrix, transpose(C).flat()) &&
        mirrors === determinant(C) < 0
      );
    });
  });

  test('convert(M·v) = convert(M)·convert(v)', () => {
    forAllPairs(fc.tuple(integers(16), integers(3)), (pair, [m, v]) => {
      const [x, y, z, w] = apply(fromStored(m), [...v, 1]);
      const separately = apply(fromStored(run(convertMatrices, m, pair)), [
        ...run(convertPoints, v, pair),
        1,
      ]);
      return same(separately, [...run(convertPoints, [x, y, z], pair), w]);
    });
  });

  test('a quaternion and its matrix agree', () => {
    forAllPairs(
      integers(4).filter((q) => dot(q, q) > 0),
      (pair, raw) => {
        const q = times(1 / Math.hypot(...raw), raw);
        const viaMatrix = run(convertMatrices, quaternionMatrix(q).flat(), {
          ...pair,
          shape: '3x3',
          layout: 'row-major',
        });
        return close(quaternionMatrix(run(convertQuaternions, q, pair)).flat(), viaMatrix);
      },
    );
  });

  test('Euler angles and their matrix agree', () => {
    const turns = { X: rotationX, Y: rotationY, Z: rotationZ };
    const matrixOf = (sequence, angles) =>
      product(...[...sequence].map((axis) => turns[axis](angles['XYZ'.indexOf(axis)])));
    forAllPairs(
      fc.tuple(fc.constantFrom('XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX'), integers(3)),
      (pair, [sequence, angles]) => {
        const C = basis(pair.from, pair.to);
        const converted = matrixOf(
          convertEulerSequence(sequence, pair),
          run(convertAxialVectors, angles, pair),
        );
        return close(converted.flat(), product(C, matrixOf(sequence, angles), transpose(C)).flat());
      },
    );
  });

  test('a bitangent, a cross product, a scaled point and a box follow their points', () => {
    forAllPairs(fc.tuple(integers(3), integers(3)), (pair, [a, b]) => {
      const point = (v) => run(convertPoints, v, pair);
      const each = (join, u, v) => u.map((value, axis) => join(value, v[axis]));
      const box = (u, v) => [...each(Math.min, u, v), ...each(Math.max, u, v)];
      const scale = (u, v) => each((x, y) => x * y, u, v);
      const [x, y, z, w] = run(convertTangents, [...b, 1], pair);
      return (
        same(times(w, cross(point(a), [x, y, z])), point(cross(a, b))) &&
        same(run(convertAxialVectors, cross(a, b), pair), cross(point(a), point(b))) &&
        same(scale(run(convertScales, a, pair), point(b)), point(scale(a, b))) &&
        same(run(convertBounds, box(a, b), pair), box(point(a), point(b)))
      );
    });
  });

  test('faces agree with their normals', () => {
    const sample = fc.tuple(
      fc.constantFrom('triangle-list', 'triangle-strip', 'triangle-fan'),
      fc.boolean(),
      integers(18),
    );
    forAllPairs(sample, (pair, [topology, isIndexed, positions]) => {
      const order = [0, 1, 2, 3, 4, 5];
      const normalsOf = (mesh) => {
        const points = chunks(mesh.positions, 3);
        return triangles(mesh.indices ?? order, topology).map((face) =>
          faceNormal(face.map((index) => points[index])),
        );
      };
      const mesh = {
        positions: array(Float32Array, positions),
        topology,
        indices: isIndexed ? array(Uint16Array, order) : undefined,
      };
      const wanted = normalsOf(mesh).map((normal) => run(convertNormals, normal, pair).join());
      return (
        normalsOf(convertMesh(mesh, { ...pair, backend }))
          .map(String)
          .sort()
          .join(';') === wanted.sort().join(';')
      );
    });
  });

  test('a camera sees the same thing, whatever its own axes', () => {
    forAllPairs(
      fc.tuple(fc.nat(23), fc.nat(23), integers(3), integers(3), integers(3)),
      (pair, [first, second, angles, eye, v]) => {
        const withCamera = (axes, index) => ({
          axes,
          camera: ALL_AXES.filter((own) => handedness(own) === handedness(axes))[index],
        });
        const options = { from: withCamera(pair.from, first), to: withCamera(pair.to, second) };
        const R = product(rotationY(angles[0]), rotationX(angles[1]), rotationZ(angles[2]));
        const [pose, view] = [affine(R, eye), affine(transpose(R), times(-1, apply(transpose(R), eye)))];
        const [newPose, newView] = [
          [pose, 'pose'],
          [view, 'view'],
        ].map(([matrix, kind]) =>
          fromStored(run(convertCameras, transpose(matrix).flat(), { ...options, kind })),
        );
        const onScreen = (matrix, point, { camera }) =>
          apply(basis(camera, 'RUF'), apply(matrix, [...point, 1]).slice(0, 3));
        const moved = run(convertPoints, v, pair);
        return (
          close(onScreen(newView, moved, options.to), onScreen(view, v, options.from)) &&
          close(apply(newPose, apply(newView, [...moved, 1])), [...moved, 1])
        );
      },
    );
  });
});
