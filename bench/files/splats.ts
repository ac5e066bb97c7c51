import { readFileSync } from 'node:fs';
import { compress, init } from '@bokuweb/zstd-wasm';
import { Quaternion, Vector3 } from 'three';
import type { Mesh } from './mesh.js';
import { floatRecords } from './writers.js';

await init();

/** A change of axes, written out. */
interface Change {
  readonly point: (vector: readonly number[]) => number[];
  /** Of a quaternion's x, y and z. */
  readonly axis: (vector: readonly number[]) => number[];
}

export const FLIP: Change = { point: ([x, y, z]) => [x, y, -z], axis: ([x, y, z]) => [-x, -y, z] };
export const Z_UP_TO_Y_UP: Change = { point: ([x, y, z]) => [x, z, -y], axis: ([x, y, z]) => [x, z, -y] };

const series = (prefix: string, length: number): string[] =>
  Array.from({ length }, (_, index) => prefix + index);

/** As 3D Gaussian Splatting writes them. */
const NAMES = [
  ...['x', 'y', 'z', 'nx', 'ny', 'nz'],
  ...series('f_dc_', 3),
  ...series('f_rest_', 45),
  'opacity',
  ...series('scale_', 3),
  ...series('rot_', 4),
];
const [NORMAL, BASE_COLOUR, HARMONICS, OPACITY, SCALES, ROTATION] = [
  'nx',
  'f_dc_0',
  'f_rest_0',
  'opacity',
  'scale_0',
  'rot_0',
].map((name) => NAMES.indexOf(name));

/** A splat on each vertex of the mesh, with harmonics of degree 3. */
export function* splatPly(mesh: Mesh): Iterable<Buffer> {
  const properties = NAMES.map((name) => `property float ${name}\n`).join('');
  yield Buffer.from(
    `ply\nformat binary_little_endian 1.0\nelement vertex ${mesh.vertices}\n${properties}end_header\n`,
  );
  const noise = Array.from({ length: 1009 + NAMES.length }, (_, index) => Math.sin(index * index + 1));
  yield* floatRecords(mesh.vertices, 4 * NAMES.length, (splat) => {
    const start = splat % 1009;
    return mesh.position(splat).concat(noise.slice(start + NORMAL, start + NAMES.length));
  });
}

/** Of the 15 harmonics up to degree 3, those that are odd in z. */
const ODD_IN_Z = new Set([1, 4, 6, 9, 11, 13]);

/** SPZ 4 of degree 3. Its values are noise, which packs worse than a capture does. Given the flipped mesh, it is flipped. */
export function* zstdSpz({ vertices, isFlipped }: Mesh): Iterable<Buffer> {
  let state = 1;
  const noise = (bits: number): number => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state >>> (32 - bits);
  };
  const bytesOf = (perSplat: number, byteAt: (at: number) => number): Buffer => {
    const bytes = Buffer.alloc(perSplat * vertices);
    for (let at = 0; at < bytes.length; at++) bytes[at] = byteAt(at);
    return bytes;
  };
  const flip = isFlipped ? -1 : 1;
  const positions = Buffer.alloc(9 * vertices);
  for (let at = 0; at < positions.length; at += 3)
    positions.writeIntLE((at % 9 === 6 ? flip : 1) * (noise(18) - 2 ** 17), at, 3);
  // With w the largest, negating z turns the sign bits of x and y.
  const rotations = Buffer.alloc(4 * vertices);
  for (let at = 0; at < rotations.length; at += 4)
    rotations.writeInt32LE(((3 << 30) | noise(30)) ^ (isFlipped ? (1 << 29) | (1 << 19) : 0), at);
  const attributes = [
    positions,
    bytesOf(1, () => noise(8)),
    bytesOf(3, () => noise(8)),
    bytesOf(3, () => 64 + noise(6)),
    rotations,
    bytesOf(45, (at) => 128 + (ODD_IN_Z.has(Math.floor(at / 3) % 15) ? flip : 1) * 8 * (noise(3) - 4)),
  ];
  const streams = attributes.map((values) => Buffer.from(compress(values, 9)));
  const words = (...values: number[]): Buffer => Buffer.from(new Uint32Array(values).buffer);
  yield Buffer.concat([Buffer.from('NGSP'), words(4, vertices), Buffer.of(3, 12, 0, 6), words(32, 0, 0, 0)]);
  yield* streams.map(({ length }, index) => words(length, 0, attributes[index].length, 0));
  yield* streams;
}

/** Checks every splat. Harmonics are rounded when they mix, so it is their colour from one view that has to agree. */
export function checkSplats({ point, axis }: Change): (input: string, output: string) => boolean {
  const view = [2 / 7, -3 / 7, 6 / 7];
  const [oldBasis, newBasis] = [harmonicsAlong(view), harmonicsAlong(point(view))];
  const scaleOrder = point([0, 1, 2]).map(Math.abs);

  function isConverted(old: Float32Array, splat: Float32Array): boolean {
    const triple = (at: number): number[] => [old[at], old[at + 1], old[at + 2]];
    const holds = (at: number, values: number[]): boolean =>
      values.every((value, index) => splat[at + index] === value);
    const keepsColour = (at: number): boolean =>
      Math.abs(dot(oldBasis, old, at) - dot(newBasis, splat, at)) < 1e-5;
    return (
      holds(0, point(triple(0))) &&
      holds(NORMAL, point(triple(NORMAL))) &&
      holds(BASE_COLOUR, triple(BASE_COLOUR)) &&
      [0, 15, 30].every((channel) => keepsColour(HARMONICS + channel)) &&
      holds(OPACITY, [old[OPACITY], ...scaleOrder.map((source) => old[SCALES + source])]) &&
      holds(ROTATION, [old[ROTATION], ...axis(triple(ROTATION + 1))])
    );
  }

  return (input, output) => {
    const [before, after] = [input, output].map(readBody);
    for (let start = 0; start < before.length; start += NAMES.length) {
      const end = start + NAMES.length;
      if (!isConverted(before.subarray(start, end), after.subarray(start, end))) return false;
    }
    return before.length === after.length;
  };
}

/** A unit xyzw quaternion about no axis of the file, so that it mixes every number. */
export const FREE_ROTATION = [0.2, 0.4, -0.4, 0.8];

/** Checks every splat's position, normal, own axes and colour from one view, after `FREE_ROTATION`. */
export function checkRotatedSplats(input: string, output: string): boolean {
  const turn = new Quaternion().fromArray(FREE_ROTATION);
  const view = new Vector3(2 / 7, -3 / 7, 6 / 7);
  const [oldBasis, newBasis] = [view, view.clone().applyQuaternion(turn)].map((v) =>
    harmonicsAlong(v.toArray()),
  );
  const [before, after] = [input, output].map(readBody);
  const holds = (at: number, values: Iterable<number>): boolean =>
    [...values].every((value, index) => Math.abs(after[at + index] - value) <= 1e-6 * (1 + Math.abs(value)));
  for (let start = 0; start < before.length; start += NAMES.length) {
    const [w, x, y, z] = before.subarray(start + ROTATION, start + ROTATION + 4);
    const axes = new Quaternion(x, y, z, w).premultiply(turn);
    const isRotated =
      [start, start + NORMAL].every((at) =>
        holds(at, new Vector3().fromArray(before, at).applyQuaternion(turn)),
      ) &&
      holds(start + ROTATION, [axes.w, axes.x, axes.y, axes.z]) &&
      holds(start + OPACITY, before.subarray(start + OPACITY, start + ROTATION)) &&
      [0, 15, 30]
        .map((channel) => start + HARMONICS + channel)
        .every((at) => Math.abs(dot(oldBasis, before, at) - dot(newBasis, after, at)) < 1e-5);
    if (!isRotated) return false;
  }
  return before.length === after.length;
}

function readBody(path: string): Float32Array {
  const file = readFileSync(path);
  return new Float32Array(new Uint8Array(file.subarray(file.indexOf('end_header\n') + 11)).buffer);
}

/** The real spherical harmonics of degrees 1 to 3, each times √π, with the signs that splat renderers use. */
function harmonicsAlong([x, y, z]: readonly number[]): number[] {
  const { sqrt } = Math;
  return [
    -sqrt(3 / 4) * y,
    sqrt(3 / 4) * z,
    -sqrt(3 / 4) * x,
    sqrt(15 / 4) * x * y,
    -sqrt(15 / 4) * y * z,
    sqrt(5 / 16) * (3 * z * z - 1),
    -sqrt(15 / 4) * x * z,
    sqrt(15 / 16) * (x * x - y * y),
    -sqrt(35 / 32) * y * (3 * x * x - y * y),
    sqrt(105 / 4) * x * y * z,
    -sqrt(21 / 32) * y * (5 * z * z - 1),
    sqrt(7 / 16) * z * (5 * z * z - 3),
    -sqrt(21 / 32) * x * (5 * z * z - 1),
    sqrt(105 / 16) * z * (x * x - y * y),
    -sqrt(35 / 32) * x * (x * x - 3 * y * y),
  ];
}

function dot(weights: readonly number[], values: Float32Array, start: number): number {
  let sum = 0;
  for (let index = 0; index < weights.length; index++) sum += weights[index] * values[start + index];
  return sum;
}
