// Rotations as xyzw quaternions.
import type { SignedPermutation } from '../conventions/signed-permutation.js';

/** The sizes of the components of every rotation that takes axes to axes. */
const EXACT_SIZES = [0, 0.5, Math.SQRT1_2, 1];

/** The quaternion of a signed permutation whose determinant is 1. */
export function quaternionOf({ sources, signs }: SignedPermutation): number[] {
  const m = (row: number, column: number): number => (sources[row] === column ? signs[row] : 0);
  // These are q times 4w, 4x, 4y and 4z. The first whose own factor is not zero gives q.
  const multiples = [
    [m(2, 1) - m(1, 2), m(0, 2) - m(2, 0), m(1, 0) - m(0, 1), 1 + m(0, 0) + m(1, 1) + m(2, 2)],
    [1 + m(0, 0) - m(1, 1) - m(2, 2), m(0, 1) + m(1, 0), m(0, 2) + m(2, 0), m(2, 1) - m(1, 2)],
    [m(0, 1) + m(1, 0), 1 - m(0, 0) + m(1, 1) - m(2, 2), m(1, 2) + m(2, 1), m(0, 2) - m(2, 0)],
    [m(0, 2) + m(2, 0), m(1, 2) + m(2, 1), 1 - m(0, 0) - m(1, 1) + m(2, 2), m(1, 0) - m(0, 1)],
  ];
  const multiple = multiples.find((row) => row.some((value) => value !== 0)) as number[];
  return multiple.map((value) => snappedComponent(value / Math.hypot(...multiple)));
}

/** a·b, for unit quaternions: the rotation b, and then a. */
export function multiplied(
  [ax, ay, az, aw]: readonly number[],
  [bx, by, bz, bw]: readonly number[],
): number[] {
  return [
    aw * bx + ax * bw + ay * bz - az * by,
    aw * by - ax * bz + ay * bw + az * bx,
    aw * bz + ax * by - ay * bx + az * bw,
    aw * bw - ax * bx - ay * by - az * bz,
  ].map(snappedComponent);
}

/** The opposite rotation. */
export function conjugate([x, y, z, w]: readonly number[]): number[] {
  return [-x, -y, -z, w];
}

/** The matrix, by rows, that takes a quaternion q to left·q·right. */
export function productMatrix(left: readonly number[], right: readonly number[]): number[][] {
  const components = [0, 1, 2, 3];
  const columns = components.map((column) => {
    const unit = components.map((component) => (component === column ? 1 : 0));
    return multiplied(multiplied(left, unit), right);
  });
  return components.map((row) => columns.map((column) => column[row]));
}

/** Keeps rounding from building up over many conversions, or from leaving the range of −1 to 1. */
function snappedComponent(value: number): number {
  const size = Math.min(Math.abs(value), 1);
  return Math.sign(value) * (EXACT_SIZES.find((exact) => Math.abs(exact - size) < 1e-14) ?? size) + 0;
}
