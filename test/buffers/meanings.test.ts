// Calls whose natural reading has to be the right one.
import * as library from 'handedness';
import { convertBytes } from 'handedness/formats';
import { createPool } from 'handedness/pool';
import { convertGeometry, convertObject } from 'handedness/three';
import { BufferAttribute, BufferGeometry, Mesh } from 'three';
import { describe, expect, test } from 'vitest';
import { largestDifference } from '../support/algebra.js';
import { numbers, SETUPS } from '../support/backends.js';

const { anglesToQuaternions, convertMesh, convertPoses, createConverter, quaternionsToAngles } = library;
const OBJ = new TextEncoder().encode('v 0 0 1\nv 1 0 1\nv 0 1 1\nf 1 2 3\n');
const triangle = () => ({
  positions: Float32Array.of(0, 0, 1, 1, 0, 1, 0, 1, 1),
  indices: Uint16Array.of(0, 1, 2),
});

function geometryOf({ positions, indices }) {
  return new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setIndex(new BufferAttribute(indices, 1));
}

const MESH_CALLS = [
  ['convertMesh', convertMesh],
  ['convertGeometry', (mesh, options) => convertGeometry(geometryOf(mesh), options)],
  ['convertObject', (mesh, options) => convertObject(new Mesh(geometryOf(mesh)), options)],
];

describe.each(['js', 'wasm'])('%s: one winding rule', (backend) => {
  test.each([
    [{ from: 'unreal', to: 'threejs' }, [0, 1, 2]],
    [{ from: 'babylon', to: 'threejs' }, [0, 1, 2]],
    [{ from: 'unity', to: 'threejs' }, [0, 2, 1]],
    [{ from: 'godot', to: 'threejs' }, [0, 2, 1]],
    [{ mapping: '-x,y,z' }, [0, 2, 1]],
    [{ from: 'unreal', to: 'threejs', winding: 'reverse' }, [0, 2, 1]],
  ])('%o gives %j in a mesh, a geometry and an object', (options, wanted) => {
    for (const [name, call] of MESH_CALLS) {
      const mesh = triangle();
      call(mesh, { ...options, backend });
      expect([...mesh.indices], name).toEqual(wanted);
    }
  });

  test.each(['unreal', 'unreal-import'])(
    "a file to %s warns, and the advice gives a mesh's winding",
    async (to) => {
      const options = { from: 'gltf', to, format: 'obj', backend };
      expect((await convertBytes(OBJ, options)).report.warnings).toEqual([
        expect.stringContaining("winding: 'keep'"),
      ]);
      const { bytes, report } = await convertBytes(OBJ, { ...options, winding: 'keep' });
      expect(report.warnings).toEqual([]);
      expect(new TextDecoder().decode(bytes)).toContain('f 1 2 3');
    },
  );
});

describe.each([
  ...MESH_CALLS,
  ['convertPoints', ({ positions }, options) => library.convertPoints(positions, options)],
  [
    'convertInterleaved',
    ({ positions }, options) =>
      library.convertInterleaved(positions, {
        ...options,
        byteStride: 12,
        attributes: [{ kind: 'point', byteOffset: 0 }],
      }),
  ],
  ['a pool', ({ positions }, options) => createPool({ workers: 0 }).convertPoints(positions, options)],
])('a setting that went missing, in %s', (_, call) => {
  test.each([{ scale: undefined }, { from: undefined, to: undefined }, { mapping: undefined }])(
    '%o is no wish to negate z',
    async (options) => {
      const mesh = triangle();
      await expect(async () => call(mesh, options)).rejects.toThrow(/is undefined, and nothing else names/);
      await call(mesh, { ...options, scale: 1 });
      expect(mesh).toEqual(triangle());
      await call(mesh, { ...options, mapping: 'z,x,y' });
      expect(numbers(mesh.positions.subarray(0, 3))).toEqual([1, 0, 0]);
    },
  );
});

test.each([
  ['createConverter', createConverter],
  ['describeConversion', library.describeConversion],
  ['convertPoses', (options) => convertPoses(new Float32Array(0), options)],
  ['convertProjections', (options) => library.convertProjections(new Float32Array(0), options)],
  ['convertBytes', (options) => convertBytes(OBJ, options)],
])('a setting that went missing is an error in %s too', async (_, call) => {
  await expect(async () => call({ scale: undefined })).rejects.toThrow(/scale is undefined/);
});

describe.each(SETUPS)('$name: the frames of ROS', ({ backend, array }) => {
  const converted = (pose, from) => convertPoses(array(Float64Array, pose), { from, to: 'unity', backend });

  // The ROS-TCP-Connector makes (x, y, z) into (−y, z, x), and a quaternion into (−y, z, x, −w), or its opposite.
  test.each([
    [
      [1, 2, 0, 0, 0, 0, 1],
      [-2, 0, 1, 0, 0, 0, 1],
    ],
    [
      [1, 2, 3, 0.1, 0.5, 0.7, 0.5],
      [-2, 3, 1, 0.5, -0.7, -0.1, 0.5],
    ],
  ])("the pose %j of a body is what Unity's connector makes of it", (pose, wanted) => {
    const found = numbers(converted(pose, 'ros'));
    const sign = Math.sign(found[6]);
    expect(found.map((value, index) => (index < 3 ? value : sign * value + 0))).toEqual(wanted);
  });

  test('the optical frame of a camera that looks straight ahead is an unrotated camera in Unity', () => {
    const found = converted([1, 2, 0, -0.5, 0.5, -0.5, 0.5], 'ros-optical');
    expect(largestDifference(found.map(Math.abs), [2, 0, 1, 0, 0, 0, 1])).toBeLessThan(1e-15);
  });
});

test.each([
  ['unity', [0, 90, 0], [0, Math.SQRT1_2, 0, Math.SQRT1_2]],
  ['Unreal', [0, 90, 0], [0, 0, Math.SQRT1_2, Math.SQRT1_2]],
])('%s gives degrees, so the unit has to be stated', (system, angles, quaternion) => {
  expect(() => anglesToQuaternions(angles, { system })).toThrow(/degrees is missing/);
  expect(() => quaternionsToAngles(quaternion, { system })).toThrow(/degrees is missing/);
  expect(largestDifference(anglesToQuaternions(angles, { system, degrees: true }), quaternion)).toBeLessThan(
    1e-15,
  );
  expect(quaternionsToAngles(quaternion, { system, degrees: false })[1]).toBeCloseTo(Math.PI / 2, 14);
});
