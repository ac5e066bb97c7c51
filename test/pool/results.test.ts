import * as core from 'handedness';
import * as entry from 'handedness/pool';
import { describe, expect, test } from 'vitest';
import { expectSameBytes } from '../support/same-bytes.js';
import { countPoints, LARGE, noise, points, testPool } from './support.js';

const sync = { ...core };

const CALLS = [
  ['convertPoints', Float32Array, 3, {}],
  ['convertPoints', Float64Array, 7, { from: 'gltf', to: 'unreal', stride: 7, offset: 2 }],
  ['convertNormals', Int16Array, 3, { from: 'unity', to: 'ros', normalized: true }],
  ['convertNormals', Int8Array, 5, { from: 'gltf', to: 'blender', normalized: true, stride: 5, offset: 1 }],
  ['convertTangents', Float32Array, 4, { from: 'z-up', to: 'unity' }],
  ['convertAxialVectors', Float32Array, 3, { from: 'unity', to: 'ros' }],
  ['convertQuaternions', Float32Array, 4, { from: 'unity', to: 'ros', components: 'wxyz' }],
  ['convertScales', Float32Array, 3, { from: 'gltf', to: 'blender', count: 150_007 }],
  ['convertBounds', Float32Array, 6, { from: 'gltf', to: 'unreal' }],
  ['convertMatrices', Float32Array, 9, { from: 'gltf', to: 'unreal', shape: '3x3', layout: 'row-major' }],
  ['convertCameras', Float64Array, 16, { from: 'colmap', to: 'blender', kind: 'view' }],
  ['convertPoses', Float32Array, 7, { from: 'unity', to: 'threejs', first: 'quaternion' }],
  ['convertPoints', Float32Array, 3, { mapping: 'x,z,-y' }],
  ['convertLights', Float32Array, 16, { from: 'unity', to: 'gltf' }],
  ['reverseWinding', Uint32Array, 3, {}],
  [
    'convertInterleaved',
    Uint8Array,
    23,
    {
      from: 'gltf',
      to: 'unreal',
      byteStride: 23,
      attributes: [
        { kind: 'point', byteOffset: 1 },
        { kind: 'normal', byteOffset: 15, type: 'int16', normalized: true },
      ],
    },
  ],
];

function lengthFor(Type, itemLength) {
  return itemLength * Math.ceil(2_400_001 / itemLength / Type.BYTES_PER_ELEMENT);
}

test('the entry has createPool alone, and a pool has a twin of each function', () => {
  expect(Object.keys(entry)).toEqual(['createPool']);
  const names = new Set([...CALLS.map(([name]) => name), 'convertMesh', 'close']);
  expect(Object.keys(testPool()).sort()).toEqual([...names].sort());
});

describe.each(['wasm', 'js', 'auto'])('backend %s', (backend) => {
  test('negates z', async () => {
    const data = points();
    expect(await testPool().convertPoints(data, { backend })).toBe(data);
    expect(countPoints(data, [1, 2, -3])).toBe(LARGE);
  });

  test('48 concurrent calls agree bit for bit with the synchronous functions, and stay in their views', async () => {
    const pool = testPool({ workers: 3 });
    const cases = ['allocated', 'shared', 'ordinary'].flatMap((storage) =>
      CALLS.map(([name, Type, itemLength, options]) => {
        const whole = noise(Type, lengthFor(Type, itemLength) + 40, storage);
        const expected = whole.slice();
        sync[name](expected.subarray(5, -35), { ...options, backend: 'js' });
        return { name, options: { ...options, backend }, whole, data: whole.subarray(5, -35), expected };
      }),
    );
    const results = await Promise.all(cases.map(({ name, data, options }) => pool[name](data, options)));
    expect(results).toHaveLength(48);
    cases.forEach(({ whole, data, expected }, index) => {
      expect(results[index] === data).toBe(true);
      expectSameBytes(whole, expected);
    });
  });

  test('poses that are computed agree too, but for the payloads of NaNs', async () => {
    const options = { from: 'ned', to: 'ros', scale: 0.01 };
    const data = noise(Float32Array, lengthFor(Float32Array, 7));
    const expected = sync.convertPoses(data.slice(), { ...options, backend: 'js' });
    await testPool({ workers: 2 }).convertPoses(data, { ...options, backend });
    expect(data.findIndex((value, index) => !Object.is(value, expected[index]))).toBe(-1);
  });

  test('40 concurrent calls on overlapping bytes take effect in order', async () => {
    const pool = testPool({ workers: 3 });
    const data = noise(Float32Array, 6 * LARGE);
    const expected = data.slice();
    // A clone is another object for the same memory.
    const alias = new Float32Array(structuredClone(data.buffer), data.byteOffset, data.length);
    const calls = Array.from({ length: 40 }, (_, index) => {
      const options = {
        from: 'gltf',
        to: ['unreal', 'blender', 'ros'][index % 3],
        stride: 6,
        offset: index % 4,
      };
      if (index % 5 === 4) options.count = 10;
      sync.convertPoints(expected, { ...options, backend: 'js' });
      return pool.convertPoints(index % 7 === 3 ? alias : data, { ...options, backend });
    });
    await Promise.all(calls);
    expectSameBytes(data, expected);
  });

  test.each([true, false])('meshes of mixed storage that share positions, indexed: %s', async (indexed) => {
    const build = (storage) => {
      const positions = noise(Float32Array, 3 * LARGE, storage);
      return [0, 1].map(() => ({
        positions,
        normals: noise(Float32Array, 3 * LARGE, 'ordinary'),
        tangents: noise(Float32Array, 4 * LARGE, storage),
        attributes: { uvs: noise(Uint16Array, 2 * LARGE, storage) },
        ...(indexed ? { indices: noise(Uint32Array, 3 * LARGE, storage) } : { topology: 'triangle-list' }),
      }));
    };
    const arrays = (meshes) =>
      meshes.flatMap((mesh) => [...Object.values(mesh).filter(ArrayBuffer.isView), mesh.attributes.uvs]);
    const options = { from: 'unity', to: 'blender' };
    const expected = arrays(sync.convertMesh(build('ordinary'), { ...options, backend: 'js' }));
    const meshes = build('allocated');
    expect((await testPool().convertMesh(meshes, { ...options, backend })) === meshes).toBe(true);
    for (const [index, array] of arrays(meshes).entries()) expectSameBytes(array, expected[index]);
  });
});

test('convertInterleaved takes a bare SharedArrayBuffer', async () => {
  const data = new Float32Array(new SharedArrayBuffer(12 * LARGE));
  data.set(points());
  const options = { byteStride: 12, attributes: [{ kind: 'point', byteOffset: 0 }] };
  expect(await testPool().convertInterleaved(data.buffer, options)).toBe(data.buffer);
  expect(countPoints(data, [1, 2, -3])).toBe(LARGE);
});

test('reaches items past byte 2³¹', async () => {
  const tail = sync.allocate(Float32Array, 2 ** 29 + 3 * LARGE, { shared: true }).subarray(2 ** 29);
  tail.set(points());
  await testPool().convertPoints(tail);
  expect(countPoints(tail, [1, 2, -3])).toBe(LARGE);
});

describe('a call that waits for its turn', () => {
  function busyPool() {
    const pool = testPool();
    pool.convertPoints(points());
    return pool;
  }

  test('keeps the options that it was given', async () => {
    const data = Float32Array.of(1, 2, 3, 4);
    const options = {
      from: { axes: 'LUF' },
      to: 'blender',
      byteStride: 16,
      attributes: [{ kind: 'point', byteOffset: 0 }],
    };
    const call = busyPool().convertInterleaved(data, options);
    options.from.axes = 'RUF';
    options.to = 'ros';
    options.attributes[0].byteOffset = 4;
    expect([...(await call)]).toEqual([1, -3, 2, 4]);
  });

  test('keeps the arrays that its meshes had', async () => {
    const [positions, delta, other] = [1, 2, 3].map((z) => Float32Array.of(0, 0, z));
    const indices = Uint8Array.of(0, 1, 2);
    const mesh = { positions, indices, morphTargets: [{ positions: delta }] };
    const meshes = [mesh];
    const call = busyPool().convertMesh(meshes);
    Object.assign(mesh, { positions: other, indices: Uint8Array.of(3, 4, 5) });
    mesh.morphTargets[0].positions = other;
    meshes.pop();
    expect(await call).toBe(meshes);
    expect([positions[2], delta[2], other[2], ...indices]).toEqual([-1, -2, 3, 0, 2, 1]);
    expect([...mesh.indices]).toEqual([3, 4, 5]);
  });

  test('continues from the indices that an earlier call gave a strip', async () => {
    const strip = () => ({ positions: points(6), topology: 'triangle-strip' });
    const [pool, mesh] = [busyPool(), strip()];
    await Promise.all([pool.convertMesh(mesh), pool.convertMesh(mesh)]);
    expect(mesh).toEqual(sync.convertMesh(sync.convertMesh(strip())));
    expect(mesh.indices).toHaveLength(7);
  });

  test('returns a strip that had to grow', async () => {
    const grown = await busyPool().reverseWinding(Uint8Array.of(0, 1, 2, 3, 4, 5), {
      topology: 'triangle-strip',
    });
    expect([...grown]).toEqual([0, 0, 1, 2, 3, 4, 5]);
  });

  test("checks the earlier call's result", async () => {
    const pool = testPool();
    const data = sync.allocate(Int32Array, 3 * LARGE, { shared: true });
    data[data.length - 2] = -(2 ** 31);
    const moveToZ = pool.convertScales(data, { from: 'y-up', to: 'z-up' });
    const refused = pool.convertPoints(data);
    const saturate = pool.convertPoints(data, { normalized: true });
    const accepted = pool.convertPoints(data);
    await expect(refused).rejects.toThrow(/is -2147483648, which cannot be negated/);
    await Promise.all([moveToZ, saturate, accepted]);
    expect([...data.subarray(-3)]).toEqual([0, 0, 1 - 2 ** 31]);
  });
});

describe.each(['idle', 'busy'])('bad input to a pool that is %s', (state) => {
  test.each([
    ['convertPoints', () => [[1, 2, '3']]],
    ['convertPoints', (data) => [data.subarray(1)]],
    ['convertPoints', (data) => [data, { from: 'unty', to: 'gltf' }]],
    ['convertPoints', (data) => [data, { strde: 4 }]],
    ['convertPoints', (data) => [data, null]],
    ['convertInterleaved', (data) => [data]],
    ['reverseWinding', (data) => [data]],
    ['convertMesh', () => [undefined]],
    ['convertMesh', (data) => [[{ positions: data, topology: 'points' }, null]]],
    ['convertMesh', (data) => [{ positions: data, uvs: data, topology: 'points' }]],
    ['convertMesh', (data) => [Object.freeze({ positions: data, topology: 'triangle-fan' })]],
  ])('%s rejects as the synchronous function throws, and writes nothing (%#)', async (name, argumentsFor) => {
    const [pool, data] = [testPool(), points()];
    if (state === 'busy') pool.convertPoints(points());
    const error = await pool[name](...argumentsFor(data)).catch((error) => error);
    expect(error).toBeInstanceOf(Error);
    expect(() => sync[name](...argumentsFor(data))).toThrow(error);
    expect(countPoints(data, [1, 2, 3])).toBe(LARGE);
  });
});

test.each([
  [{ workers: -1 }, RangeError, /workers is -1/],
  [{ workers: 1.5 }, RangeError, /workers is 1.5/],
  [{ workers: '2' }, TypeError, /workers is '2'/],
  [{ worker: 2 }, RangeError, /use 'workers'/],
  [{ createWorker: 'worker.js' }, TypeError, /createWorker is 'worker.js'/],
  [4, TypeError, /options is 4/],
])('createPool(%o) throws', (options, Failure, message) => {
  expect(() => entry.createPool(options)).toThrow(Failure);
  expect(() => entry.createPool(options)).toThrow(message);
});
