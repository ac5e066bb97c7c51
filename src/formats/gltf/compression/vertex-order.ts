// Meshopt's codec for triangles expects each new vertex to have the next number. A triangle that brings two new ones
// breaks that order when it is turned over, and the codec never finds it again: the indices take much more room.
// So those two vertices trade numbers, where nothing else can tell.
import { addToGroup, groupBy } from '../../../core/mesh/groups.js';
import { overwriteRun, readRun } from '../accessors/data.js';
import type { ComponentArray } from '../accessors/layout.js';
import { type LocatedRun, locatedRunsOf } from '../accessors/regions.js';
import type { Block } from '../buffers/block.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { overlappingGroups } from '../buffers/spans.js';
import {
  type LocatedPrimitive,
  primitivesOf,
  topologyOf,
  vertexAccessorsOf,
} from '../document/primitives.js';
import { accessorAt, type Gltf, isObject, type Primitive } from '../document/schema.js';

/** Moves the elements of a run to their new numbers, in bytes that have the layout of its block. */
export type Renumbering = (bytes: Uint8Array) => void;

/** How far a vertex may move. More would mean that the mesh was not in the codec's order to begin with. */
const LONGEST_MOVE = 2;

/**
 * Renumbers the vertices of the triangles whose indices are in `triangleBlocks`. Every new block has to have had its
 * edits. Returns what was done to the blocks of vertices.
 */
export async function restoreVertexOrder(
  store: BufferStore,
  triangleBlocks: ReadonlySet<Block>,
): Promise<Map<Block, Renumbering[]>> {
  const done = new Map<Block, Renumbering[]>();
  for (const primitive of independentPrimitives(store)) {
    const [indexRun, ...vertexRuns] = accessorsOf(primitive).map((index) => locatedRunsOf(store, index)[0]);
    const vertexCount = vertexRuns[0]?.count ?? 0;
    if (!triangleBlocks.has(indexRun.block) || vertexRuns.some(({ count }) => count !== vertexCount))
      continue;
    const indices = await readRun(store, indexRun);
    const numbers = numbersByFirstUse(indices, vertexCount);
    if (!numbers) continue;
    await overwriteRun(
      indexRun,
      indices.map((vertex) => numbers[vertex]),
    );
    for (const [block, runs] of groupBy(vertexRuns, ({ block }) => block)) {
      const renumber = renumbering(runs, numbers);
      renumber(await block.load());
      addToGroup(done, block, renumber);
    }
  }
  return done;
}

/** Whether an extension of a primitive or its mesh may know a vertex, a triangle or a corner by its number. */
export function extensionsNeedOrder({ meshes = [] }: Gltf, { primitive, mesh }: LocatedPrimitive): boolean {
  return Object.entries({ ...meshes[mesh].extensions, ...primitive.extensions }).some(([name, value]) => {
    if (name === 'EXT_mesh_features' && isObject(value) && Array.isArray(value.featureIds)) {
      // With neither an attribute nor a texture, a vertex's number is its feature's.
      return !value.featureIds.every((ids) => isObject(ids) && ('attribute' in ids || 'texture' in ids));
    }
    return name !== 'KHR_materials_variants' && name !== 'EXT_structural_metadata';
  });
}

/** The accessor of the indices, if there is one, and then those of the vertices. */
function accessorsOf(primitive: Primitive): number[] {
  const { indices } = primitive;
  return [...(indices === undefined ? [] : [indices]), ...vertexAccessorsOf(primitive)];
}

/**
 * The indexed triangles whose data is decoded, dense, and read by nothing else. Of primitives that have all the same
 * accessors, the first stands for the rest.
 */
function independentPrimitives(store: BufferStore): Primitive[] {
  const { gltf, views, pendingRanges } = store;
  const alike = [...groupBy(primitivesOf(gltf), ({ primitive }) => accessorsOf(primitive).join()).values()];
  const owners = new Map<number | undefined, Primitive | 'several'>();
  for (const [{ primitive }] of alike) {
    for (const index of new Set(accessorsOf(primitive)))
      owners.set(index, owners.has(index) ? 'several' : primitive);
  }
  for (const index of otherAccessorsIn(gltf)) owners.set(index, 'several');

  const independent = new Set<number>();
  const runs = [...(gltf.accessors ?? []).keys()].flatMap((index) => locatedRunsOf(store, index));
  for (const inBlock of groupBy(runs, ({ block }) => block).values()) {
    for (const { start, spans } of overlappingGroups(inBlock)) {
      const [{ accessor: first, stride }] = spans;
      // Runs may overlap as the interleaved parts of one vertex.
      const isPartOfVertex = (run: LocatedRun): boolean =>
        owners.get(run.accessor) === owners.get(first) &&
        run.stride === stride &&
        run.start + run.element.size <= start + stride;
      if (owners.get(first) === 'several' || !spans.every(isPartOfVertex)) continue;
      for (const { accessor, bufferView } of spans) {
        if (pendingRanges.has(views[bufferView]) && !accessorAt(gltf, accessor).sparse)
          independent.add(accessor);
      }
    }
  }
  const isFree = (located: LocatedPrimitive): boolean =>
    located.primitive.indices !== undefined &&
    topologyOf(located.primitive) === 'triangles' &&
    !extensionsNeedOrder(gltf, located) &&
    accessorsOf(located.primitive).every((index) => independent.has(index));
  return alike.filter((group) => group.every(isFree)).map(([{ primitive }]) => primitive);
}

/** The accessors that are read by something other than a primitive. */
function otherAccessorsIn({ animations = [], skins = [], nodes = [] }: Gltf): (number | undefined)[] {
  return [
    ...animations.flatMap(({ samplers = [] }) => samplers.flatMap(({ input, output }) => [input, output])),
    ...skins.map(({ inverseBindMatrices }) => inverseBindMatrices),
    ...nodes.flatMap(({ extensions }) =>
      Object.values(extensions?.EXT_mesh_gpu_instancing?.attributes ?? {}),
    ),
  ];
}

/** The new number of each vertex, or undefined if one is unused, missing or far from its place. */
function numbersByFirstUse(indices: ComponentArray, vertexCount: number): Int32Array | undefined {
  const numbers = new Int32Array(vertexCount).fill(-1);
  let next = 0;
  for (const vertex of indices) {
    if (numbers[vertex] >= 0) continue;
    if (numbers[vertex] === undefined || Math.abs(vertex - next) > LONGEST_MOVE) return undefined;
    numbers[vertex] = next++;
  }
  return next === vertexCount ? numbers : undefined;
}

function renumbering(runs: readonly LocatedRun[], numbers: Int32Array): Renumbering {
  return (bytes) => {
    // All are read before any is written, as two accessors may have the same bytes.
    const originals = runs.map(({ start, end }) => bytes.slice(start, end));
    for (const [at, { start, stride, element }] of runs.entries()) {
      for (let vertex = 0; vertex < numbers.length; vertex++) {
        if (numbers[vertex] === vertex) continue;
        const value = originals[at].subarray(vertex * stride, vertex * stride + element.size);
        bytes.set(value, start + numbers[vertex] * stride);
      }
    }
  };
}
