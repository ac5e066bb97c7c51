// The checks and the plan that the buffer functions share.
import { readBackend } from '../backends/run.js';
import { readArrayType } from '../checks/arrays.js';
import { checkOptions, NO_OPTIONS, readFlag, readWholeNumber } from '../checks/values.js';
import { readConversion } from '../conventions/conversion.js';
import { itemPlan } from '../plans/item-plans.js';
import type { Order } from '../quantities/orders.js';
import type { Quantity } from '../quantities/table.js';
import { type AttributeArray, NUMBER_ARRAYS } from './array-types.js';
import { CONVERSION_KEYS, type ConvertOptions } from './options.js';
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
}

export type ItemReader<Options> = (options: Options) => Items;

const KEYS = [...CONVERSION_KEYS, 'offset', 'stride', 'count'];

export function prepareItems<Data extends AttributeArray, Options extends BufferOptions>(
  readItems: ItemReader<Options>,
  data: Data,
  options: Options = NO_OPTIONS as Options,
): Work<Data> {
  const type = readArrayType('data', data, NUMBER_ARRAYS);
  if (options !== NO_OPTIONS) checkOptions(options, KEYS);
  const { quantity, order } = readItems(options);
  const length = order ? order.length : quantity.length;
  const offset = readWholeNumber('offset', options.offset, 0, 0);
  const stride = readWholeNumber('stride', options.stride, length, length);
  const count = countItems('data', data.length, offset, stride, length, options.count);
  const normalized = readFlag('normalized', options.normalized);
  const size = data.BYTES_PER_ELEMENT;
  const layout = { name: 'data', quantity, order, type, length, stride: stride * size, normalized };
  const job = {
    plan: itemPlan(layout, readConversion(options)),
    view: data,
    byteOffset: offset * size,
    count,
  };
  const backend = readBackend(options.backend);
  if (type !== 'float32' && type !== 'float64') checkNegatable('data', job);
  return { jobs: [job], backend, finish: () => data };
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
