import {
  convertCameras,
  convertInterleaved,
  convertMesh,
  convertPoints,
  describeConversion,
} from 'handedness';
import { convertBytes } from 'handedness/formats';
import { convertGeometry } from 'handedness/three';
import { BoxGeometry } from 'three';
import { describe, expect, test } from 'vitest';
import { ALL_AXES, basis, chunks, dot, faceNormal, transpose, triangles } from '../support/algebra.js';
import { numbers, SETUPS } from '../support/backends.js';

describe.each(SETUPS)('$name', ({ backend, array }) => {
  test.each([
    [{ mapping: '-x,y,z' }, [-1, 2, 3]],
    [{ mapping: ' X, +z, −y ' }, [1, 3, -2]],
    [{ mapping: '(y, z, x)', scale: 2 }, [4, 6, 2]],
    [{ mapping: '0.5 * (x, y, -z)' }, [0.5, 1, -1.5]],
    [{ mapping: '(x, y, z) -> 2 * (z, y, x)', scale: 2 }, [6, 4, 2]],
    [{ from: 'colmap', to: 'nerfstudio' }, [1, 3, -2]],
    [{ from: 'ned', to: 'enu' }, [2, 1, -3]],
  ])('%o takes (1, 2, 3) to %o', (options, wanted) => {
    expect([...convertPoints(array(Float32Array, [1, 2, 3]), { ...options, backend })]).toEqual(wanted);
    const layout = { byteStride: 12, attributes: [{ kind: 'point', byteOffset: 0 }] };
    expect([
      ...convertInterleaved(array(Float32Array, [1, 2, 3]), { ...options, ...layout, backend }),
    ]).toEqual(wanted);
  });

  test('a mirrored mesh or geometry has its faces outside', () => {
    const [box, geometry] = [0, 1].map(() => new BoxGeometry().translate(5, 0, 0));
    const mesh = {
      positions: array(Float32Array, box.attributes.position.array),
      normals: array(Float32Array, box.attributes.normal.array),
      indices: box.index.array,
    };
    convertMesh(mesh, { mapping: '-x,y,z', backend });
    const [points, normals] = [chunks(mesh.positions, 3), chunks(mesh.normals, 3)];
    for (const face of triangles(mesh.indices)) {
      const [x, y, z] = points[face[0]];
      expect(dot(faceNormal(face.map((vertex) => points[vertex])), [x + 5, y, z])).toBe(0.5);
      expect(dot(normals[face[0]], [x + 5, y, z])).toBe(0.5);
    }
    convertGeometry(geometry, { mapping: '-x,y,z', backend });
    expect([...geometry.attributes.position.array]).toEqual([...mesh.positions]);
    expect(geometry.index.array).toEqual(mesh.indices);
  });

  test('a mirrored camera looks along its −z at the mirrored scene, with +y up', () => {
    const pose = array(Float32Array, [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 10]);
    convertCameras(pose, { mapping: 'x,y,-z', shape: '3x4-affine', backend });
    expect(numbers(pose)).toEqual([-1, 0, 0, 0, 1, 0, 0, 0, -1, 0, 0, -10]);
  });
});

test.each(['js', 'wasm'])(
  'a mirrored splat shows each colour to the mirrored side, on %s',
  async (backend) => {
    const series = (name, length) => Array.from({ length }, (_, index) => `${name}_${index}`);
    const names = [
      'x',
      'y',
      'z',
      ...series('f_dc', 3),
      ...series('f_rest', 9),
      'opacity',
      ...series('scale', 3),
      ...series('rot', 4),
    ];
    const properties = names.map((name) => `property float ${name}\n`).join('');
    const header = Buffer.from(
      `ply\nformat binary_little_endian 1.0\nelement vertex 1\n${properties}end_header\n`,
    );
    const before = names.map((_, index) => index + 1);
    const file = Buffer.concat([header, Buffer.from(Float32Array.from(before).buffer)]);
    const { bytes } = await convertBytes(file, { mapping: '-x,y,z', backend });
    const after = [...new Float32Array(Uint8Array.from(bytes.subarray(-4 * names.length)).buffer)];
    const colours = (splat, [x, y, z]) =>
      chunks(splat.slice(6, 15), 3).map((channel) => dot(channel, [-y, z, -x]));
    expect(colours(after, [-2, 3, 6])).toEqual(colours(before, [2, 3, 6]));
    expect([...after.slice(0, 6), ...after.slice(15)]).toEqual([
      -1, 2, 3, 4, 5, 6, 16, 17, 18, 19, 20, 21, -22, -23,
    ]);
  },
);

test('the text of every description reads back', () => {
  for (const to of ALL_AXES) {
    for (const scale of [1, 0.01, 1e-7, 1e21, 1 / 3]) {
      const described = describeConversion({ from: 'RUB', to, scale });
      expect(describeConversion({ mapping: described.mapping, label: 'mine' })).toEqual(described);
      expect(numbers(described.matrix)).toEqual(numbers(transpose(basis('RUB', to)).flat()));
    }
  }
});

test.each([
  [{ mapping: 'x,x,z' }, RangeError, /repeats x/],
  [{ mapping: 'x,-z,z' }, RangeError, /repeats z/],
  [{ mapping: 'x,y' }, RangeError, /such as 'x,z,-y'/],
  [{ mapping: '--x,y,z' }, RangeError, /such as/],
  [{ mapping: '(y, x, z) -> (x, y, z)' }, RangeError, /such as/],
  [{ mapping: '' }, RangeError, /such as/],
  [{ mapping: ['x', 'y', 'z'] }, TypeError, /mapping is an Array/],
  [{ mapping: null }, TypeError, /mapping is null/],
  [{ mapping: '-1 * (x, y, z)' }, RangeError, /above 0/],
  [{ mapping: '2 * (x, y, z)', scale: 1 }, RangeError, /scale is 1: remove it, or the factor 2/],
  [{ mapping: '-x,y,z', scale: 0 }, RangeError, /scale is 0/],
  [{ mapping: '-x,y,z', from: 'gltf' }, TypeError, /instead of from and to/],
  [{ mapping: '-x,y,z', from: 'gltf', to: 'unity' }, TypeError, /instead of from and to/],
  [{ maping: '-x,y,z' }, RangeError, /use 'mapping'/],
])('%o is refused before any write', (options, Failure, message) => {
  const data = Float32Array.of(1, 2, 3);
  expect(() => convertPoints(data, options)).toThrow(Failure);
  expect(() => describeConversion(options)).toThrow(message);
  expect([...data]).toEqual([1, 2, 3]);
});
