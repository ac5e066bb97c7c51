import type { Axes } from '../core/conventions/axes.js';
import { viewOf } from '../io/streams.js';

export type Vector = [x: number, y: number, z: number];

/** What a file, or its format, states about its coordinates. */
export interface Declared {
  /** Such as `'+y'`, or `'z'` where the file gives no sign. */
  up?: string;
  axes?: Axes;
  /** Such as `'m'` or `'mm'`. */
  unit?: string;
}

/** A camera in world coordinates. */
export interface Camera {
  readonly position: readonly number[];
  /** Where the top of its picture points. */
  readonly up: readonly number[];
}

/** Unit vectors whose mean is shorter than this have no common direction. */
const SHORTEST_MEAN = 0.05;

/** A box that grows to hold points. */
export class Bounds {
  readonly min: Vector = [Infinity, Infinity, Infinity];
  readonly max: Vector = [-Infinity, -Infinity, -Infinity];

  get isEmpty(): boolean {
    return this.min[0] > this.max[0];
  }

  /** A point that is not finite is left out. */
  add(x: number, y: number, z: number): void {
    if (!(Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z))) return;
    const { min, max } = this;
    if (x < min[0]) min[0] = x;
    if (x > max[0]) max[0] = x;
    if (y < min[1]) min[1] = y;
    if (y > max[1]) max[1] = y;
    if (z < min[2]) min[2] = z;
    if (z > max[2]) max[2] = z;
  }

  /** Adds `count` points of three little-endian float32, `stride` bytes apart, the first at byte `start`. */
  addFloats(bytes: Uint8Array, start: number, count: number, stride: number): void {
    const view = viewOf(bytes);
    for (let at = start; at < start + count * stride; at += stride) {
      this.add(view.getFloat32(at, true), view.getFloat32(at + 4, true), view.getFloat32(at + 8, true));
    }
  }
}

/** Where a converter notes what it reads, when a file is only inspected. */
export class Survey {
  /** The world bounds of the vertices, points and splats. */
  readonly bounds = new Bounds();
  readonly cameras: Camera[] = [];
  readonly declared: Declared = {};
}

/** The cameras' mean up as a unit vector, or undefined if there are none or they cancel out. */
export function meanUp(cameras: readonly Camera[]): Vector | undefined {
  const mean = meanOf(cameras.map(({ up }) => up.map((value) => value / Math.hypot(...up))));
  const length = mean ? Math.hypot(...mean) : 0;
  return length < SHORTEST_MEAN ? undefined : (mean?.map((value) => value / length + 0) as Vector);
}

/** The mean of the finite vectors. */
export function meanOf(vectors: readonly (readonly number[])[]): Vector | undefined {
  const finite = vectors.filter((vector) => vector.every(Number.isFinite));
  if (finite.length === 0) return undefined;
  return [0, 1, 2].map(
    (axis) => finite.reduce((sum, vector) => sum + vector[axis], 0) / finite.length,
  ) as Vector;
}
