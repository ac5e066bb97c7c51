import { readBackend } from '../backends/run.js';
import { type Conversion, movesOrigin, readConversion } from '../conventions/conversion.js';
import { ItemPlans } from '../plans/item-plans.js';
import { type Order, type PoseFormat, readPoseOrder } from '../quantities/orders.js';
import * as quantities from '../quantities/table.js';
import { viewPoseConverter } from '../quantities/view-poses.js';
import type { FloatArray } from './array-types.js';
import { type AnyDestination, type BufferFunction, unpackDestination } from './destination.js';
import { readFloatItems } from './floats.js';
import { type ItemRange, type Items, jobFor } from './items.js';
import { type CameraKind, CONVERSION_KEYS, type ConvertOptions, readIsView } from './options.js';
import { zeroQuaternionError } from './rotations.js';
import { perform, type Work } from './work.js';

export interface PoseOptions extends ConvertOptions, ItemRange, PoseFormat, CameraKind {}

/**
 * Converts the poses of cameras or lights in place, and returns `data`. A pose is seven floats: a translation and a
 * quaternion. Its own axes become the target's `camera`, so for an object with a mesh, such as a robot, use
 * `convertPoints` and `convertQuaternions`. A view here is the inverse of a pose, not an engine's view matrix.
 *
 * @example
 * convertPoses(new Float32Array([0, 0, -10, 0, 0, 0, 1]), { from: 'unity', to: 'threejs' });
 * convertPoses(images, { from: 'colmap', to: 'opengl', kind: 'view', first: 'quaternion', components: 'wxyz' });
 */
export const convertPoses: BufferFunction<FloatArray, PoseOptions> = (data, options, extra?: unknown) =>
  perform(preparePoses(data, options, extra)) as never;

export function preparePoses(
  data: unknown,
  options: PoseOptions & { into?: AnyDestination } = {},
  extra?: unknown,
): Work<unknown> {
  const length = quantities.cameraPose.length;
  const items = readFloatItems('data', data, length, options, CONVERSION_KEYS, extra);
  const quantity = readIsView(options) ? quantities.viewPose : quantities.cameraPose;
  const order = readPoseOrder(options);
  const conversion = readConversion(options);
  const backend = readBackend(options.backend);
  checkQuaternions(items, options.first === 'quaternion' ? 0 : quantities.position.length);
  if (quantity === quantities.viewPose && movesOrigin(conversion)) {
    return { jobs: [], backend, finish: () => convertShiftedViews(items, order, conversion, options.into) };
  }
  const { type, byteStride: stride } = items;
  const layout = { name: 'data', quantity, order, type, length, stride, normalized: false };
  return { jobs: [jobFor(items, ItemPlans.of(conversion).for(layout))], backend, finish: items.finish };
}

/** No plan can do this, as each translation depends on its quaternion. `into` has been checked. */
function convertShiftedViews(
  items: Items,
  order: Order,
  conversion: Conversion,
  into: AnyDestination | undefined,
): unknown {
  const { data, offset, stride, count } = items;
  const target = into === undefined ? { array: data, offset, stride } : unpackDestination(into);
  const { offset: start = 0, stride: step = order.length } = target;
  const results = target.array as FloatArray;
  const convert = viewPoseConverter(conversion);
  const pose = new Float64Array(order.length);
  for (let item = 0; item < count; item++) {
    for (let place = 0; place < order.length; place++)
      pose[order[place]] = data[offset + item * stride + place];
    const converted = convert(pose);
    for (let place = 0; place < order.length; place++)
      results[start + item * step + place] = converted[order[place]];
  }
  return items.finish();
}

/** `start` is where the quaternion lies in each pose. */
function checkQuaternions({ data, offset, stride, count }: Items, start: number): void {
  for (let item = 0, at = offset + start; item < count; item++, at += stride) {
    if (data[at] === 0 && data[at + 1] === 0 && data[at + 2] === 0 && data[at + 3] === 0) {
      throw zeroQuaternionError(`data has a quaternion of all zeros at item ${item}`);
    }
  }
}
