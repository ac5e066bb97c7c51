import * as library from 'handedness';
import { createPool } from 'handedness/pool';
import { describe, expect, test } from 'vitest';

const { convertMesh, convertPoints, reverseWinding } = library;
const functions = { ...library };
const counting = (length) => Array.from({ length }, (_, index) => index + 1);

describe.each(['js', 'wasm'])('%s', (backend) => {
  const toYUp = { from: 'z-up', to: 'y-up', backend };

  test.each([
    ['convertPoints', [1, 2, 3], { ...toYUp, scale: 0.1 }, [0.1, 3 * 0.1, -0.2]],
    ['convertNormals', counting(8), { offset: 1, stride: 4 }, [1, 2, 3, -4, 5, 6, 7, -8]],
    ['convertQuaternions', [1, 2, 3, 4], {}, [-1, -2, 3, 4]],
    ['convertMatrices', counting(9), { shape: '3x3' }, [1, 2, -3, 4, 5, -6, -7, -8, 9]],
    ['convertPoses', [1, 2, 3, 0, 0, 0, 1], { scale: 2 }, [2, 4, 6, 0, 0, 0, 1]],
    ['flipV', [0.5, 0.25], {}, [0.5, 0.75]],
    ['reverseWinding', [0, 1, 70_000], {}, [0, 70_000, 1]],
    ['reverseWinding', [0, 1, 2, -1, 3, 4, 5], { topology: 'triangle-fan' }, [0, 2, 1, -1, 3, 5, 4]],
  ])('%s converts a plain array in place', (name, input, options, wanted) => {
    const list = [...input];
    expect(functions[name](list, { ...options, backend })).toBe(list);
    expect(list).toEqual(wanted);
  });

  test('a plain strip that has to grow gives a new plain array', () => {
    const strip = counting(6);
    expect(reverseWinding(strip, { topology: 'triangle-strip', backend })).toEqual([1, ...counting(6)]);
    expect(strip).toEqual(counting(6));
    const mesh = { positions: counting(21), indices: strip, topology: 'triangle-strip' };
    expect(convertMesh(mesh, { backend }).indices).toEqual([1, ...counting(6)]);
  });

  test('plain arrays that meshes share convert once, beside typed ones', () => {
    const [positions, indices, delta] = [counting(3), [0, 1, 2], counting(3)];
    const bitangents = Float32Array.of(4, 5, 6);
    const meshes = [
      { positions, indices, bitangents },
      { positions, indices, morphTargets: [{ positions: delta }] },
    ];
    convertMesh(meshes, { mapping: '-x,y,z', scale: 2, backend });
    expect([positions, indices, delta, [...bitangents]]).toEqual([
      [-2, 4, 6],
      [0, 2, 1],
      [-2, 4, 6],
      [-4, 5, 6],
    ]);
  });

  test('plain attributes follow their vertices', () => {
    const mesh = { positions: counting(9), attributes: { ids: [7, 8, 9] }, topology: 'triangle-list' };
    convertMesh(mesh, { backend });
    expect([mesh.positions, mesh.attributes.ids]).toEqual([
      [1, 2, -3, 7, 8, -9, 4, 5, -6],
      [7, 9, 8],
    ]);
  });

  test('a pool converts plain arrays, in the order of its calls', async () => {
    const pool = createPool({ workers: 0 });
    const positions = [1, 2, 3];
    await Promise.all([
      pool.convertPoints(positions, toYUp),
      pool.convertMesh({ positions, topology: 'points' }, { backend }),
    ]);
    expect(positions).toEqual([1, 3, 2]);
    expect(convertPoints([], toYUp)).toEqual([]);
  });
});
