// The checks and the plan that the buffer functions share.
import { readBackend } from '../backends/run.js';
import { readArrayType } from '../checks/arrays.js';
import { checkOptions, NO_OPTIONS, readFlag, readWholeNumber } from '../checks/values.js';
import { readConversion } from '../conventions/conversion.js';
import { ItemPlans } from '../plans/item-plans.js';
import type { MatrixFormat, Order } from '../quantities/orders.js';
import type { Quantity } from '../quantities/table.js';
import { type AttributeArray, NUMBER_ARRAYS } from './array-types.js';
import { dependsOnLayout, findOtherLayout } from './matrix-layout.js';
import { CONVERSION_KEYS, type ConvertOptions } from './options.js';
import { checkWritable, copyNumbers, writeBack } from './plain-arrays.js';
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
export interface Items {
  readonly quantity: Quantity;
  readonly order?: Order;
  readonly isMatrix?: boolean;
}

export type ItemReader<Options> = (options: Options) => Items;

const KEYS = [...CONVERSION_KEYS, 'offset', 'stride', 'count'];

export function prepareItems<Data extends AttributeArray | number[], Options extends BufferOptions>(
  readItems: ItemReader<Options>,
  given: Data,
  options: Options = NO_OPTIONS as Options,
): Work<Data> {
  const { data, finish } = readData('data', given);
  const type = readArrayType('data', data, NUMBER_ARRAYS);
  if (options !== NO_OPTIONS) checkOptions(options, KEYS);
  const { quantity, order, isMatrix } = readItems(options);
  const length = order ? order.length : quantity.length;
  const offset = readWholeNumber('offset', options.offset, 0, 0);
  const stride = readWholeNumber('stride', options.stride, length, length);
  const count = countItems('data', data.length, offset, stride, length, options.count);
  const normalized = readFlag('normalized', options.normalized);
  const size = data.BYTES_PER_ELEMENT;
  const layout = { name: 'data', quantity, order, type, length, stride: stride * size, normalized };
  const conversion = readConversion(options);
  const job = {
    plan: ItemPlans.of(conversion).for(layout),
    view: data,
    byteOffset: offset * size,
    count,
  };
  const backend = readBackend(options.backend);
  if (job.plan.mayOverflow) checkNegatable('data', job);
  if (isMatrix && dependsOnLayout(quantity, options as MatrixFormat, conversion)) {
    const numberAt = (item: number, place: number): number => data[offset + item * stride + place];
    const other = findOtherLayout(options as MatrixFormat, count, numberAt);
    if (other) {
      throw new RangeError(`data holds matrices that are plainly stored ${other}: set layout: '${other}'.`);
    }
  }
  return { jobs: [job], backend, finish };
}

/** The typed array to convert, and what gives the call's result afterwards. */
export function readData<Data extends AttributeArray | number[]>(
  name: string,
  given: Data,
): { data: AttributeArray; finish(): Data } {
  if (!Array.isArray(given)) return { data: given, finish: () => given };
  checkWritable(name, given);
  const data = copyNumbers(name, given);
  return { data, finish: () => writeBack(data, given) as Data };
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
