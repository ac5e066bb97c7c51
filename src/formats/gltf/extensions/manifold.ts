// EXT_mesh_manifold gives a mesh a second, watertight list of triangles, and the corners in which the two differ.

import { reversedTriangleRule } from '../../../core/plans/plan.js';
import * as quantities from '../../../core/quantities/table.js';
import { setBounds } from '../accessors/bounds.js';
import type { AccessorUses } from '../accessors/changes.js';
import { addViewOf, cloneAccessor, moveAccessor, readAccessor } from '../accessors/data.js';
import { Extremes } from '../accessors/extremes.js';
import { type ComponentArray, elementOf } from '../accessors/layout.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { accessorAt, type Gltf, INDEX_TARGET, VERTEX_TARGET } from '../document/schema.js';
import { MANIFOLD_EXTENSION } from './catalog.js';
import { accessorNamedBy, holdsIndices, valueAt } from './pointers.js';

interface Manifold {
  manifoldPrimitive: { attributes: { POSITION: number }; indices: number };
  /** The accessors of places in the mesh's indices, in rising order, and of the vertex for each. */
  mergeIndices?: number;
  mergeValues?: number;
}

/** Comes after every other use is known, so that an accessor which also serves something else is left to that. */
export async function addManifoldUses(store: BufferStore, uses: AccessorUses): Promise<void> {
  const { gltf, task } = store;
  const manifolds: Manifold[] = [];
  for (const [index, { extensions }] of (gltf.meshes ?? []).entries()) {
    const manifold = extensions?.[MANIFOLD_EXTENSION];
    if (manifold === undefined) continue;
    if (!isManifold(gltf, manifold, task.reversesWinding)) {
      task.refuseUnlessPartial(
        `meshes[${index}].extensions.${MANIFOLD_EXTENSION} lacks a valid accessor, so it cannot be converted.`,
      );
      continue;
    }
    const primitive = manifold.manifoldPrimitive;
    const reverses = task.reversesWinding ? 'triangles' : undefined;
    uses.add(primitive.attributes, 'POSITION', uses.changeOf(quantities.position), VERTEX_TARGET);
    uses.add(primitive, 'indices', uses.changeOf(undefined, reverses), INDEX_TARGET);
    manifolds.push(manifold);
  }
  if (task.reversesWinding) await reverseMerges(store, manifolds, uses);
}

/** The merges matter only where triangles turn over. */
function isManifold(gltf: Gltf, value: unknown, needsMerges: boolean): value is Manifold {
  const [positions, indices, places, vertices] = [
    ['manifoldPrimitive', 'attributes', 'POSITION'],
    ['manifoldPrimitive', 'indices'],
    ['mergeIndices'],
    ['mergeValues'],
  ].map((keys) => valueAt(value, keys));
  if (accessorNamedBy(gltf, positions)?.type !== 'VEC3' || !holdsIndices(gltf, indices)) return false;
  if (!needsMerges || (places === undefined && vertices === undefined)) return true;
  return (
    [places, vertices].every((list) => holdsIndices(gltf, list)) &&
    accessorNamedBy(gltf, places)?.count === accessorNamedBy(gltf, vertices)?.count
  );
}

async function reverseMerges(
  store: BufferStore,
  manifolds: readonly Manifold[],
  uses: AccessorUses,
): Promise<void> {
  // All are read before any is replaced, as meshes may share them.
  const merges = new Map<string, { accessors: number[]; lists: ComponentArray[]; users: Manifold[] }>();
  for (const manifold of manifolds) {
    const { mergeIndices, mergeValues } = manifold;
    if (mergeIndices === undefined || mergeValues === undefined) continue;
    const accessors = [mergeIndices, mergeValues];
    const merge = merges.get(accessors.join()) ?? {
      accessors,
      lists: followCorners(await readAccessor(store, mergeIndices), await readAccessor(store, mergeValues)),
      users: [],
    };
    merge.users.push(manifold);
    merges.set(accessors.join(), merge);
  }

  const taken = new Set(uses.list.map(({ holder, key }) => holder[key]));
  for (const { accessors, lists, users } of merges.values()) {
    const [mergeIndices, mergeValues] = accessors.map((old, at) => {
      const index = taken.has(old) ? cloneAccessor(store.gltf, old) : old;
      taken.add(old);
      const accessor = accessorAt(store.gltf, index);
      moveAccessor(store, accessor, addViewOf(store, elementOf(accessor), lists[at]));
      setBounds(accessor, new Extremes(1).include(lists[at]));
      return index;
    });
    for (const user of users) Object.assign(user, { mergeIndices, mergeValues });
  }
}

/** Each place moves with its corner. Two that trade places in one triangle are put back in rising order. */
function followCorners(places: ComponentArray, vertices: ComponentArray): ComponentArray[] {
  const { sources } = reversedTriangleRule();
  for (let at = 0; at < places.length; at++) {
    const corner = places[at] % 3;
    places[at] += sources.indexOf(corner) - corner;
    if (at === 0 || places[at] > places[at - 1]) continue;
    for (const list of [places, vertices]) [list[at - 1], list[at]] = [list[at], list[at - 1]];
  }
  return [places, vertices];
}
