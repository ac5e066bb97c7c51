import fc from 'fast-check';
import { convertMesh, reverseWinding } from 'handedness';
import { describe, expect, test } from 'vitest';
import { triangles } from '../support/algebra.js';
import { numbers, SETUPS } from '../support/backends.js';

const counting = (length) => Array.from({ length }, (_, index) => index + 1);
/** The same for each rotation of a triangle's corners. */
const faceKey = (face) =>
  [0, 1, 2].map((start) => [...face.slice(start), ...face.slice(0, start)].join()).sort()[0];

describe.each(SETUPS)('$name', ({ backend, array }) => {
  const floats = (length) => array(Float32Array, counting(length));
  const indexed = () => ({ positions: floats(9), indices: array(Uint16Array, [0, 1, 2]) });

  test.each(['triangle-strip', 'triangle-fan'])(
    'every triangle of a %s turns over, between restarts too',
    (topology) => {
      const types = fc.constantFrom(
        [Uint8Array, 0xff],
        [Uint16Array, 0xffff],
        [Uint32Array, 0xffffffff],
        [Int32Array, -1],
      );
      fc.assert(
        fc.property(
          types,
          fc.array(fc.integer({ min: -1, max: 6 }), { maxLength: 40, size: 'max' }),
          ([Type, restart], values) => {
            const indices = array(Type, values);
            const before = numbers(indices);
            const result = reverseWinding(indices, { topology, backend });
            const wanted = triangles(before, topology, restart).map((face) => faceKey(face.toReversed()));
            expect(triangles(result, topology, restart).map(faceKey).sort()).toEqual(wanted.sort());
            expect(result).toBeInstanceOf(Type);
            if (result !== indices) expect([topology, numbers(indices)]).toEqual(['triangle-strip', before]);
            else expect(numbers(reverseWinding(result, { topology, backend }))).toEqual(before);
          },
        ),
        { seed: 1, numRuns: 300 },
      );
    },
  );

  test('a fan keeps its first index', () => {
    expect(
      numbers(reverseWinding(array(Uint8Array, [0, 1, 2, 3]), { topology: 'triangle-fan', backend })),
    ).toEqual([0, 3, 2, 1]);
  });

  test('an unindexed list swaps corners in every array', () => {
    const mesh = {
      name: 'kept',
      topology: 'triangle-list',
      positions: floats(9),
      normals: array(Int8Array, counting(9)),
      tangents: floats(12),
      morphTargets: [{ positions: floats(9), normals: floats(9), tangents: floats(9) }],
      attributes: {
        uvs: floats(6),
        colours: array(Uint8Array, counting(9)),
        ids: array(BigUint64Array, [1n, 2n, 3n]),
      },
    };
    expect(convertMesh(mesh, { backend })).toBe(mesh);
    for (const vectors of [mesh.positions, mesh.normals, ...Object.values(mesh.morphTargets[0])]) {
      expect(numbers(vectors)).toEqual([1, 2, -3, 7, 8, -9, 4, 5, -6]);
    }
    expect(numbers(mesh.tangents)).toEqual([1, 2, -3, -4, 9, 10, -11, -12, 5, 6, -7, -8]);
    expect(numbers(mesh.attributes.uvs)).toEqual([1, 2, 5, 6, 3, 4]);
    expect(numbers(mesh.attributes.colours)).toEqual([1, 2, 3, 7, 8, 9, 4, 5, 6]);
    expect([...mesh.attributes.ids]).toEqual([1n, 3n, 2n]);
    expect('indices' in mesh).toBe(false);
  });

  test.each([
    [{ winding: 'keep' }, [0, 1, 2]],
    [{ from: 'y-up', to: 'z-up' }, [0, 1, 2]],
    [{ from: 'y-up', to: 'z-up', winding: 'reverse' }, [0, 2, 1]],
    [{ topology: 'lines' }, [0, 1, 2]],
    [{ topology: 'points', winding: 'reverse' }, [0, 1, 2]],
  ])('winding under %j', (options, wanted) => {
    expect(numbers(convertMesh(indexed(), { ...options, backend }).indices)).toEqual(wanted);
  });

  test.each([
    [65_535, Uint16Array],
    [65_536, Uint32Array],
  ])('a fan of %i vertices gains indices below the restart marker', (count, Type) => {
    const { indices } = convertMesh({ positions: floats(3 * count), topology: 'triangle-fan' }, { backend });
    expect(indices).toBeInstanceOf(Type);
    expect([indices.length, indices[0], indices[1]]).toEqual([count, 0, count - 1]);
  });

  test('shared bytes convert once, through any view, and neighbours do not clash', () => {
    const all = floats(18);
    const indices = array(Uint16Array, [0, 1, 2]);
    convertMesh(
      [
        { positions: all.subarray(0, 9), normals: all.subarray(0, 9), indices },
        { positions: all.subarray(9), normals: all.subarray(0, 9), indices: indices.subarray() },
      ],
      { backend },
    );
    expect(numbers(all)).toEqual(counting(18).map((value) => (value % 3 ? value : -value)));
    expect(numbers(indices)).toEqual([0, 2, 1]);
  });

  test('meshes that share a strip share its longer copy', () => {
    const strip = {
      positions: floats(18),
      indices: array(Uint8Array, [0, 1, 2, 3, 4, 5]),
      topology: 'triangle-strip',
    };
    const [first, second] = convertMesh([{ ...strip }, { ...strip }], { backend });
    expect(numbers(first.indices)).toEqual([0, 0, 1, 2, 3, 4, 5]);
    expect(second.indices).toBe(first.indices);
  });

  test('null parts are absent, and a frozen mesh converts where it needs no new indices', () => {
    const cloud = {
      positions: floats(3),
      topology: 'points',
      normals: null,
      indices: null,
      morphTargets: null,
      attributes: { uvs: undefined },
    };
    const fan = Object.freeze({ ...indexed(), topology: 'triangle-fan' });
    convertMesh([cloud, fan], { backend });
    expect([numbers(cloud.positions), numbers(fan.indices)]).toEqual([
      [1, 2, -3],
      [0, 2, 1],
    ]);
  });

  test('normalized applies to quantized arrays', () => {
    const mesh = { positions: floats(3), normals: array(Int8Array, [0, 0, -128]), topology: 'points' };
    expect(numbers(convertMesh(mesh, { normalized: true, backend }).normals)).toEqual([0, 0, 127]);
  });

  test.each([
    [() => null, TypeError, /mesh\[1\] is null/],
    [() => ({ ...indexed(), positions: undefined }), TypeError, /positions is undefined/],
    [() => ({ ...indexed(), positions: floats(8) }), RangeError, /multiple of 3/],
    [() => ({ ...indexed(), normals: floats(6) }), RangeError, /normals has 6 elements for 3 vertices/],
    [
      () => ({ ...indexed(), normals: array(Int8Array, [0, 0, 1, 0, 0, 1, 0, 0, -128]) }),
      RangeError,
      /normals\[8\] is -128/,
    ],
    [() => ({ ...indexed(), tangents: floats(9) }), RangeError, /pass 4 for each/],
    [() => ({ ...indexed(), indices: [[0, 1, 2]] }), TypeError, /indices\[0\] is an Array/],
    [() => ({ ...indexed(), indices: Uint16Array.of(0, 1) }), RangeError, /not whole triangles/],
    [() => ({ ...indexed(), topology: 'quads' }), RangeError, /topology is 'quads'/],
    [() => ({ ...indexed(), uvs: floats(6) }), RangeError, /uvs is not a known key/],
    [() => ({ ...indexed(), uvSets: [floats(6)] }), RangeError, /uvSets is not a known key/],
    [() => ({ ...indexed(), attributes: { uvs: floats(7) } }), RangeError, /attributes.uvs has 7/],
    [() => ({ ...indexed(), attributes: { uvs: [1, 2, null] } }), TypeError, /attributes.uvs\[2\] is null/],
    [() => ({ ...indexed(), morphTargets: {} }), TypeError, /morphTargets is an Object/],
    [
      () => ({ ...indexed(), morphTargets: [{ tangents: floats(12) }] }),
      RangeError,
      /morphTargets\[0\].tangents/,
    ],
    [
      () => ({ ...indexed(), morphTargets: [{ position: floats(9) }] }),
      RangeError,
      /position is not a known key/,
    ],
    [() => ({ positions: floats(9) }), TypeError, /topology is missing/],
    [() => ({ positions: floats(12), topology: 'triangle-list' }), RangeError, /4 vertices and no indices/],
    [() => Object.freeze({ positions: floats(12), topology: 'triangle-fan' }), TypeError, /cannot be set/],
    [
      () =>
        Object.defineProperty({ ...indexed(), topology: 'triangle-strip' }, 'indices', { writable: false }),
      TypeError,
      /cannot be set/,
    ],
    [() => ({ ...indexed(), attributes: new Map([['uvs', floats(6)]]) }), TypeError, /attributes is a Map/],
    [
      (good) => ({ positions: good.positions.subarray(3), topology: 'points' }),
      RangeError,
      /overlaps part of/,
    ],
    [(good) => ({ positions: good.positions, topology: 'triangle-list' }), RangeError, /change differently/],
    [(good) => ({ ...good, topology: 'lines' }), RangeError, /indices has the same bytes/],
    [(good) => ({ ...indexed(), attributes: { rest: good.positions } }), RangeError, /change differently/],
  ])('bad part %# leaves every mesh untouched', (makeBad, Failure, message) => {
    const good = indexed();
    const meshes = [good, makeBad(good)];
    const before = JSON.stringify(meshes);
    expect(() => convertMesh(meshes, { backend })).toThrow(Failure);
    expect(() => convertMesh(meshes, { backend })).toThrow(message);
    expect(JSON.stringify(meshes)).toBe(before);
  });
});
