import {
  type Backend,
  type ConvertOptions,
  convertInterleaved,
  convertMatrices,
  convertNormals,
  convertPoints,
  reverseWinding,
} from 'handedness';
import * as loops from './plain-loops.js';

export type Data = Float32Array | Int16Array | Uint32Array;

/** One job, done by this library and by the loop that a user would write for it. */
export interface Workload {
  readonly title: string;
  readonly Type: Float32ArrayConstructor | Int16ArrayConstructor | Uint32ArrayConstructor;
  /** Array elements in one item. */
  readonly length: number;
  /** The conventions, unless they are the default. */
  readonly pair?: ConvertOptions;
  convert(data: Data, backend: Backend): unknown;
  loop(data: Data): void;
}

const attributes = [
  { kind: 'point', byteOffset: 0 },
  { kind: 'normal', byteOffset: 12 },
  { kind: 'tangent', byteOffset: 24 },
] as const;

export const WORKLOADS: Record<string, Workload> = {
  'negate-z': {
    title: 'Negate z',
    Type: Float32Array,
    length: 3,
    convert: (data: Float32Array, backend) => convertPoints(data, { backend }),
    loop: loops.negateZ,
  },
  'z-up-to-y-up': {
    title: 'Z-up to Y-up',
    pair: { from: 'z-up', to: 'y-up' },
    Type: Float32Array,
    length: 3,
    convert: (data: Float32Array, backend) => convertPoints(data, { from: 'z-up', to: 'y-up', backend }),
    loop: loops.zUpToYUp,
  },
  scaled: {
    title: 'Z-up to Y-up with a scale',
    Type: Float32Array,
    length: 3,
    convert: (data: Float32Array, backend) =>
      convertPoints(data, { from: 'z-up', to: 'y-up', scale: loops.SCALE, backend }),
    loop: loops.zUpToYUpScaled,
  },
  matrices: {
    title: '4×4 matrices',
    Type: Float32Array,
    length: 16,
    convert: (data: Float32Array, backend) => convertMatrices(data, { backend }),
    loop: loops.mirrorMatrices,
  },
  'matrices-swap': {
    title: '4×4 matrices, Z-up to Y-up',
    Type: Float32Array,
    length: 16,
    convert: (data: Float32Array, backend) => convertMatrices(data, { from: 'z-up', to: 'y-up', backend }),
    loop: loops.zUpToYUpMatrices,
  },
  interleaved: {
    title: '48-byte vertices',
    Type: Float32Array,
    length: 12,
    convert: (data, backend) => convertInterleaved(data, { byteStride: 48, attributes, backend }),
    loop: loops.mirrorVertices,
  },
  'interleaved-swap': {
    title: '48-byte vertices, Z-up to Y-up',
    Type: Float32Array,
    length: 12,
    convert: (data, backend) =>
      convertInterleaved(data, { byteStride: 48, attributes, from: 'z-up', to: 'y-up', backend }),
    loop: loops.zUpToYUpVertices,
  },
  winding: {
    title: 'Winding, uint32',
    Type: Uint32Array,
    length: 3,
    convert: (data: Uint32Array, backend) => reverseWinding(data, { backend }),
    loop: loops.reverseTriangles,
  },
  int16: {
    title: 'Normalized int16 normals, stride 4',
    Type: Int16Array,
    length: 4,
    convert: (data: Int16Array, backend) => convertNormals(data, { stride: 4, normalized: true, backend }),
    loop: loops.negateQuantizedZ,
  },
};

/** Varied values with no short period, the extremes of int16 among them. */
export function fill<Filled extends Data | Float64Array>(data: Filled): Filled {
  const scale = data instanceof Float32Array || data instanceof Float64Array ? 2 ** -20 : 1;
  for (let index = 0; index < data.length; index++) data[index] = (Math.imul(index, 0x9e3779b1) >> 8) * scale;
  return data;
}

/** Checks an array that was filled and then converted once. The plain loop is the reference. */
export function checkResult({ Type, loop }: Workload, data: Data): void {
  const expected = fill(new Type(data.length));
  loop(expected);
  checkEqual(data, expected);
}

export function checkEqual(data: ArrayLike<number>, expected: ArrayLike<number>): void {
  for (let index = 0; index < expected.length; index++) {
    if (data[index] !== expected[index])
      throw new Error(`Element ${index} is ${data[index]}, not ${expected[index]}.`);
  }
}
