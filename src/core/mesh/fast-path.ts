// The fast path for the commonest meshes: indexed triangles with floats, in arrays that do not
// overlap. It builds no names and no descriptions, which for a small mesh take longer than converting it.
import type { Job } from '../backends/job.js';
import { isTypedArray, type TypedArray } from '../checks/arrays.js';
import { ItemPlans } from '../plans/item-plans.js';
import { NO_PLAN, type Plan } from '../plans/plan.js';
import * as quantities from '../quantities/table.js';
import type { MeshSettings, Topology } from './parts.js';
import { isSpatialAttribute, isStray } from './stray-keys.js';
import { indexPlan } from './winding.js';

type Unchecked = Readonly<Record<string, unknown>> | null | undefined;

/** The jobs, or nothing if any mesh is of another kind or is wrong. The general path then takes them all. */
export function fastPathJobs(
  meshes: readonly unknown[],
  { conversion, reverses }: MeshSettings,
  defaultTopology: Topology = 'triangle-list',
): Job[] | undefined {
  const plans = ItemPlans.of(conversion);
  const planFor = (quantity: quantities.Quantity): Plan => {
    const { name, length } = quantity;
    return plans.for({ name, quantity, type: 'float32', length, stride: 4 * length, normalized: false });
  };
  const forPositions = planFor(quantities.position);
  const forNormals = planFor(quantities.direction);
  let forTangents: Plan | undefined;
  let forWideIndices: Plan | undefined;
  let forShortIndices: Plan | undefined;
  const jobs: Job[] = [];
  const latestInBuffer = new Map<ArrayBufferLike, Job>();

  /** In each buffer, an array has to lie after the one before it, or else be that array again. */
  function add(view: TypedArray, plan: Plan, count: number): boolean {
    const { buffer } = view;
    const latest = latestInBuffer.get(buffer);
    if (latest && view.byteOffset < latest.view.byteOffset + latest.view.byteLength) {
      return latest.view === view && latest.plan === plan;
    }
    const job = { plan, view, byteOffset: 0, count };
    latestInBuffer.set(buffer, job);
    jobs.push(job);
    return true;
  }

  function addFloats(array: unknown, plan: Plan, count: number): boolean {
    return (
      isOfClass(array, Float32Array) && array.byteLength === count * plan.stride && add(array, plan, count)
    );
  }

  function addAttributes(attributes: Unchecked, count: number): boolean {
    if (attributes?.constructor !== Object) return false;
    for (const key in attributes) {
      const array = attributes[key];
      if (isSpatialAttribute(key)) return false;
      if (!isTypedArray(array) || array.length === 0 || array.length % count !== 0 || !add(array, NO_PLAN, 0))
        return false;
    }
    return true;
  }

  function planForIndices(indices: TypedArray): Plan {
    if (indices.BYTES_PER_ELEMENT === 4) {
      forWideIndices ??= indexPlan('uint32');
      return forWideIndices;
    }
    forShortIndices ??= indexPlan('uint16');
    return forShortIndices;
  }

  function addMesh(mesh: Unchecked): boolean {
    if (!mesh || hasOtherData(mesh)) return false;
    const { positions, normals, tangents, indices, attributes, topology = defaultTopology } = mesh;
    if (topology !== 'triangle-list' || !isOfClass(positions, Float32Array)) return false;
    if (!isOfClass(indices, Uint32Array) && !isOfClass(indices, Uint16Array)) return false;
    const count = positions.length / 3;
    const triangles = indices.length / 3;
    if (count === 0 || triangles === 0 || !Number.isInteger(count) || !Number.isInteger(triangles))
      return false;
    if (tangents !== undefined) forTangents ??= planFor(quantities.tangent);
    return (
      add(positions, forPositions, count) &&
      (normals === undefined || addFloats(normals, forNormals, count)) &&
      (tangents === undefined || addFloats(tangents, forTangents as Plan, count)) &&
      (attributes === undefined || addAttributes(attributes as Unchecked, count)) &&
      add(indices, reverses ? planForIndices(indices) : NO_PLAN, triangles)
    );
  }

  for (let index = 0; index < meshes.length; index++) {
    if (!addMesh(meshes[index] as Unchecked)) return undefined;
  }
  return jobs;
}

/** Until it is optimised, `instanceof` is far slower. */
function isOfClass<Instance>(value: unknown, Class: { prototype: Instance }): value is Instance {
  return (value as { constructor: unknown } | undefined)?.constructor === Class;
}

function hasOtherData(mesh: NonNullable<Unchecked>): boolean {
  for (const key in mesh) {
    if (key === 'positions' || key === 'normals' || key === 'indices' || key === 'tangents') continue;
    if (key !== 'attributes' && isStray(key, mesh[key])) return true;
  }
  return mesh.morphTargets !== undefined || mesh.bitangents !== undefined;
}
