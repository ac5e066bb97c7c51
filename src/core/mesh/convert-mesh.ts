import {
  ALL_ARRAYS,
  type AttributeArray,
  type IndexArray,
  NUMBER_ARRAYS,
  type NumberArray,
} from '../buffers/array-types.js';
import { checkWritable, copyIndices, copyNumbers, writeBack } from '../buffers/plain-arrays.js';
import { perform, type Work } from '../buffers/work.js';
import { countWhole, readArrayType, type TypedArray } from '../checks/arrays.js';
import { wrongType } from '../checks/messages.js';
import { checkObject, readFlag } from '../checks/values.js';
import { SCALAR_BYTES } from '../plans/plan.js';
import type { Quantity } from '../quantities/table.js';
import * as quantities from '../quantities/table.js';
import { fastPathJobs } from './fast-path.js';
import { MeshWorkBuilder } from './mesh-work.js';
import {
  isStripOrFan,
  type MeshParts,
  readMeshSettings,
  readTopology,
  type Topology,
  type VertexData,
  type WindingChoice,
} from './parts.js';
import { checkStrayKeys, isSpatialAttribute, spatialAttributeError } from './stray-keys.js';

/** Packed xyz deltas, one for each vertex. */
export interface MorphTarget<Values = NumberArray> {
  positions?: Values | null;
  normals?: Values | null;
  tangents?: Values | null;
}

/** Packed arrays, each with one item for each vertex. */
export interface Mesh<Values = NumberArray, Indices = IndexArray> {
  positions: Values;
  normals?: Values | null;
  /** xyzw */
  tangents?: Values | null;
  bitangents?: Values | null;
  /** Replaced where a strip has to grow, and added where a strip or fan has none. */
  indices?: Indices | null;
  /** Default `'triangle-list'` with `indices`, and required without. */
  topology?: Topology;
  morphTargets?: readonly MorphTarget<Values>[] | null;
  /** UVs, colours, joints: they follow their vertex and are never converted. */
  attributes?: Record<string, TypedArray | number[] | null | undefined> | null;
}

/** What a call takes. The arrays may be those of three.js attributes, whose classes are checked when it runs. */
export type GivenMeshes = GivenMesh | readonly GivenMesh[];

type GivenArray = AttributeArray | number[];
type GivenMesh = Mesh<GivenArray, GivenArray>;

/** What all the meshes of a call have in common. */
interface Call {
  readonly reverses: boolean;
  readonly topology: Topology | undefined;
  readonly normalized: boolean;
  /** The typed copy of each plain array. Meshes that share the array share the copy. */
  readonly copies: Map<number[], AttributeArray>;
}

export interface MeshOptions extends WindingChoice {
  /** Integers stand for −1 to 1, so the most negative one may become the most positive. Default false. */
  normalized?: boolean;
}

const MORPH_KEYS = ['positions', 'normals', 'tangents'] as const;
const MESH_KEYS = ['positions', 'normals', 'tangents', 'bitangents', 'indices', 'morphTargets'];

/**
 * Converts a mesh, or an array of them, in place, and returns it: vertex data, morph targets and winding.
 * Arrays that the meshes share convert once. If any part is wrong, nothing changes.
 *
 * @example
 * convertMesh({ positions, normals, indices }, { from: 'unity', to: 'gltf' });
 */
export function convertMesh<Meshes extends GivenMeshes>(mesh: Meshes, options?: MeshOptions): Meshes;
export function convertMesh(mesh: GivenMeshes, options?: MeshOptions, extra?: unknown): GivenMeshes {
  return perform(prepareMesh(mesh, options, extra));
}

export function prepareMesh<Meshes extends GivenMeshes>(
  mesh: Meshes,
  options: MeshOptions = {},
  extra?: unknown,
): Work<Meshes> {
  if (extra !== undefined) {
    throw new TypeError(
      'Only mesh and options are taken, as a mesh converts in place: to keep it, pass a copy.',
    );
  }
  const settings = readMeshSettings(options);
  const normalized = readFlag('normalized', options.normalized);
  const fastJobs = fastPathJobs(Array.isArray(mesh) ? mesh : [mesh], settings, options.topology);
  if (fastJobs) return { jobs: fastJobs, backend: settings.backend, finish: () => mesh };
  const call: Call = {
    reverses: settings.reverses,
    topology: options.topology,
    normalized,
    copies: new Map(),
  };
  const builder = new MeshWorkBuilder(settings);
  if (Array.isArray(mesh)) {
    for (let index = 0; index < mesh.length; index++)
      builder.add(partsOf(`mesh[${index}]`, mesh[index], call));
  } else {
    builder.add(partsOf('mesh', mesh as GivenMesh, call));
  }
  const { jobs, backend, finish } = builder.build(mesh);
  const finishWithCopies = (): Meshes => {
    finish();
    for (const [list, copy] of call.copies) writeBack(copy, list);
    return mesh;
  };
  return { jobs, backend, finish: call.copies.size > 0 ? finishWithCopies : finish };
}

function partsOf(name: string, mesh: GivenMesh, call: Call): MeshParts {
  checkObject(name, mesh, '{ positions, indices }');
  checkStrayKeys(name, mesh, MESH_KEYS);
  const vertexData = vertexDataOf(name, mesh, call);
  const indicesName = `${name}.indices`;
  const given = mesh.indices ?? undefined;
  const indices = (Array.isArray(given) ? copyOf(indicesName, given, call, copyIndices) : given) as
    | IndexArray
    | undefined;
  const stated = mesh.topology ?? call.topology;
  const topology =
    indices && stated === undefined
      ? 'triangle-list'
      : readTopology(
          mesh.topology || !call.topology ? `${name}.topology` : 'topology',
          stated,
          Boolean(indices),
        );
  const mayNeedIndices =
    call.reverses && isStripOrFan(topology) && (!indices || topology === 'triangle-strip');
  if (mayNeedIndices && !canSetIndices(mesh)) {
    throw new TypeError(
      `${name}.indices cannot be set, but a ${topology} may need new ones: pass a plain object.`,
    );
  }
  const replaceIndices = (replacement: IndexArray): void => {
    mesh.indices = Array.isArray(mesh.indices) ? Array.from(replacement) : replacement;
  };
  return {
    name,
    topology,
    vertexCount: vertexData[0].count,
    vertexData,
    indices,
    indicesName,
    replaceIndices,
  };
}

function vertexDataOf(name: string, mesh: GivenMesh, call: Call): VertexData[] {
  const { normals, tangents, bitangents, morphTargets, attributes } = mesh;
  const all = [packedData(`${name}.positions`, mesh.positions, quantities.position, undefined, call)];
  const { count } = all[0];
  if (isGiven(normals)) all.push(packedData(`${name}.normals`, normals, quantities.direction, count, call));
  if (isGiven(tangents)) all.push(packedData(`${name}.tangents`, tangents, quantities.tangent, count, call));
  if (isGiven(bitangents))
    all.push(packedData(`${name}.bitangents`, bitangents, quantities.direction, count, call));
  if (isGiven(morphTargets)) addMorphTargets(all, `${name}.morphTargets`, morphTargets, call);
  if (isGiven(attributes)) {
    checkObject(`${name}.attributes`, attributes, '{ uvs }');
    for (const key of Object.keys(attributes)) {
      const array = attributes[key];
      if (!isGiven(array)) continue;
      if (isSpatialAttribute(key)) throw spatialAttributeError(name, key);
      all.push(packedData(`${name}.attributes.${key}`, array, undefined, count, call));
    }
  }
  return all;
}

function addMorphTargets(
  all: VertexData[],
  name: string,
  targets: readonly MorphTarget<GivenArray>[],
  call: Call,
): void {
  if (!Array.isArray(targets)) throw wrongType(name, targets, 'pass an array such as [{ positions }]');
  for (const [index, target] of (targets as readonly MorphTarget<GivenArray>[]).entries()) {
    const targetName = `${name}[${index}]`;
    checkObject(targetName, target, '{ positions }');
    checkStrayKeys(targetName, target, MORPH_KEYS);
    for (const key of MORPH_KEYS) {
      const deltas = target[key];
      const quantity = key === 'positions' ? quantities.displacement : quantities.direction;
      if (isGiven(deltas)) all.push(packedData(`${targetName}.${key}`, deltas, quantity, all[0].count, call));
    }
  }
}

/** Without a `vertexCount`, the array is the positions, which set it. */
function packedData(
  name: string,
  given: TypedArray | number[],
  quantity: Quantity | undefined,
  vertexCount: number | undefined,
  call: Call,
): VertexData {
  const view = Array.isArray(given) ? copyOf(name, given, call, copyNumbers) : given;
  const type = readArrayType(name, view, quantity ? NUMBER_ARRAYS : ALL_ARRAYS);
  const count = vertexCount ?? countWhole(name, view, 3);
  const length = quantity ? quantity.length : Math.max(1, Math.floor(view.length / Math.max(count, 1)));
  if (view.length !== length * count) {
    const wanted = quantity ? length : 'the same number';
    throw new RangeError(
      `${name} has ${view.length} elements for ${count} vertices: pass ${wanted} for each vertex.`,
    );
  }
  const stride = length * SCALAR_BYTES[type];
  return { name, quantity, type, length, stride, normalized: call.normalized, view, byteOffset: 0, count };
}

function copyOf(
  name: string,
  list: number[],
  { copies }: Call,
  makeCopy: typeof copyIndices | typeof copyNumbers,
): AttributeArray {
  checkWritable(name, list);
  const copy = copies.get(list) ?? makeCopy(name, list);
  copies.set(list, copy);
  return copy;
}

function isGiven<Part>(part: Part | null | undefined): part is Part {
  return part !== undefined && part !== null;
}

function canSetIndices(mesh: GivenMesh): boolean {
  try {
    return 'indices' in mesh ? Reflect.set(mesh, 'indices', mesh.indices) : Object.isExtensible(mesh);
  } catch {
    return false;
  }
}
