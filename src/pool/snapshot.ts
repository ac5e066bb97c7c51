// A call that waits for its turn keeps its arguments as they were, so the caller may reuse the objects.
// Only arrays and plain objects are copied. Anything else, wrong input included, is passed on as it is.
import { isTypedArray } from '../core/checks/arrays.js';
import { PLACING_KEYS } from '../core/conventions/conversion.js';
import type { Mesh, MeshOptions } from '../core/mesh/convert-mesh.js';

/** Options go as deep as `options.attributes[0].kind`. */
export function snapshotOptions<Options>(options: Options): Options {
  const snapshot = copy(options, 3);
  if (!isPlainObject(snapshot)) return snapshot;
  // Of all typed arrays, only these are settings and not data.
  for (const key of PLACING_KEYS) {
    const value: unknown = Reflect.get(snapshot, key);
    if (isTypedArray(value)) Reflect.set(snapshot, key, Array.from(value as Float64Array));
  }
  return snapshot;
}

export function snapshotMeshes(
  meshes: Mesh | readonly Mesh[],
  options: MeshOptions | undefined,
): Mesh | readonly Mesh[] {
  const snapshot = (mesh: Mesh): Mesh => (isPlainObject(mesh) ? snapshotMesh(mesh, options) : mesh);
  return Array.isArray(meshes) ? meshes.map(snapshot) : snapshot(meshes as Mesh);
}

function snapshotMesh(mesh: Mesh, options: MeshOptions | undefined): Mesh {
  const snapshot = {
    ...mesh,
    morphTargets: copy(mesh.morphTargets, 2),
    attributes: copy(mesh.attributes, 1),
  };
  const topology = mesh.topology ?? options?.topology;
  if (topology === 'triangle-strip' || topology === 'triangle-fan') {
    // These may be given new indices: by this call, and by an earlier one that it has to continue from.
    Object.defineProperty(snapshot, 'indices', {
      get: () => mesh.indices,
      set: (indices) => {
        mesh.indices = indices;
      },
    });
  }
  return Object.isExtensible(mesh) ? snapshot : Object.preventExtensions(snapshot);
}

function copy<Value>(value: Value, depth: number): Value {
  if (depth === 0) return value;
  if (Array.isArray(value)) return value.map((item) => copy(item, depth - 1)) as Value;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, copy(item, depth - 1)]),
  ) as Value;
}

function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}
