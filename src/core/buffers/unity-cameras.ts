// Unity has two kinds of matrix for a camera. Those of the `Camera` negate z, and those of its `Transform` do not.
import { presets } from '../conventions/convention.js';
import { type Conversion, type ConversionChoice, readConversion } from '../conventions/conversion.js';
import type { Order } from '../quantities/orders.js';
import { type MatrixArray, sampledItem } from './matrix-layout.js';

const SAMPLE_SIZE = 8;
/** These two allow for numbers that were printed to two decimals. */
const TOLERANCE = 0.03;
const MIN_SHARE_OF_CUBE = 0.999;

/** Refuses a pose that mirrors and does not scale, as `cameraToWorldMatrix` always does. */
export function checkUnityPoses(matrices: MatrixArray, order: Order, { from }: ConversionChoice): void {
  if (!isUnity(from)) return;
  if (!sampleDeterminants(matrices, order).some((determinant) => Math.abs(determinant + 1) < TOLERANCE))
    return;
  throw new RangeError(
    "data holds a mirrored matrix, as Unity's cameraToWorldMatrix is, which would look backwards: " +
      "pass the transform's localToWorldMatrix. If the mirror is meant, use from: 'RUF'.",
  );
}

/** The conversion for view matrices. Those from Unity that do not mirror are a `Transform`'s, and look along +z. */
export function readViewConversion(
  matrices: MatrixArray,
  order: Order,
  choice: ConversionChoice,
): Conversion {
  const conversion = readConversion(choice);
  const { from, to } = choice;
  // Within Unity, each kind stays what it is.
  if (!isUnity(from) || isUnity(to)) return conversion;
  const determinants = sampleDeterminants(matrices, order);
  if (!determinants.some((determinant) => determinant < 0)) {
    return readConversion({
      ...choice,
      from: typeof from === 'object' ? { ...from, view: undefined } : 'RUF',
    });
  }
  if (determinants.every((determinant) => determinant < 0)) return conversion;
  throw new RangeError(
    "data holds both mirrored views, as Unity's worldToCameraMatrix is, and others, as worldToLocalMatrix is: " +
      'convert each kind in a call of its own.',
  );
}

function isUnity(from: ConversionChoice['from']): boolean {
  if (typeof from === 'string') return from.toLowerCase() === 'unity';
  return from?.view === presets.unity.view && (from?.camera ?? from?.axes) === presets.unity.camera;
}

/** The determinants of the sampled matrices whose axes are at right angles and of one length. */
function sampleDeterminants({ data, offset, stride, count }: MatrixArray, order: Order): number[] {
  // A transposed matrix gives the same answer, so only the steps between the nine numbers count.
  const down = order.indexOf(1);
  const across = order.indexOf(4);
  const samples = Math.min(count, SAMPLE_SIZE);
  const determinants: number[] = [];
  for (let sample = 0; sample < samples; sample++) {
    const x = offset + sampledItem(sample, samples, count) * stride;
    const y = x + across;
    const z = y + across;
    let determinant = 0;
    let squares = 0;
    for (let row = 0; row < 3; row++) {
      const at = row * down;
      const next = ((row + 1) % 3) * down;
      const last = ((row + 2) % 3) * down;
      determinant += data[x + at] * (data[y + next] * data[z + last] - data[y + last] * data[z + next]);
      squares += data[x + at] ** 2 + data[y + at] ** 2 + data[z + at] ** 2;
    }
    // Of all boxes with these squares of their edges, a cube has the most volume.
    const square = squares / 3;
    if (Math.abs(determinant) > MIN_SHARE_OF_CUBE * square * Math.sqrt(square))
      determinants.push(determinant);
  }
  return determinants;
}
