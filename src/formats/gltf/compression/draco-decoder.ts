import type { Attribute, DataType, Decoder, DecoderModule, Mesh } from 'draco3dgltf';
import type { ComponentArray, Element } from '../accessors/layout.js';
import { malformed, unsupported } from '../document/errors.js';
import { outOfMemory } from './codecs.js';

/** The decoder's name for each type of number. */
const DATA_TYPES: Record<string, string> = {
  int8: 'DT_INT8',
  uint8: 'DT_UINT8',
  int16: 'DT_INT16',
  uint16: 'DT_UINT16',
  int32: 'DT_INT32',
  uint32: 'DT_UINT32',
  float32: 'DT_FLOAT32',
};

/** A stream starts with this word, two bytes of version, the kind of geometry and the method. */
const MAGIC = 'DRACO';
const GEOMETRY_BYTE = 7;
const POINT_CLOUD = 0;
const METHOD_BYTE = 8;
const SEQUENTIAL = 0;

/** A decoded mesh, which lives in the decoder's memory until it is disposed of. */
export interface DracoMesh {
  readonly vertexCount: number;
  readonly cornerCount: number;
  readIndices(target: ComponentArray): void;
  /** Returns false if there is no such attribute, or it has another number of components. */
  readAttribute(id: number, element: Element, target: ComponentArray): boolean;
  dispose(): void;
}

/** The cube that floats are rounded in. Its side is divided into 2^bits − 1 steps. */
export interface Grid {
  readonly origin: readonly number[];
  readonly range: number;
}

/** How an attribute is stored. Exact values have no `bits`, and normals have no `grid`. */
export interface Quantization {
  /** Draco's own number for a position, a normal and so on. */
  readonly kind: number;
  readonly bits?: number;
  readonly grid?: Grid;
}

/** The parts of the decoder that its published types leave out. */
interface Transform {
  InitFromAttribute(attribute: Attribute): boolean;
  quantization_bits(): number;
}
interface TransformClasses {
  AttributeOctahedronTransform: new () => Transform;
  AttributeQuantizationTransform: new () => Transform & { min_value(axis: number): number; range(): number };
}
type SkippingDecoder = Decoder & { SkipAttributeTransform(kind: number): void };
type KindedAttribute = Attribute & { attribute_type(): number };

export function decodeDraco(draco: DecoderModule, bytes: Uint8Array, path: string): DracoMesh {
  const decoder = new draco.Decoder();
  const mesh = decodeMesh(draco, decoder, bytes, path);
  const copyOut = (target: ComponentArray, fill: (address: number) => unknown): boolean => {
    const address = draco._malloc(target.byteLength);
    if (address === 0) throw outOfMemory('Draco', 'decoder', path);
    const isFilled = Boolean(fill(address));
    new Uint8Array(target.buffer).set(draco.HEAPU8.subarray(address, address + target.byteLength));
    draco._free(address);
    return isFilled;
  };
  return {
    vertexCount: mesh.num_points(),
    cornerCount: 3 * mesh.num_faces(),
    readIndices(target) {
      const read = target.BYTES_PER_ELEMENT === 2 ? 'GetTrianglesUInt16Array' : 'GetTrianglesUInt32Array';
      copyOut(target, (address) => decoder[read](mesh, target.byteLength, address));
    },
    readAttribute(id, { scalar, offsets }, target) {
      const attribute = decoder.GetAttributeByUniqueId(mesh, id);
      if ((attribute as { ptr?: number }).ptr === 0 || attribute.num_components() !== offsets.length)
        return false;
      const type = (draco as unknown as Record<string, DataType>)[DATA_TYPES[scalar]];
      return copyOut(target, (address) =>
        decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, type, target.byteLength, address),
      );
    },
    dispose() {
      for (const object of [mesh, decoder]) draco.destroy(object);
    },
  };
}

/** How the attributes with these ids are stored. It decodes anew, as the decoder forgets a grid that it has used. */
export function readQuantizations(
  draco: DecoderModule,
  bytes: Uint8Array,
  ids: readonly number[],
  path: string,
): Quantization[] {
  const decoder = new draco.Decoder() as SkippingDecoder;
  for (const kind of [draco.POSITION, draco.NORMAL, draco.COLOR, draco.TEX_COORD, draco.GENERIC]) {
    decoder.SkipAttributeTransform(kind);
  }
  const mesh = decodeMesh(draco, decoder, bytes, path);
  const classes = draco as DecoderModule & TransformClasses;
  const quantizations = ids.map((id): Quantization => {
    const attribute = decoder.GetAttributeByUniqueId(mesh, id) as KindedAttribute;
    const kind = attribute.attribute_type();
    const cube = new classes.AttributeQuantizationTransform();
    const octahedron = new classes.AttributeOctahedronTransform();
    try {
      if (octahedron.InitFromAttribute(attribute)) return { kind, bits: octahedron.quantization_bits() };
      if (!cube.InitFromAttribute(attribute)) return { kind };
      const origin = Array.from({ length: attribute.num_components() }, (_, axis) => cube.min_value(axis));
      return { kind, bits: cube.quantization_bits(), grid: { origin, range: cube.range() } };
    } finally {
      for (const object of [cube, octahedron]) draco.destroy(object);
    }
  });
  for (const object of [mesh, decoder]) draco.destroy(object);
  return quantizations;
}

/** Whether a stream was made by the method that keeps the order of vertices and triangles. */
export function isSequential(bytes: Uint8Array): boolean {
  return bytes[METHOD_BYTE] === SEQUENTIAL;
}

function decodeMesh(draco: DecoderModule, decoder: Decoder, bytes: Uint8Array, path: string): Mesh {
  if (
    String.fromCharCode(...bytes.subarray(0, MAGIC.length)) === MAGIC &&
    bytes[GEOMETRY_BYTE] === POINT_CLOUD
  ) {
    throw unsupported(
      `${path} holds a Draco point cloud, and only Draco meshes can be decoded: export the points without Draco.`,
    );
  }
  const mesh = new draco.Mesh();
  const buffer = new draco.DecoderBuffer();
  try {
    buffer.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length);
    const status = decoder.DecodeBufferToMesh(buffer, mesh);
    if (!status.ok()) throw new Error(status.error_msg());
  } catch (cause) {
    // The decoder reports damage in its status, and aborts only when an allocation fails.
    if (/Aborted/.test(String(cause))) {
      throw unsupported(
        `The Draco decoder ran out of memory on ${path}: free some, or split the mesh. If the mesh is small, ` +
          'its data is damaged.',
        cause,
      );
    }
    throw malformed(`${path} holds data that is damaged: download or export the model again.`, cause);
  }
  draco.destroy(buffer);
  return mesh;
}
