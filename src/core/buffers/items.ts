// The checks and the plan that the buffer functions share.
import type { Job, Transfer } from '../backends/job.js';
import { readBackend } from '../backends/run.js';
import { readArrayType } from '../checks/arrays.js';
import { checkOptions, NO_OPTIONS, readFlag, readWholeNumber } from '../checks/values.js';
import { readConversion } from '../conventions/conversion.js';
import { ItemPlans } from '../plans/item-plans.js';
import { type Plan, SCALAR_BYTES, type ScalarType } from '../plans/plan.js';
import type { MatrixFormat, Order } from '../quantities/orders.js';
import { cameraToWorld, type Quantity, viewMatrix } from '../quantities/table.js';
import { type AttributeArray, NUMBER_ARRAYS, type TypesByClass } from './array-types.js';
import { type AnyDestination, misplacedDestinationError, readDestination } from './destination.js';
import { checkLayout } from './matrix-layout.js';
import { CONVERSION_KEYS, type ConvertOptions } from './options.js';
import { checkWritable, copyNumbers, writeBack } from './plain-arrays.js';
import { checkUnityPoses, readViewConversion } from './unity-cameras.js';
import { checkNegatable, type Work } from './work.js';

/** Where the items lie in an array. */
export interface ItemRange {
  /** Where the first item starts, in array elements. Default 0. */
  offset?: number;
  /** From one item to the next, in array elements. Default: the items are packed. */
  stride?: number;
  /** How many items to convert. Default: all, to the end of the array. */
  count?: number;
}

export interface BufferOptions extends ConvertOptions, ItemRange {
  /** Integers stand for −1 to 1, so the most negative one may become the most positive. Default false. */
  normalized?: boolean;
}

/** What the items of a buffer mean, and the order of their numbers unless it is the table's own. */
export interface Meaning {
  readonly quantity: Quantity;
  readonly order?: Order;
}

export type MeaningReader<Options> = (options: Options) => Meaning;

/** The checked items of a call. `offset` and `stride` are in elements. */
export interface Items extends Readonly<Required<ItemRange>> {
  readonly data: AttributeArray;
  /** As a plan sees them: doubles, on their way to a destination of the other float type. */
  readonly type: ScalarType;
  readonly byteStride: number;
  readonly transfer: Transfer | undefined;
  /** Gives the call's result, once the items are converted. */
  finish(): unknown;
}

export const ITEM_KEYS = ['offset', 'stride', 'count', 'into'];

const KEYS = [...CONVERSION_KEYS, ...ITEM_KEYS];

/** `extra` is a third argument, which no function takes. */
export function prepareItems<Options extends BufferOptions>(
  readMeaning: MeaningReader<Options>,
  data: unknown,
  options: Options = NO_OPTIONS as Options,
  extra?: unknown,
): Work<unknown> {
  if (extra !== undefined || ArrayBuffer.isView(options)) throw misplacedDestinationError();
  if (options !== NO_OPTIONS) checkOptions(options, KEYS);
  const { quantity, order } = readMeaning(options);
  const length = order ? order.length : quantity.length;
  const items = readItems('data', data, NUMBER_ARRAYS, length, options);
  const normalized = readFlag('normalized', options.normalized);
  const conversion =
    order && quantity === viewMatrix ? readViewConversion(items, order, options) : readConversion(options);
  const layout = {
    name: 'data',
    quantity,
    order,
    type: items.type,
    length,
    stride: items.byteStride,
    normalized,
  };
  const job = jobFor(items, ItemPlans.of(conversion).for(layout));
  const backend = readBackend(options.backend);
  if (job.plan.mayOverflow) checkNegatable('data', job);
  if (quantity.length === 16) checkLayout(items, quantity, options as MatrixFormat, conversion);
  if (order && quantity === cameraToWorld) checkUnityPoses(items, order, options);
  return { jobs: [job], backend, finish: items.finish };
}

/** Finds the items of `length` numbers in a typed or plain array, and where their results go. */
export function readItems(
  name: string,
  given: unknown,
  accepted: TypesByClass,
  length: number,
  options: ItemRange & { into?: AnyDestination },
): Items {
  const isList = Array.isArray(given);
  const data = isList ? copyNumbers(name, given) : (given as AttributeArray);
  let type = readArrayType(name, data, accepted);
  const offset = readWholeNumber('offset', options.offset, 0, 0);
  const stride = readWholeNumber('stride', options.stride, length, length);
  const count = countItems(name, data.length, offset, stride, length, options.count);
  let transfer: Transfer | undefined;
  let finish = (): unknown => given;
  if (options.into !== undefined) {
    const destination = readDestination(options.into, { array: data, offset, stride }, length, count);
    transfer = destination.transfer;
    if (transfer.Stage === Float64Array) type = 'float64';
    finish = () => destination.array;
  } else if (isList) {
    checkWritable(name, given);
    finish = () => writeBack(data, given);
  }
  return { data, offset, stride, count, type, byteStride: stride * SCALAR_BYTES[type], transfer, finish };
}

/** The job for the items from `start` up to `end`. */
export function jobFor(
  { data, offset, stride, count, transfer }: Items,
  plan: Plan,
  start = 0,
  end = count,
): Job {
  const byteOffset = (offset + start * stride) * data.BYTES_PER_ELEMENT;
  return {
    plan,
    view: data,
    byteOffset,
    count: end - start,
    transfer: transfer && start > 0 ? skipped(transfer, start) : transfer,
  };
}

function skipped(transfer: Transfer, items: number): Transfer {
  const [source, target] = [transfer.source, transfer.target].map((side) => ({
    ...side,
    offset: side.offset + items * side.stride,
  }));
  return { ...transfer, source, target };
}

/** How many items of `size` to convert, all in one unit. The last needs no padding. */
export function countItems(
  name: string,
  length: number,
  offset: number,
  stride: number,
  size: number,
  wanted: unknown,
  unit = 'elements',
): number {
  if (offset > length && length > 0) {
    throw new RangeError(`offset is ${offset}, but ${name} has ${length} ${unit}: use at most that.`);
  }
  const whole = Math.max(Math.floor((length - offset - size) / stride) + 1, 0);
  const count = readWholeNumber('count', wanted, 0, whole);
  if (count > whole) {
    throw new RangeError(`count is ${count}, but ${name} has ${whole} items: use at most that.`);
  }
  if (wanted === undefined && offset + whole * stride < length) {
    throw new RangeError(
      `${name} has ${length} ${unit}, which ends partway through an item of ${size} (offset ${offset}, stride ${stride}): ` +
        'pass whole items, or set count.',
    );
  }
  return count;
}
