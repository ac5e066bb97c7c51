import type { Job } from '../backends/job.js';
import { readBackend } from '../backends/run.js';
import { wrongValue } from '../checks/messages.js';
import { checkKeys, checkObject, readChoice } from '../checks/values.js';
import type { Axes } from '../conventions/axes.js';
import { readConvention, viewAxesOf } from '../conventions/convention.js';
import { readConversion } from '../conventions/conversion.js';
import { cachedPlan, makePlan, type Plan } from '../plans/plan.js';
import { DEPTH_RANGES, type DepthRange, withDepthRange } from '../quantities/depth-ranges.js';
import { type MatrixFormat, type Order, readMatrixOrder } from '../quantities/orders.js';
import { reordered } from '../quantities/rule.js';
import * as quantities from '../quantities/table.js';
import type { FloatArray } from './array-types.js';
import type { BufferFunction } from './destination.js';
import { readFloatItems } from './floats.js';
import { type ItemRange, type Items, jobFor } from './items.js';
import { refusePlacing } from './local-data.js';
import { CONVERSION_KEYS, type ConvertOptions, type WithoutPlacing } from './options.js';
import { perform } from './work.js';

export interface ProjectionOptions
  extends WithoutPlacing<ConvertOptions>,
    ItemRange,
    Pick<MatrixFormat, 'layout'> {
  /** Changes the clip range too. By default it stays. */
  depth?: { from: DepthRange; to: DepthRange };
}

/**
 * Converts 4×4 projection matrices in place, and returns `data`. A point in the camera's new axes and units
 * lands where it did on the screen. The matrices are each engine's own: Unity's look along −z, and Unreal's along +z.
 *
 * @example
 * convertProjections(matrices, {
 *   from: 'direct3d',
 *   to: 'opengl',
 *   depth: { from: 'zero-to-one', to: 'minus-one-to-one' },
 * });
 */
export const convertProjections: BufferFunction<FloatArray, ProjectionOptions> = (
  data,
  options: ProjectionOptions = {},
  extra?: unknown,
) => {
  const items = readFloatItems('data', data, quantities.perspective.length, options, CONVERSION_KEYS, extra);
  refusePlacing(
    options,
    'projections, which stay the same',
    'leave it out here, and give it to convertCameras',
  );
  readChoice('shape', (options as MatrixFormat).shape, ['4x4'], '4x4');
  const order = readMatrixOrder(options);
  const newRange = readNewRange(options.depth);
  const conversion = readConversion(options);
  const sourceAxes =
    options.from === undefined ? undefined : viewAxesOf(readConvention('from', options.from));
  checkScale(conversion.scale);
  checkMatrices(items, order, sourceAxes);
  const { type, byteStride } = items;
  const [perspective, orthographic] = [quantities.perspective, quantities.orthographic].map((quantity) =>
    cachedPlan([conversion.key, quantity.name, newRange, order, type, byteStride].join('/'), () => {
      const rule = quantity.rule(conversion);
      const withDepth = newRange ? withDepthRange(rule, newRange) : rule;
      return makePlan(byteStride, [{ rule: reordered(withDepth, order), type, at: 0 }]);
    }),
  );
  // The two differ only in where a scale goes.
  const jobs =
    conversion.scale === 1 ? [jobFor(items, perspective)] : jobsByKind(items, perspective, orthographic);
  return perform({ jobs, backend: readBackend(options.backend), finish: items.finish }) as never;
};

/**
 * The last row of a perspective matrix gives w, the distance ahead, so it shows which way the camera looks.
 * That of an orthographic one is 0, 0, 0, 1.
 */
function checkMatrices({ data, offset, stride, count }: Items, order: Order, axes: Axes | undefined): void {
  const lastRow = [3, 7, 11].map((index) => order.indexOf(index));
  const lastColumn = [12, 13, 14].map((index) => order.indexOf(index));
  const depthOffset = lastColumn[2];
  const isZero = (at: number, [x, y, z]: number[]): boolean =>
    !data[at + x] && !data[at + y] && !data[at + z];
  const ahead = axes && [...axes].map((letter) => Number(letter === 'F') - Number(letter === 'B'));
  for (let item = 0, at = offset; item < count; item++, at += stride) {
    const isPerspective = data[at + 15] === 0;
    const isTransposed = isPerspective
      ? Math.abs(data[at + depthOffset]) === 1 && Math.abs(data[at + lastRow[2]]) !== 1
      : !isZero(at, lastRow) && isZero(at, lastColumn);
    if (isTransposed) {
      throw new RangeError(
        `data has ${isPerspective ? 'a perspective' : 'an orthographic'} matrix at item ${item} that is stored the ` +
          `other way round: use layout: '${depthOffset === 14 ? 'row-major' : 'column-major'}'.`,
      );
    }
    if (!isPerspective) continue;
    const looks = [data[at + lastRow[0]], data[at + lastRow[1]], data[at + lastRow[2]]];
    const axis = mainAxisOf(looks);
    if (ahead && Math.abs(looks[axis]) > 0 && Math.sign(looks[axis]) !== ahead[axis]) {
      throw new RangeError(
        `data has a perspective matrix at item ${item} that looks along ${directionName(looks)}, but those of from ` +
          `look along ${directionName(ahead)}: name the matrix's own convention as from, such as 'opengl' for -z ` +
          "or 'direct3d' for +z.",
      );
    }
  }
}

function mainAxisOf([x, y, z]: readonly number[]): number {
  if (Math.abs(z) >= Math.max(Math.abs(x), Math.abs(y))) return 2;
  return Math.abs(y) >= Math.abs(x) ? 1 : 0;
}

function directionName(vector: readonly number[]): string {
  const axis = mainAxisOf(vector);
  return (vector[axis] < 0 ? '-' : '+') + 'xyz'[axis];
}

/** A factor is the scale or its inverse, which a change of depth may double. An infinite one would make 0 NaN. */
function checkScale(scale: number): void {
  if (2 * Math.max(scale, 1 / scale) === Infinity) {
    throw wrongValue('scale', scale, 'use one nearer to 1, as a projection would overflow');
  }
}

/** The range to change to, or nothing where it stays. */
function readNewRange(depth: ProjectionOptions['depth']): DepthRange | undefined {
  if (depth === undefined) return undefined;
  checkObject('depth', depth, "{ from: 'zero-to-one', to: 'minus-one-to-one' }");
  checkKeys('depth', depth, ['from', 'to']);
  const from = readChoice('depth.from', depth.from, DEPTH_RANGES);
  const to = readChoice('depth.to', depth.to, DEPTH_RANGES);
  return from === to ? undefined : to;
}

/** One job for each run of projections of one kind. In either layout, a perspective one ends in 0. */
function jobsByKind(items: Items, perspective: Plan, orthographic: Plan): Job[] {
  const { data, offset, stride, count } = items;
  const planAt = (item: number): Plan =>
    data[offset + item * stride + 15] === 0 ? perspective : orthographic;
  const jobs: Job[] = [];
  for (let start = 0, end = 1; end <= count; end++) {
    if (end < count && planAt(end) === planAt(start)) continue;
    jobs.push(jobFor(items, planAt(start), start, end));
    start = end;
  }
  return jobs;
}
