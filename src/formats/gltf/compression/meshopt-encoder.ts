// Encodes the converted bytes of one view, and proves the result by decoding it.
import type { MeshoptDecoder } from 'meshoptimizer/decoder';
import type { MeshoptEncoder } from 'meshoptimizer/encoder';
import { equalBytes } from '../../../io/streams.js';
import type { MeshoptStream } from '../document/schema.js';
import { loadMeshoptDecoder, loadMeshoptEncoder, outOfMemory } from './codecs.js';
import { type ConvertInPlace, FILTER_CONVERSIONS } from './meshopt-filters.js';

export type MeshoptFormat = Pick<MeshoptStream, 'count' | 'byteStride' | 'mode' | 'filter'>;

export interface MeshoptRequest {
  readonly format: MeshoptFormat;
  /** The version of the codec for attributes. */
  readonly version: number;
  /** What a loader has to get. */
  readonly values: Uint8Array;
  /** The stream that the values came from, and what was done to them since. A new view has none. */
  readonly source?: { readonly bytes: Uint8Array; readonly convert: ConvertInPlace };
  /** Whether a triangle may start at another corner, a quaternion change sign, and a filter round the other way. */
  readonly allowsEquivalents: boolean;
  readonly path: string;
}

export interface EncodedView {
  readonly format: MeshoptFormat;
  readonly bytes: Uint8Array;
  /** What the bytes decode to. */
  readonly values: Uint8Array;
}

interface Codecs {
  readonly decoder: typeof MeshoptDecoder;
  readonly encoder: typeof MeshoptEncoder;
}

/** The slowest and smallest. */
const LEVEL = 3;

/** Keeps the mode and the filter where they can hold the values. Returns nothing if no mode can. */
export async function encodeMeshopt(request: MeshoptRequest): Promise<EncodedView | undefined> {
  const { path } = request;
  const codecs = { decoder: await loadMeshoptDecoder(path), encoder: await loadMeshoptEncoder(path) };
  try {
    return encodeWith(codecs, request);
  } catch (cause) {
    // A failed allocation shows as an address outside the codec's memory.
    const isOutside = cause instanceof RangeError || cause instanceof WebAssembly.RuntimeError;
    throw isOutside ? outOfMemory('meshopt', 'encoder', path, cause) : cause;
  }
}

function encodeWith(codecs: Codecs, request: MeshoptRequest): EncodedView | undefined {
  const { format, values, source } = request;
  const { decoder } = codecs;
  let unfiltered = values;
  if (source) {
    const stored = decode(decoder, source.bytes, { ...format, filter: undefined });
    const convertFiltered = FILTER_CONVERSIONS[format.filter ?? 'NONE'];
    if (convertFiltered) {
      unfiltered = new Uint8Array(convertFiltered(stored, format.byteStride, source.convert).buffer);
    }
    if (equalBytes(stored, unfiltered) && equalBytes(decode(decoder, source.bytes, format), values)) {
      return { format, bytes: source.bytes, values };
    }
  }
  const plain = { ...format, mode: format.mode === 'TRIANGLES' ? 'INDICES' : format.mode, filter: undefined };
  return tryEncoding(codecs, request, format, unfiltered) ?? tryEncoding(codecs, request, plain, values);
}

function tryEncoding(
  { decoder, encoder }: Codecs,
  { version, values: expected, allowsEquivalents }: MeshoptRequest,
  format: MeshoptFormat,
  unfiltered: Uint8Array,
): EncodedView | undefined {
  const { count, byteStride, mode } = format;
  const bytes =
    mode === 'ATTRIBUTES'
      ? encoder.encodeVertexBufferLevel(unfiltered, count, byteStride, LEVEL, version)
      : encoder.encodeGltfBuffer(unfiltered, count, byteStride, mode);
  if (bytes.length === 0) return undefined;
  const values = decode(decoder, bytes, format);
  const isFaithful =
    equalBytes(values, expected) || (allowsEquivalents && areEquivalent(format, values, expected));
  return isFaithful ? { format, bytes, values } : undefined;
}

function decode(decoder: typeof MeshoptDecoder, bytes: Uint8Array, format: MeshoptFormat): Uint8Array {
  const { count, byteStride, mode, filter } = format;
  const values = new Uint8Array(count * byteStride);
  decoder.decodeGltfBuffer(values, count, byteStride, bytes, mode, filter);
  return values;
}

function areEquivalent({ mode, filter, byteStride }: MeshoptFormat, a: Uint8Array, b: Uint8Array): boolean {
  // That codec keeps the triangles, their order and their winding, and only chooses their first corners.
  if (mode === 'TRIANGLES') return true;
  const [first, second] = [a.slice().buffer, b.slice().buffer];
  if (filter === 'EXPONENTIAL') {
    // That filter has no −0, so the numbers are compared and not their bytes.
    const expected = new Float32Array(second);
    return new Float32Array(first).every((value, at) => value === expected[at]);
  }
  if (filter !== 'OCTAHEDRAL' && filter !== 'QUATERNION') return false;
  const Integers = byteStride === 4 ? Int8Array : Int16Array;
  return areSameUnitVectors(new Integers(first), new Integers(second), filter === 'QUATERNION');
}

/** A filter sums squares in floats, so in another order it may round a component the other way. */
function areSameUnitVectors(
  a: Int8Array | Int16Array,
  b: Int8Array | Int16Array,
  maySwapSign: boolean,
): boolean {
  const matches = (start: number, sign: number): boolean => {
    for (let at = start; at < start + 4; at++) if (Math.abs(a[at] - sign * b[at]) > 1) return false;
    return true;
  };
  for (let start = 0; start < a.length; start += 4) {
    if (!matches(start, 1) && !(maySwapSign && matches(start, -1))) return false;
  }
  return true;
}
