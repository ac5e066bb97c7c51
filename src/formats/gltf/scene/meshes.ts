// What each accessor of a mesh, of its instances and of its skin means, and how its faces turn over.

import { changesNothing } from '../../../core/quantities/rule.js';
import * as quantities from '../../../core/quantities/table.js';
import type { AccessorRole, AccessorUses } from '../accessors/changes.js';
import { addAccessorOf, addIndexView, allocateComponents, indexElementFor } from '../accessors/data.js';
import { elementOf } from '../accessors/layout.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { malformed } from '../document/errors.js';
import {
  type LocatedPrimitive,
  pathOfPrimitive,
  type Topology,
  topologyOf,
  vertexAccessorsOf,
  vertexCountOf,
} from '../document/primitives.js';
import {
  type Attributes,
  accessorAt,
  FLOAT,
  type Gltf,
  INDEX_TARGET,
  INDEX_TYPES,
  type Primitive,
  VERTEX_TARGET,
} from '../document/schema.js';
import { consequenceIfUnconverted, LENGTHS_ARE_OLD, SPLAT_EXTENSION } from '../extensions/catalog.js';

/** The attributes that a vertex, or an instance, may have. */
interface AttributeSet {
  readonly roles: ReadonlyMap<string, AccessorRole>;
  /** Names that are known to hold no direction and no length. */
  readonly notSpatial: RegExp;
  readonly target?: number;
}

const VERTEX_SET: AttributeSet = {
  roles: new Map<string, AccessorRole>([
    ['POSITION', { VEC3: quantities.position }],
    ['NORMAL', { VEC3: quantities.direction }],
    // A morph target's tangents have no w.
    ['TANGENT', { VEC4: quantities.tangent, VEC3: quantities.direction }],
  ]),
  notSpatial:
    /^(?:(?:COLOR|JOINTS|WEIGHTS|TEXCOORD|_FEATURE_ID)_\d+|_BATCHID|KHR_gaussian_splatting:OPACITY)$/,
  target: VERTEX_TARGET,
};

const INSTANCE_SET: AttributeSet = {
  roles: new Map<string, AccessorRole>([
    ['TRANSLATION', { VEC3: quantities.position }],
    ['ROTATION', { VEC4: quantities.rotation }],
    ['SCALE', { VEC3: quantities.scale }],
  ]),
  // Instances' colours, as three.js and gltfpack write them, and their ids.
  notSpatial: /^_(?:COLOR|FEATURE_ID)_\d+$/,
};

/** Also gives indices to the primitives that need them to turn over. */
export async function addMeshUses(
  store: BufferStore,
  primitives: readonly LocatedPrimitive[],
  uses: AccessorUses,
): Promise<void> {
  const { gltf, task } = store;
  const splatRoles = primitives.some(({ primitive }) => primitive.extensions?.[SPLAT_EXTENSION])
    ? await (await import('../extensions/splats.js')).prepareSplats(store, primitives)
    : undefined;
  const swapping = task.reversesWinding ? await prepareUnindexed(store, primitives) : undefined;

  for (const located of primitives) {
    const { primitive } = located;
    const path = (): string => pathOfPrimitive(located);
    const reverses = swapping?.has(primitive) ? 'triangles' : undefined;
    const moreRoles = splatRoles?.get(primitive);
    const set = moreRoles
      ? { ...VERTEX_SET, roles: new Map([...VERTEX_SET.roles, ...moreRoles]) }
      : VERTEX_SET;
    addAttributeUses(store, primitive.attributes, () => `${path()}.attributes`, set, uses, reverses);
    for (const [at, target] of primitive.targets?.entries() ?? []) {
      addAttributeUses(store, target, () => `${path()}.targets[${at}]`, VERTEX_SET, uses, reverses);
    }
    if (primitive.indices === undefined) continue;
    const { type, componentType } = accessorAt(gltf, primitive.indices);
    if (type !== 'SCALAR' || !INDEX_TYPES.includes(componentType)) {
      throw malformed(
        `${path()}.indices is accessors[${primitive.indices}], which does not hold unsigned integers: export the model again.`,
      );
    }
    const topology = task.reversesWinding ? topologyOf(primitive) : undefined;
    uses.add(primitive, 'indices', uses.changeOf(undefined, topology), INDEX_TARGET);
  }
}

export function addInstanceUses(store: BufferStore, uses: AccessorUses): void {
  for (const [index, { extensions }] of (store.gltf.nodes ?? []).entries()) {
    const attributes = extensions?.EXT_mesh_gpu_instancing?.attributes;
    if (!attributes) continue;
    const path = (): string => `nodes[${index}].extensions.EXT_mesh_gpu_instancing.attributes`;
    addAttributeUses(store, attributes, path, INSTANCE_SET, uses);
  }
}

export function addSkinUses({ skins = [] }: Gltf, uses: AccessorUses): void {
  for (const [index, skin] of skins.entries()) {
    if (skin.inverseBindMatrices === undefined) continue;
    const path = (): string => `skins[${index}].inverseBindMatrices`;
    uses.add(
      skin,
      'inverseBindMatrices',
      uses.changeFor(skin.inverseBindMatrices, { MAT4: quantities.transform }, path),
    );
  }
}

function addAttributeUses(
  store: BufferStore,
  attributes: Attributes,
  path: () => string,
  { roles, notSpatial, target }: AttributeSet,
  uses: AccessorUses,
  reverses?: Topology,
): void {
  for (const name in attributes) {
    const role = roles.get(name);
    if (!role && !notSpatial.test(name)) warnOfAttribute(store, name, attributes[name]);
    uses.add(
      attributes,
      name,
      uses.changeFor(attributes[name], role, () => `${path()}.${name}`, reverses),
      target,
    );
  }
}

/** Three numbers may be a direction, and any float may be a length. */
function warnOfAttribute({ gltf, task }: BufferStore, name: string, index: number): void {
  const { type, componentType, offsets } = elementOf(accessorAt(gltf, index));
  const { world, scale } = task.conversion;
  const mayBeVector = offsets.length >= 3 && type !== 'MAT2';
  if (mayBeVector && !changesNothing(world)) {
    task.warnIncomplete(`The attribute ${name} was not converted: ${consequenceIfUnconverted(task)}.`);
  } else if (scale !== 1 && (mayBeVector || componentType === FLOAT)) {
    task.warnIncomplete(`The attribute ${name} was not converted: ${LENGTHS_ARE_OLD}.`);
  }
}

/**
 * Returns the unindexed lists that turn over by swapping vertices, which takes no room and can be undone.
 * The other unindexed faces get the indices 0, 1, 2 and so on, which are then reversed like any others.
 */
async function prepareUnindexed(
  store: BufferStore,
  primitives: readonly LocatedPrimitive[],
): Promise<Set<Primitive>> {
  const { gltf } = store;
  const swapping = swappingPrimitives(gltf, primitives);
  /** Keyed by the vertices, so that primitives with the same ones share their new indices. */
  const addedIndices = new Map<string, number>();
  for (const located of primitives) {
    const { primitive } = located;
    if (primitive.indices !== undefined || swapping.has(primitive)) continue;
    const topology = topologyOf(primitive);
    if (!topology || vertexCountOf(gltf, primitive) < 3) continue;
    const { POSITION } = primitive.attributes;
    const { bufferView, byteOffset = 0, count } = accessorAt(gltf, POSITION);
    const vertices = `${topology} ${bufferView ?? `accessor ${POSITION}`} ${byteOffset} ${count}`;
    primitive.indices =
      addedIndices.get(vertices) ?? (await addCountingIndices(store, count, pathOfPrimitive(located)));
    addedIndices.set(vertices, primitive.indices);
  }
  return swapping;
}

function swappingPrimitives(gltf: Gltf, primitives: readonly LocatedPrimitive[]): Set<Primitive> {
  const swapping = new Set<Primitive>();
  for (const { primitive } of primitives) {
    if (canSwap(gltf, primitive)) swapping.add(primitive);
  }
  if (swapping.size === 0 || swapping.size === primitives.length) return swapping;
  const fixed = new Set<number>();
  for (const { primitive } of primitives) {
    if (!swapping.has(primitive)) for (const index of vertexAccessorsOf(primitive)) fixed.add(index);
  }
  for (const primitive of swapping) {
    if (vertexAccessorsOf(primitive).some((index) => fixed.has(index))) swapping.delete(primitive);
  }
  return swapping;
}

function canSwap(gltf: Gltf, primitive: Primitive): boolean {
  if (primitive.indices !== undefined || topologyOf(primitive) !== 'triangles') return false;
  // Like sparse indices, an extension may know vertices by their numbers.
  if (Object.keys(primitive.extensions ?? {}).some((name) => name !== 'KHR_materials_variants')) return false;
  const vertices = vertexCountOf(gltf, primitive);
  const accessors = vertexAccessorsOf(primitive).map((index) => accessorAt(gltf, index));
  return vertices % 3 === 0 && accessors.every(({ count, sparse }) => count === vertices && !sparse);
}

async function addCountingIndices(store: BufferStore, count: number, path: string): Promise<number> {
  const indices = await allocateComponents(
    store,
    indexElementFor(count),
    count,
    `Indices for the ${count} vertices of ${path}`,
  );
  for (let index = 0; index < count; index++) indices[index] = index;
  return addAccessorOf(store, addIndexView(store, indices, count));
}
