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
import type { Quantity } from '../quantities/table.js';
import * as quantities from '../quantities/table.js';
import { meshWork } from './mesh-work.js';
import {
  isRun,
  type MeshParts,
  type MeshSettings,
  readMeshSettings,
  readTopology,
  type Topology,
  type VertexData,
  type WindingChoice,
} from './parts.js';
import { checkStrayKey } from './stray-keys.js';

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

/** The typed copy of each plain array. Meshes that share the array share the copy. */
type Copies = Map<number[], AttributeArray>;

export interface MeshOptions extends WindingChoice {
  /** Integers stand for −1 to 1, so the most negative one may become the most positive. Default false. */
  normalized?: boolean;
}

const MORPH_KEYS = ['positions', 'normals', 'tangents'];
const MESH_KEYS = ['positions', 'normals', 'tangents', 'bitangents', 'indices', 'morphTargets'];

/**
 * Converts a mesh, or an array of them, in place, and returns it: vertex data, morph targets and winding.
 * Arrays that the meshes share convert once. If any part is wrong, nothing changes.
 *
 * @example
 * convertMesh({ positions, normals, indices }, { from: 'unity', to: 'gltf' });
 */
export function convertMesh<Meshes extends GivenMeshes>(mesh: Meshes, options?: MeshOptions): Meshes {
  return perform(prepareMesh(mesh, options));
}

export function prepareMesh<Meshes extends GivenMeshes>(
  mesh: Meshes,
  options: MeshOptions = {},
): Work<Meshes> {
  const settings = readMeshSettings(options);
  const copies: Copies = new Map();
  const parts = Array.isArray(mesh)
    ? Array.from(mesh, (each, index) => partsOf(`mesh[${index}]`, each, options, settings, copies))
    : [partsOf('mesh', mesh as GivenMesh, options, settings, copies)];
  const work = meshWork(parts, settings, mesh);
  const finish = (): Meshes => {
    work.finish();
    for (const [list, copy] of copies) writeBack(copy, list);
    return mesh;
  };
  return { ...work, finish };
}

function typedArrayOf<Given>(
  name: string,
  given: Given | number[],
  copies: Copies,
  makeCopy: typeof copyIndices | typeof copyNumbers = copyNumbers,
): Given | AttributeArray {
  if (!Array.isArray(given)) return given;
  checkWritable(name, given);
  const copy = copies.get(given) ?? makeCopy(name, given);
  copies.set(given, copy);
  return copy;
}

function partsOf(
  name: string,
  mesh: GivenMesh,
  options: MeshOptions,
  { reverses }: MeshSettings,
  copies: Copies,
): MeshParts {
  checkObject(name, mesh, '{ positions, indices }');
  checkNoStrayArrays(name, mesh, MESH_KEYS);
  const positions = typedArrayOf(`${name}.positions`, mesh.positions, copies);
  readArrayType(`${name}.positions`, positions, NUMBER_ARRAYS);
  const vertexCount = countWhole(`${name}.positions`, positions, 3);
  const vertexData = vertexDataOf(
    name,
    mesh,
    vertexCount,
    readFlag('normalized', options.normalized),
    copies,
  );
  const indices = typedArrayOf(`${name}.indices`, mesh.indices ?? undefined, copies, copyIndices) as
    | IndexArray
    | undefined;
  const topologyName = mesh.topology || !options.topology ? `${name}.topology` : 'topology';
  const topology = readTopology(topologyName, mesh.topology ?? options.topology, indices !== undefined);
  const mayNeedIndices = reverses && isRun(topology) && (!indices || topology === 'triangle-strip');
  if (mayNeedIndices && !canSetIndices(mesh)) {
    throw new TypeError(
      `${name}.indices cannot be set, but a ${topology} may need new ones: pass a plain object.`,
    );
  }
  const replaceIndices = (replacement: IndexArray): void => {
    mesh.indices = Array.isArray(mesh.indices) ? Array.from(replacement) : replacement;
  };
  return { name, topology, vertexCount, vertexData, indices, indicesName: `${name}.indices`, replaceIndices };
}

function vertexDataOf(
  name: string,
  mesh: GivenMesh,
  count: number,
  normalized: boolean,
  copies: Copies,
): VertexData[] {
  const all: VertexData[] = [];
  const add = (path: string, array: TypedArray | number[] | null | undefined, quantity?: Quantity): void => {
    if (array !== undefined && array !== null)
      all.push(packedData(path, typedArrayOf(path, array, copies), count, normalized, quantity));
  };
  const { morphTargets, attributes } = mesh;
  add(`${name}.positions`, mesh.positions, quantities.position);
  add(`${name}.normals`, mesh.normals, quantities.direction);
  add(`${name}.tangents`, mesh.tangents, quantities.tangent);
  add(`${name}.bitangents`, mesh.bitangents, quantities.direction);
  if (morphTargets !== undefined && morphTargets !== null) {
    if (!Array.isArray(morphTargets)) {
      throw wrongType(`${name}.morphTargets`, morphTargets, 'pass an array such as [{ positions }]');
    }
    for (const [index, target] of (morphTargets as readonly MorphTarget[]).entries()) {
      const targetName = `${name}.morphTargets[${index}]`;
      checkObject(targetName, target, '{ positions }');
      checkNoStrayArrays(targetName, target, MORPH_KEYS);
      add(`${targetName}.positions`, target.positions, quantities.position);
      add(`${targetName}.normals`, target.normals, quantities.direction);
      add(`${targetName}.tangents`, target.tangents, quantities.direction);
    }
  }
  if (attributes !== undefined && attributes !== null) {
    checkObject(`${name}.attributes`, attributes, '{ uvs }');
    for (const key of Object.keys(attributes)) add(`${name}.attributes.${key}`, attributes[key]);
  }
  return all;
}

function packedData(
  name: string,
  view: TypedArray,
  count: number,
  normalized: boolean,
  quantity: Quantity | undefined,
): VertexData {
  const type = readArrayType(name, view, quantity ? NUMBER_ARRAYS : ALL_ARRAYS);
  const length = quantity ? quantity.length : Math.max(1, Math.floor(view.length / Math.max(count, 1)));
  if (view.length !== length * count) {
    const wanted = quantity ? length : 'the same number';
    throw new RangeError(
      `${name} has ${view.length} elements for ${count} vertices: pass ${wanted} for each vertex.`,
    );
  }
  const stride = length * view.BYTES_PER_ELEMENT;
  return { name, quantity, type, length, stride, normalized, view, byteOffset: 0, count };
}

function canSetIndices(mesh: GivenMesh): boolean {
  try {
    return 'indices' in mesh ? Reflect.set(mesh, 'indices', mesh.indices) : Object.isExtensible(mesh);
  } catch {
    return false;
  }
}

function checkNoStrayArrays(name: string, owner: object, known: readonly string[]): void {
  for (const key of Object.keys(owner)) {
    if (!known.includes(key)) checkStrayKey(name, key, Reflect.get(owner, key), known);
  }
}
