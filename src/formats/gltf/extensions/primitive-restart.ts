// EXT_mesh_primitive_restart gives groups of a mesh's strips, fans or lines one more list of indices, which draws
// them all at once. It often shares its bytes with the primitives' own lists.
import type { AccessorUses } from '../accessors/changes.js';
import { topologyOf } from '../document/primitives.js';
import { type Gltf, INDEX_TARGET, isObject } from '../document/schema.js';
import { holdsIndices, matchesOf, valueAt } from './pointers.js';

const GROUPS = '/extensions/EXT_mesh_primitive_restart/primitiveGroups/*';

/** Each group's indices turn over as its primitives do. */
export function addRestartUses(gltf: Gltf, uses: AccessorUses, reversesWinding: boolean): void {
  for (const mesh of gltf.meshes ?? []) {
    for (const group of matchesOf(mesh, [GROUPS]).filter(isObject)) {
      const first = valueAt(group, ['primitives', 0]);
      const primitive = typeof first === 'number' ? mesh.primitives?.[first] : undefined;
      // The extension tells readers to ignore it where a group is invalid.
      if (!primitive || !holdsIndices(gltf, group.indices)) continue;
      const change = uses.changeOf(undefined, reversesWinding ? topologyOf(primitive) : undefined);
      uses.add(group as { indices: number }, 'indices', change, INDEX_TARGET);
    }
  }
}
