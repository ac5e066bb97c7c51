// Unity has two kinds of matrix for a camera. Those of the `Camera` negate z, and the preset describes the others.
import { presets } from '../conventions/convention.js';
import type { Order } from '../quantities/orders.js';

const TOLERANCE = 1e-4;

/** Refuses a first matrix that mirrors and does not scale, as `cameraToWorldMatrix` and its inverse always do. */
export function checkUnityCamera(
  { data, offset, count }: { data: ArrayLike<number>; offset: number; count: number },
  order: Order,
  from: unknown,
): void {
  const isUnity = from === presets.unity || (typeof from === 'string' && from.toLowerCase() === 'unity');
  if (!isUnity || count === 0) return;
  const [x, y, z] = [0, 4, 8].map((column) =>
    [0, 1, 2].map((row) => data[offset + order.indexOf(column + row)]),
  );
  const cross = [x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0]];
  const isRigid = [x, y, z].every((axis) => Math.abs(Math.hypot(...axis) - 1) < TOLERANCE);
  if (!isRigid || !cross.every((value, row) => Math.abs(value + z[row]) < TOLERANCE)) return;
  throw new RangeError(
    "data holds a mirrored matrix, as Unity's cameraToWorldMatrix and worldToCameraMatrix are, which would look " +
      "backwards: pass the transform's localToWorldMatrix or worldToLocalMatrix. If the mirror is meant, use from: 'RUF'.",
  );
}
