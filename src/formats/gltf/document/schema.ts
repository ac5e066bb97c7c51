// The parts of glTF 2.0 that a conversion reads or changes. Objects may hold any other property too.

export { isObject, type JsonObject } from '../../../io/json/json-scanner.js';

export interface Extensible<Known = object> {
  extensions?: Known & Record<string, unknown>;
}

export interface Gltf extends Extensible {
  asset: { version: string | number };
  extensionsUsed?: string[];
  extensionsRequired?: string[];
  accessors?: Accessor[];
  animations?: Animation[];
  buffers?: GltfBuffer[];
  bufferViews?: BufferView[];
  images?: { uri?: string; bufferView?: number }[];
  meshes?: Mesh[];
  nodes?: GltfNode[];
  scenes?: (Extensible & { nodes?: number[] })[];
  skins?: { inverseBindMatrices?: number; joints?: number[] }[];
}

export const ACCESSOR_TYPES = ['SCALAR', 'VEC2', 'VEC3', 'VEC4', 'MAT2', 'MAT3', 'MAT4'] as const;

export type AccessorType = (typeof ACCESSOR_TYPES)[number];

export const BYTE = 5120;
export const UNSIGNED_BYTE = 5121;
export const SHORT = 5122;
export const UNSIGNED_SHORT = 5123;
/** Not in glTF 2.0, but some exporters write it. */
export const INT = 5124;
export const UNSIGNED_INT = 5125;
export const FLOAT = 5126;
export const COMPONENT_TYPES = [BYTE, UNSIGNED_BYTE, SHORT, UNSIGNED_SHORT, INT, UNSIGNED_INT, FLOAT];
export const INDEX_TYPES = [UNSIGNED_BYTE, UNSIGNED_SHORT, UNSIGNED_INT];

export interface ViewReference {
  bufferView: number;
  byteOffset?: number;
}

export interface Accessor extends Partial<ViewReference> {
  componentType: number;
  type: AccessorType;
  count: number;
  normalized?: boolean;
  min?: number[];
  max?: number[];
  sparse?: { count: number; indices: ViewReference & { componentType: number }; values: ViewReference };
}

export interface Animation {
  channels?: Channel[];
  samplers?: { input: number; output: number; interpolation?: string }[];
}

export interface Channel {
  sampler: number;
  target: Extensible<{ KHR_animation_pointer?: { pointer: string } }> & { node?: number; path: string };
}

export interface GltfBuffer extends Extensible {
  uri?: string;
  byteLength: number;
}

export interface BufferRange {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
}

export const MESHOPT_EXTENSIONS = ['EXT_meshopt_compression', 'KHR_meshopt_compression'] as const;

export type MeshoptExtension = (typeof MESHOPT_EXTENSIONS)[number];

export interface MeshoptStream extends BufferRange {
  byteStride: number;
  count: number;
  mode: string;
  filter?: string;
}

/** The `target` of a view that holds vertices, and of one that holds indices. */
export const VERTEX_TARGET = 34962;
export const INDEX_TARGET = 34963;

export interface BufferView
  extends BufferRange,
    Extensible<Partial<Record<MeshoptExtension, MeshoptStream>>> {
  byteStride?: number;
  target?: number;
}

export type Attributes = Record<string, number>;

export interface Mesh extends Extensible {
  primitives?: Primitive[];
  weights?: number[];
}

export interface DracoStream {
  bufferView: number;
  attributes: Attributes;
}

export interface Primitive extends Extensible<{ KHR_draco_mesh_compression?: DracoStream }> {
  attributes: Attributes;
  indices?: number;
  mode?: number;
  targets?: Attributes[];
}

export const MODES = { triangles: 4, strip: 5, fan: 6 } as const;

export interface GltfNode extends Extensible<{ EXT_mesh_gpu_instancing?: { attributes?: Attributes } }> {
  name?: string;
  camera?: number;
  children?: number[];
  mesh?: number;
  skin?: number;
  weights?: number[];
  matrix?: number[];
  translation?: number[];
  rotation?: number[];
  scale?: number[];
}

export function accessorAt({ accessors = [] }: Gltf, index: number): Accessor {
  return accessors[index];
}

/** `length`, rounded up to a multiple of `alignment`. */
export function aligned(length: number, alignment = 4): number {
  return alignment * Math.ceil(length / alignment);
}

/** What offsets in buffers, and a GLB's chunks, have to be multiples of. Tables of metadata hold 64-bit numbers. */
export function alignmentOf({ extensionsUsed = [] }: Gltf): number {
  return extensionsUsed.some((name) => /^EXT_(?:structural|feature)_metadata$/.test(name)) ? 8 : 4;
}
