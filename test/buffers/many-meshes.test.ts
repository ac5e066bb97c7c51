// Usual meshes take a short way, and small arrays have loops of their own. Neither may show in the results.
import { convertMesh, convertPoints } from 'handedness';
import { describe, expect, test } from 'vitest';
import { SETUPS } from '../support/backends.js';

const counting = (length) => Array.from({ length }, (_, index) => index + 1);

describe.each(SETUPS)('$name', ({ backend, array }) => {
  const usual = (Indices = Uint16Array) => ({
    positions: array(Float32Array, counting(6)),
    normals: array(Float32Array, counting(6)),
    tangents: array(Float32Array, counting(8)),
    attributes: { uvs: array(Uint8Array, counting(4)) },
    indices: array(Indices, [0, 1, 1, 1, 0, 1]),
    material: { name: 'steel' },
  });
  const listed = ({ positions, normals, tangents, attributes, indices }) =>
    [positions, normals, tangents, attributes.uvs, indices].map((part) => [...part]);
  const options = { mapping: 'x,z,y', scale: 2, backend };
  const converted = [
    [2, 6, 4, 8, 12, 10],
    [1, 3, 2, 4, 6, 5],
    [1, 3, 2, -4, 5, 7, 6, -8],
    counting(4),
    [0, 1, 1, 1, 1, 0],
  ];

  test.each([
    ['alone', () => []],
    ['beside a cloud', () => [{ positions: [1, 2, 3], topology: 'points' }]],
    ['beside themselves', (meshes) => meshes],
    ['beside other views of their arrays', ([mesh]) => [{ ...mesh, positions: mesh.positions.subarray() }]],
  ])('usual meshes convert once %s', (_, makeOthers) => {
    const meshes = [usual(), usual(Uint32Array)];
    convertMesh([...meshes, ...makeOthers(meshes)], options);
    expect(meshes.map(listed)).toEqual([converted, converted]);
  });

  test.each([
    [[0, 6, 12], undefined],
    [[12, 0, 6], undefined],
    [[0, 12, 0], undefined],
    [[0, 12, 3], /overlaps part of/],
    [[0, 3, 12], /overlaps part of/],
  ])('positions at %o of one buffer', (starts, refusal) => {
    const all = array(Float32Array, counting(18));
    const meshes = starts.map((start) => ({ ...usual(), positions: all.subarray(start, start + 6) }));
    if (refusal) expect(() => convertMesh(meshes, { backend })).toThrow(refusal);
    else convertMesh(meshes, { backend });
    const isNegated = (value) =>
      !refusal && value % 3 === 0 && starts.some((at) => value > at && value <= at + 6);
    expect([...all]).toEqual(counting(18).map((value) => (isNegated(value) ? -value : value)));
  });

  test('an array cannot be both positions and normals under a scale', () => {
    const mesh = usual();
    expect(() => convertMesh({ ...mesh, normals: mesh.positions }, options)).toThrow(/change differently/);
  });

  test.each([
    ['x,y,-z', ([x, y, z]) => [x, y, z ^ (1 << 31)]],
    ['x,z,-y', ([x, y, z]) => [x, z, y ^ (1 << 31)]],
  ])('under %s, a signalling NaN among numbers keeps its bits', (mapping, convert) => {
    for (let place = 0; place < 12; place++) {
      const floats = array(Float32Array, counting(12));
      const bits = new Int32Array(floats.buffer, floats.byteOffset, 12).fill(0x7f800001, place, place + 1);
      const wanted = [0, 3, 6, 9].flatMap((at) => convert(bits.subarray(at, at + 3)));
      convertPoints(floats, { mapping, backend });
      expect([...bits]).toEqual(wanted);
    }
  });
});
