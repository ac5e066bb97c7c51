import type { Axes } from '../core/conventions/axes.js';

export type Vector = [x: number, y: number, z: number];

/** What a file, or its format, states about its coordinates. */
export interface Declared {
  /** Such as `'+y'`, or `'z'` where the file gives no sign. */
  up?: string;
  axes?: Axes;
  /** Such as `'m'` or `'mm'`. */
  unit?: string;
}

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
}

/** Where a converter notes what it reads, when a file is only inspected. */
export class Survey {
  /** Of the vertices, points and splats, in the world. */
  readonly bounds = new Bounds();
  /** Each camera's position, and the direction of the top of its picture, in the world. */
  readonly cameras: { readonly position: readonly number[]; readonly up: readonly number[] }[] = [];
  readonly declared: Declared = {};
}
