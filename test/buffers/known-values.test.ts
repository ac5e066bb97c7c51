// Small inputs that converters are known to get wrong, with values worked out by hand.
import {
  composeMatrices,
  convertAxialVectors,
  convertBounds,
  convertCameras,
  convertEulerSequence,
  convertMesh,
  convertNormals,
  convertPoints,
  convertQuaternions,
  convertScales,
  convertTangents,
  reverseWinding,
} from 'handedness';
import { describe, expect, test } from 'vitest';
import {
  affine,
  apply,
  chunks,
  diagonal,
  dot,
  faceNormal,
  largestDifference,
  quaternionMatrix,
  transpose,
  triangles,
} from '../support/algebra.js';
import { f32, numbers, SETUPS } from '../support/backends.js';

const stored = (matrix, translation) => transpose(affine(matrix, translation)).flat();

describe.each(SETUPS)('$name', ({ backend, array }) => {
  const floats = (...values) => array(Float32Array, values);
  const triangle = () => ({
    positions: floats(0, 0, 1, 1, 0, 1, 0, 1, 1),
    normals: floats(0, 0, 1, 0, 0, 1, 0, 0, 1),
  });

  test.each([
    [convertTangents, 'unity', 'opengl', [0.6, 0, 0.8, 1], [0.6, 0, -0.8, -1]],
    [convertTangents, 'z-up', 'y-up', [0, 0.6, 0.8, 1], [0, 0.8, -0.6, 1]],
    [convertPoints, 'gltf', 'unity', [1, 2, 3], [-1, 2, 3]],
    [convertPoints, 'gltf', 'blender', [1, 2, 3], [1, -3, 2]],
    [convertPoints, 'gltf', 'unreal', [1, 2, 3], [3, -1, 2]],
    [convertPoints, 'gltf', 'unreal-import', [1, 2, 3], [1, 3, 2]],
    [convertPoints, 'gltf', 'ros', [1, 2, 3], [3, 1, 2]],
    [convertPoints, 'unity', 'opengl', [1, 2, 3], [1, 2, -3]],
    [convertQuaternions, 'unity', 'ros', [0.1, 0.5, 0.7, 0.5], [-0.7, 0.1, -0.5, 0.5]],
    [convertAxialVectors, 'unity', 'ros', [1, 2, 3], [-3, 1, -2]],
    [convertScales, 'gltf', 'blender', [1, 2, 3], [1, 3, 2]],
    [convertBounds, 'gltf', 'unity', [-1, 0, 2, 3, 1, 5], [-3, 0, 2, 1, 1, 5]],
    [convertBounds, 'y-up', 'z-up', [1, 2, 3, 4, 5, 6], [1, -6, 2, 4, -3, 5]],
  ])('%o from %s to %s', (convert, from, to, input, wanted) => {
    expect(numbers(convert(floats(...input), { from, to, backend }))).toEqual(f32(wanted));
  });

  test('a quaternion stored as wxyz', () => {
    const options = { from: 'unity', to: 'ros', components: 'wxyz', backend };
    expect(numbers(convertQuaternions(floats(0.4, 0.1, 0.5, 0.7), options))).toEqual(
      f32([0.4, -0.7, 0.1, -0.5]),
    );
  });

  test('a flipped triangle', () => {
    const mesh = convertMesh({ ...triangle(), indices: array(Uint16Array, [0, 1, 2]) }, { backend });
    expect(numbers(mesh.positions)).toEqual([0, 0, -1, 1, 0, -1, 0, 1, -1]);
    expect(numbers(mesh.normals)).toEqual([0, 0, -1, 0, 0, -1, 0, 0, -1]);
    expect(numbers(mesh.indices)).toEqual([0, 2, 1]);
  });

  test.each(['triangle-list', 'triangle-fan', 'triangle-strip'])(
    'an unindexed %s agrees with its normal',
    (topology) => {
      const mesh = convertMesh({ ...triangle(), topology }, { backend });
      const points = chunks(mesh.positions, 3);
      const faces = triangles(mesh.indices ?? [0, 1, 2], topology);
      expect(
        faces.map((face) =>
          dot(faceNormal(face.map((index) => points[index])), numbers(mesh.normals).slice(0, 3)),
        ),
      ).toEqual([1]);
    },
  );

  test('both triangles of the strip 0 1 2 3 turn over', () => {
    const strip = reverseWinding(array(Uint16Array, [0, 1, 2, 3]), { topology: 'triangle-strip', backend });
    expect(triangles(strip, 'triangle-strip')).toEqual([
      [0, 2, 1],
      [1, 2, 3],
    ]);
  });

  test('a morph normal delta is not renormalised', () => {
    const mesh = {
      positions: floats(0, 0, 0),
      morphTargets: [{ normals: floats(0, 0, 0.1) }],
      topology: 'points',
    };
    expect(numbers(convertMesh(mesh, { backend }).morphTargets[0].normals)).toEqual(f32([0, 0, -0.1]));
  });

  test('normalized int8 normals saturate', () => {
    const normals = array(Int8Array, [0, 0, 127, 0, 0, -128]);
    expect(numbers(convertNormals(normals, { normalized: true, backend }))).toEqual([0, 0, -127, 0, 0, 127]);
  });

  test('flipped Euler angles', () => {
    expect(numbers(convertAxialVectors(floats(10, 20, 30), { backend }))).toEqual([-10, -20, 30]);
    expect(convertEulerSequence('YXZ')).toBe('YXZ');
  });

  test("Unity's default camera still has the origin 10 in front", () => {
    const pose = convertCameras(floats(...stored(diagonal(1, 1, 1), [0, 0, -10])), {
      from: 'unity',
      to: 'gltf',
      backend,
    });
    expect(numbers(pose)).toEqual(stored(diagonal(-1, 1, -1), [0, 0, -10]));
  });

  test('a COLMAP view projects each point to the same place in OpenGL', () => {
    const t = [0.2, -0.1, 9];
    const composed = composeMatrices(
      { quaternions: Float64Array.of(0.5, 0.1, 0.5, 0.7), translations: Float64Array.from(t) },
      { components: 'wxyz' },
    );
    const options = { from: 'colmap', to: 'opengl', backend };
    const view = transpose(
      chunks(convertCameras(array(Float64Array, composed), { ...options, kind: 'view' }), 4),
    );
    for (const point of [
      [1, 2, 3],
      [-2, 0.5, 1],
      [0, 0, 0],
    ]) {
      const [right, down, ahead] = apply(affine(quaternionMatrix([0.1, 0.5, 0.7, 0.5]), t), [...point, 1]);
      const [x, y, z] = apply(view, [...convertPoints(array(Float64Array, point), options), 1]);
      expect(z).toBeLessThan(0);
      expect(largestDifference([x / -z, y / -z], [right / ahead, -down / ahead])).toBeLessThan(1e-14);
    }
  });

  test.each([
    ['babylon', [0, 0, 1, -1, 0, 1, 0, 1, 1], [0, 1, 2]],
    ['godot', [0, 0, 1, 1, 0, 1, 0, 1, 1], [0, 2, 1]],
  ])('a mesh from gltf to %s', (to, positions, indices) => {
    const mesh = convertMesh(
      { ...triangle(), indices: array(Uint8Array, [0, 1, 2]) },
      { from: 'gltf', to, backend },
    );
    expect([numbers(mesh.positions), numbers(mesh.indices)]).toEqual([positions, indices]);
  });

  test('positions that two meshes share are flipped once', () => {
    const positions = floats(1, 2, 3);
    convertMesh(
      [
        { positions, topology: 'points' },
        { positions, topology: 'points' },
      ],
      { backend },
    );
    expect(numbers(positions)).toEqual([1, 2, -3]);
  });

  test.each([
    ['pose', [1, 2, 3]],
    ['view', [1, -2, -3]],
  ])('a %s when only the camera axes change', (kind, translation) => {
    const options = {
      from: { axes: 'RUB', camera: 'RDF' },
      to: { axes: 'RUB', camera: 'RUB' },
      kind,
      backend,
    };
    const matrix = convertCameras(floats(...stored(diagonal(1, 1, 1), [1, 2, 3])), options);
    expect(numbers(matrix)).toEqual(stored(diagonal(1, -1, -1), translation));
  });
});
