// Whole meshes under the default flip: one large grid, or many small ones.
import { allocate, type Backend, convertMesh } from 'handedness';
import type { BufferGeometry } from 'three';
import { negateZ, reverseTriangles } from '../buffers/plain-loops.js';
import { checkEqual } from '../buffers/workloads.js';

/** One conversion, and the check of its first run. */
export interface CheckedTrial {
  run(): unknown;
  check(): void;
}

interface Grid {
  positions: Float32Array;
  normals: Float32Array;
  indices: Uint32Array;
}

/** How many vertices a grid has along x, and along z. */
export type Sides = readonly [number, number];

/** Converts `count` grids. */
type MeshContender = (sides: Sides, count: number) => CheckedTrial | Promise<CheckedTrial>;

export const MESH_CONTENDERS = {
  'allocated-auto': library(true, 'auto'),
  'ordinary-auto': library(false, 'auto'),
  'ordinary-js': library(false, 'js'),
  'call-each': (sides, count) =>
    trial(sides, count, false, (grids) => () => {
      for (const grid of grids) convertMesh(grid);
    }),
  loop: (sides, count) =>
    trial(sides, count, false, (grids) => () => {
      for (const { positions, normals, indices } of grids) {
        negateZ(positions);
        negateZ(normals);
        reverseTriangles(indices);
      }
    }),
  geometry: async (sides, count) => {
    const three = await import('three');
    const { convertGeometry } = await import('handedness/three');
    return trial(sides, count, false, (grids) => {
      const geometries = grids.map((grid) => geometryOf(three, grid));
      return () => convertGeometry(geometries);
    });
  },
  // three.js leaves the winding alone, so the plain loop does that part.
  three: async (sides, count) => {
    const three = await import('three');
    const mirror = new three.Matrix4().makeScale(1, 1, -1);
    return trial(sides, count, false, (grids) => {
      const geometries = grids.map((grid) => geometryOf(three, grid));
      return () => {
        for (const geometry of geometries) geometry.applyMatrix4(mirror);
        for (const { indices } of grids) reverseTriangles(indices);
      };
    });
  },
  // The floor: each byte is read and written once, by the C library's own `memmove`.
  move: (sides) => {
    const arrays = Object.values(makeGrid(sides, false, 1)) as Grid[keyof Grid][];
    const wanted = arrays.map((array) => array.slice(16));
    return {
      run: () => arrays.map((array) => array.copyWithin(0, 16)),
      check: () => {
        for (const [index, array] of arrays.entries()) checkEqual(array, wanted[index]);
      },
    };
  },
} satisfies Record<string, MeshContender>;

function library(isAllocated: boolean, backend: Backend): MeshContender {
  return (sides, count) => trial(sides, count, isAllocated, (grids) => () => convertMesh(grids, { backend }));
}

function trial(
  sides: Sides,
  count: number,
  isAllocated: boolean,
  prepare: (grids: Grid[]) => () => unknown,
): CheckedTrial {
  const grids = Array.from({ length: count }, () => makeGrid(sides, isAllocated, 1));
  const check = (): void => {
    const wanted = makeGrid(sides, false, -1);
    for (const grid of grids) {
      for (const key of ['positions', 'normals', 'indices'] as const) checkEqual(grid[key], wanted[key]);
    }
  };
  return { run: prepare(grids), check };
}

/** A sloping grid. With a `sign` of −1 it is built directly as its mirror image. */
function makeGrid([side, rows]: Sides, isAllocated: boolean, sign: number): Grid {
  const floats = (length: number): Float32Array =>
    isAllocated ? allocate(Float32Array, length) : new Float32Array(length);
  const indexCount = 6 * (side - 1) * (rows - 1);
  const [positions, normals] = [floats(3 * side * rows), floats(3 * side * rows)];
  const indices = isAllocated ? allocate(Uint32Array, indexCount) : new Uint32Array(indexCount);
  for (let vertex = 0, written = 0; vertex < side * rows; vertex++) {
    const x = vertex % side;
    const z = (vertex - x) / side;
    positions[3 * vertex] = x;
    positions[3 * vertex + 1] = 0.75 * z;
    positions[3 * vertex + 2] = sign * z;
    normals[3 * vertex + 1] = 0.8;
    normals[3 * vertex + 2] = sign * -0.6;
    if (x === side - 1 || z === rows - 1) continue;
    const beside = sign > 0 ? vertex + 1 : vertex + side;
    const ahead = sign > 0 ? vertex + side : vertex + 1;
    indices[written++] = vertex;
    indices[written++] = ahead;
    indices[written++] = beside;
    indices[written++] = vertex + side + 1;
    indices[written++] = beside;
    indices[written++] = ahead;
  }
  return { positions, normals, indices };
}

function geometryOf({ BufferAttribute, BufferGeometry }: typeof import('three'), grid: Grid): BufferGeometry {
  return new BufferGeometry()
    .setAttribute('position', new BufferAttribute(grid.positions, 3))
    .setAttribute('normal', new BufferAttribute(grid.normals, 3))
    .setIndex(new BufferAttribute(grid.indices, 1));
}
