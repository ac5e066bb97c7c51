import type { EncoderModule, Mesh } from 'draco3dgltf';
import type { ComponentArray, Element } from '../accessors/layout.js';
import { outOfMemory } from './codecs.js';
import type { Grid, Quantization } from './draco-decoder.js';

export interface DracoAttribute extends Quantization {
  readonly element: Element;
  readonly numbers: ComponentArray;
  readonly normalized: boolean;
}

export interface DracoRequest {
  /** Each gets its place in this list as its id. */
  readonly attributes: readonly DracoAttribute[];
  readonly indices: ComponentArray;
  /** Whether vertices and triangles have to keep their numbers, which takes more room. */
  readonly keepsOrder: boolean;
  /** The length of the stream that the mesh came from. */
  readonly formerLength: number;
  readonly path: string;
}

/** The builder's method for each type of number. */
const ADDERS = {
  int8: 'AddInt8Attribute',
  uint8: 'AddUInt8Attribute',
  int16: 'AddInt16Attribute',
  uint16: 'AddUInt16Attribute',
  int32: 'AddInt32Attribute',
  uint32: 'AddUInt32Attribute',
  float32: 'AddFloatAttribute',
} as const;

/**
 * A stream does not say at which speed it was made, and the slowest is not always the smallest. So the usual ones
 * are tried in turn, until a result is about as small as the former stream.
 */
const SPEEDS = [5, 3, 0];
const GOOD_ENOUGH = 1.03;

/** Any whole number would do that a float holds exactly, and whose bytes are unlikely to be in a stream by chance. */
const STAND_IN_RANGE = 0xd7_ac_01;

/**
 * Returns nothing if the encoder refuses the mesh.
 *
 * The encoder rounds a grid that it is given to six decimal places, which would ruin a small model. So it gets each
 * attribute on a stand-in grid of whole numbers, and the real grid is written over that one afterwards.
 */
export function encodeDraco(draco: EncoderModule, request: DracoRequest): Uint8Array | undefined {
  const attributes = request.attributes.map(onStandInGrid);
  // Edgebreaker refuses some meshes, such as one whose triangles all have no area.
  const bytes =
    encodeSmallest(draco, { ...request, attributes }) ??
    encodeSmallest(draco, { ...request, attributes, keepsOrder: true });
  if (!bytes) return undefined;
  for (const [id, { grid }] of request.attributes.entries()) {
    if (grid && !replaceGrid(bytes, attributes[id].grid as Grid, grid)) return undefined;
  }
  return bytes;
}

function onStandInGrid(attribute: DracoAttribute, id: number): DracoAttribute {
  const { grid, numbers } = attribute;
  if (!grid) return attribute;
  const { origin } = grid;
  const range = STAND_IN_RANGE + id;
  const moved = new Float32Array(numbers.length);
  for (let at = 0; at < numbers.length; at++) {
    const fraction = (numbers[at] - origin[at % origin.length]) / grid.range;
    // Rounding may leave a value just outside.
    moved[at] = range * Math.min(Math.max(fraction, 0), 1);
  }
  return { ...attribute, numbers: moved, grid: { origin: origin.map(() => 0), range } };
}

/** A stream holds a grid as plain floats. Returns false unless `old` is in exactly one place. */
function replaceGrid(stream: Uint8Array, old: Grid, replacement: Grid): boolean {
  const bytesOf = ({ origin, range }: Grid): Uint8Array =>
    new Uint8Array(Float32Array.of(...origin, range).buffer);
  const wanted = bytesOf(old);
  const places: number[] = [];
  for (let start = stream.indexOf(wanted[0]); start >= 0; start = stream.indexOf(wanted[0], start + 1)) {
    if (wanted.every((byte, at) => stream[start + at] === byte)) places.push(start);
  }
  if (places.length === 1) stream.set(bytesOf(replacement), places[0]);
  return places.length === 1;
}

function encodeSmallest(draco: EncoderModule, request: DracoRequest): Uint8Array | undefined {
  let smallest: Uint8Array | undefined;
  try {
    for (const speed of SPEEDS) {
      const bytes = encodeAt(draco, request, speed);
      if (!bytes) break;
      if (!smallest || bytes.length < smallest.length) smallest = bytes;
      if (smallest.length <= GOOD_ENOUGH * request.formerLength) break;
    }
  } catch (cause) {
    // The encoder refuses a mesh by giving no bytes, and throws only when an allocation fails.
    throw outOfMemory('Draco', 'encoder', request.path, cause);
  }
  return smallest;
}

function encodeAt(draco: EncoderModule, request: DracoRequest, speed: number): Uint8Array | undefined {
  const { attributes, keepsOrder } = request;
  const mesh = buildMesh(draco, request);
  const encoder = new draco.ExpertEncoder(mesh);
  for (const [id, { bits, grid }] of attributes.entries()) {
    if (bits === undefined) continue;
    if (!grid) encoder.SetAttributeQuantization(id, bits);
    else {
      const origin = grid.origin as [number, number, number];
      encoder.SetAttributeExplicitQuantization(id, bits, origin.length, origin, grid.range);
    }
  }
  encoder.SetSpeedOptions(speed, speed);
  encoder.SetEncodingMethod(keepsOrder ? draco.MESH_SEQUENTIAL_ENCODING : draco.MESH_EDGEBREAKER_ENCODING);
  const output = new draco.DracoInt8Array();
  // Merging equal values shows Edgebreaker which triangles meet at a seam, but it renumbers the vertices.
  const bytes = new Uint8Array(encoder.EncodeToDracoBuffer(!keepsOrder, output));
  for (let at = 0; at < bytes.length; at++) bytes[at] = output.GetValue(at);
  for (const object of [output, encoder, mesh]) draco.destroy(object);
  return bytes.length > 0 ? bytes : undefined;
}

function buildMesh(draco: EncoderModule, { attributes, indices }: DracoRequest): Mesh {
  const builder = new draco.MeshBuilder();
  const mesh = new draco.Mesh();
  builder.AddFacesToMesh(mesh, indices.length / 3, indices as Uint32Array);
  for (const { kind, element, numbers, normalized } of attributes) {
    const width = element.offsets.length;
    const add = ADDERS[element.scalar as keyof typeof ADDERS];
    const id = builder[add](mesh, kind, numbers.length / width, width, numbers);
    if (normalized) builder.SetNormalizedFlagForAttribute(mesh, id, true);
  }
  draco.destroy(builder);
  return mesh;
}
