// Notices matrices that are stored the other way round than the options say, where that would spoil the result.
import type { Conversion } from '../conventions/conversion.js';
import { type MatrixFormat, type Order, readMatrixOrder } from '../quantities/orders.js';
import * as quantities from '../quantities/table.js';

/** Keeps the check's cost the same for any number of matrices. */
const SAMPLE_SIZE = 64;
/** Allows for a last row that was computed in floats. */
const TOLERANCE = 1e-4;
/** Allows for axes that were printed to three decimals. */
const MAX_COSINE = 3e-3;

/** The number that is stored at `place` in the matrix `item`. */
type NumberAt = (item: number, place: number) => number;

export interface MatrixArray {
  readonly data: ArrayLike<number>;
  readonly offset: number;
  readonly stride: number;
  readonly count: number;
}

export function checkLayout(
  { data, offset, stride, count }: MatrixArray,
  quantity: quantities.Quantity,
  format: MatrixFormat,
  conversion: Conversion,
): void {
  if (!dependsOnLayout(quantity, format, conversion)) return;
  const other = findOtherLayout(format, count, (item, place) => data[offset + item * stride + place]);
  if (other)
    throw new RangeError(`data holds matrices that are plainly stored ${other}: set layout: '${other}'.`);
}

/** C·M·C⁻¹ gives the right numbers for a square matrix in either layout. Little else does. */
function dependsOnLayout(
  quantity: quantities.Quantity,
  { shape = '4x4' }: MatrixFormat,
  { world, camera, view = camera, scale, placement }: Conversion,
): boolean {
  if (shape !== '4x4') return shape === '3x4-affine';
  if (placement) return true;
  if (quantity === quantities.transform || scale !== 1) return scale !== 1;
  const own = quantity === quantities.viewMatrix ? view : camera;
  return `${world.sources} ${world.signs}` !== `${own.sources} ${own.signs}`;
}

/** Returns the other layout if every sampled matrix is a transform in it, and at least one is not in `format`. */
export function findOtherLayout(
  format: MatrixFormat,
  count: number,
  numberAt: NumberAt,
): MatrixFormat['layout'] {
  const layout = format.layout === 'row-major' ? 'column-major' : 'row-major';
  const stated = readMatrixOrder(format);
  const other = readMatrixOrder({ shape: format.shape, layout });
  const isTransform = stated.length === 16 ? isAffine : hasOrthogonalAxes;
  const samples = Math.min(count, SAMPLE_SIZE);
  let isMisread = false;
  for (let sample = 0; sample < samples; sample++) {
    const item = sampledItem(sample, samples, count);
    const stored = stated.map((_, place) => numberAt(item, place));
    // An unused slot says nothing, and nor does the pose of a frame where tracking was lost.
    if (stored.every((value) => value === 0) || !stored.every(Number.isFinite)) continue;
    if (!isTransform(columnMajor(stored, other))) return undefined;
    isMisread ||= !isTransform(columnMajor(stored, stated));
  }
  return isMisread ? layout : undefined;
}

/** Samples are evenly spread from the first item to the last. */
export function sampledItem(sample: number, samples: number, count: number): number {
  return Math.round((sample * (count - 1)) / Math.max(samples - 1, 1));
}

function columnMajor(stored: readonly number[], order: Order): number[] {
  const matrix = new Array<number>(16).fill(0);
  for (const [place, index] of order.entries()) matrix[index] = stored[place];
  return matrix;
}

function isAffine(m: readonly number[]): boolean {
  return Math.hypot(m[3], m[7], m[11], m[15] - 1) < TOLERANCE;
}

/** A 3×4 has no last row, but its three axes are at right angles unless it shears. */
function hasOrthogonalAxes(m: readonly number[]): boolean {
  const dot = (a: number, b: number): number => m[a] * m[b] + m[a + 1] * m[b + 1] + m[a + 2] * m[b + 2];
  const areOrthogonal = (a: number, b: number): boolean =>
    Math.abs(dot(a, b)) < MAX_COSINE * Math.sqrt(dot(a, a) * dot(b, b));
  return areOrthogonal(0, 4) && areOrthogonal(0, 8) && areOrthogonal(4, 8);
}
