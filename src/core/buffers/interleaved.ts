import type { Job } from '../backends/job.js';
import { readFloat } from '../backends/js/arithmetic.js';
import { readBackend } from '../backends/run.js';
import { arrayName, readArrayType } from '../checks/arrays.js';
import { show, wrongType, wrongValue } from '../checks/messages.js';
import {
  checkKeys,
  checkObject,
  checkOptions,
  readChoice,
  readFlag,
  readWholeNumber,
} from '../checks/values.js';
import { CHOICE_KEYS, type Conversion, readConversion } from '../conventions/conversion.js';
import { cachedPlan, makePlan, type Plan, SCALAR_BYTES } from '../plans/plan.js';
import type { Quantity } from '../quantities/table.js';
import * as quantities from '../quantities/table.js';
import { ALL_ARRAYS, FLOAT_ARRAYS } from './array-types.js';
import { type Bytes, viewOf } from './bytes.js';
import {
  type AnyDestination,
  type Destination,
  misplacedDestinationError,
  readRecordDestination,
  type Written,
} from './destination.js';
import { countItems } from './items.js';
import { refusePlacing, USE_A_PARENT } from './local-data.js';
import { findOtherLayout } from './matrix-layout.js';
import { type ConvertOptions, GENERAL_KEYS } from './options.js';
import { checkNegatable, perform, type Work } from './work.js';

const KINDS = ['point', 'normal', 'tangent', 'axial-vector', 'quaternion', 'scale', 'matrix'] as const;
const QUANTITY_OF_KIND: Record<(typeof KINDS)[number], Quantity> = {
  point: quantities.position,
  normal: quantities.direction,
  tangent: quantities.tangent,
  'axial-vector': quantities.axialVector,
  quaternion: quantities.rotation,
  scale: quantities.scale,
  matrix: quantities.transform,
};
const LOCAL_QUANTITIES = [quantities.rotation, quantities.scale, quantities.transform];
const TYPES = ['float32', 'float64', 'float16', 'int8', 'int16', 'int32'] as const;
/** The JS backend addresses a record's fields with 32-bit integers. */
const MAX_STRIDE = 0x4000_0000;
/** Arrays that are not used as plain bytes, and so are unlikely to hold the default type, float32. */
const OTHER_NUMBERS = new Set<unknown>(['Float64Array', 'Float16Array', 'Int16Array', 'Int32Array']);
const ATTRIBUTE_KEYS = ['kind', 'byteOffset', 'type', 'normalized', 'name'];

export interface InterleavedAttribute {
  /** A tangent is xyzw, a quaternion xyzw, and a matrix 4×4 and column-major. */
  kind: (typeof KINDS)[number];
  /** From the start of the record. No alignment is required. */
  byteOffset: number;
  /** Little-endian. Default `'float32'`. */
  type?: (typeof TYPES)[number];
  normalized?: boolean;
  /** For your own use. */
  name?: string;
}

export interface InterleavedOptions extends ConvertOptions {
  /** The size of a record. */
  byteStride: number;
  /** The spatial attributes. All other bytes stay as they are. */
  attributes: readonly InterleavedAttribute[];
  /** How many records to convert. Default: all. */
  count?: number;
  /** The default for each attribute's own `normalized`. */
  normalized?: boolean;
}

interface CheckedAttribute {
  readonly name: string;
  readonly quantity: Quantity;
  readonly type: (typeof TYPES)[number];
  readonly at: number;
  readonly end: number;
  readonly normalized: boolean;
}

/**
 * Converts every listed attribute of interleaved records in place, in one pass, and returns `data`.
 * It does not touch winding.
 *
 * @example
 * convertInterleaved(vertices, {
 *   byteStride: 20,
 *   attributes: [
 *     { kind: 'point', byteOffset: 0 },
 *     { kind: 'normal', byteOffset: 12, type: 'int16', normalized: true },
 *   ],
 * });
 */
export const convertInterleaved: InterleavedFunction = (data, options, extra?: unknown) =>
  perform(prepareInterleaved(data, options, extra)) as never;

type InterleavedFunction = <Data extends Bytes, Into extends Bytes = never>(
  data: Data,
  options: InterleavedOptions & { into?: Destination<Into> },
) => Written<Data, Into>;

export function prepareInterleaved(
  data: Bytes,
  options: InterleavedOptions & { into?: AnyDestination },
  extra?: unknown,
): Work<unknown> {
  if (extra !== undefined || ArrayBuffer.isView(options)) throw misplacedDestinationError();
  const view = viewOf('data', data);
  // An attribute's form is fixed, so keys such as `shape` would be disobeyed.
  checkOptions(options, ['byteStride', 'attributes', 'count', 'into', ...CHOICE_KEYS, ...GENERAL_KEYS]);
  if ((options as { winding?: unknown }).winding === 'reverse') {
    throw new RangeError(
      "winding is 'reverse', but convertInterleaved moves no vertices: remove it, and call reverseWinding on the " +
        'indices. Vertices that have none need some first, 0 1 2 and so on.',
    );
  }
  const stride = readWholeNumber('byteStride', options.byteStride, 1);
  if (stride > MAX_STRIDE) throw wrongValue('byteStride', stride, `use at most ${MAX_STRIDE}`);
  const attributes = readAttributes(options, stride);
  checkSuitsData(options.attributes, stride, view);
  for (const { name, quantity } of attributes) {
    if (LOCAL_QUANTITIES.includes(quantity)) refusePlacing(options, `${name}, which is local`, USE_A_PARENT);
  }
  const conversion = readConversion(options);
  const plan = planFor(attributes, stride, conversion);
  const count = countItems('data', view.byteLength, 0, stride, plan.span || stride, options.count, 'bytes');
  const job = { plan, view, byteOffset: 0, count };
  const backend = readBackend(options.backend);
  if (plan.mayOverflow) checkNegatable('data', job);
  if (conversion.scale !== 1) for (const attribute of attributes) checkColumnMajor(attribute, job);
  if (options.into === undefined) return { jobs: [job], backend, finish: () => data };
  const { array, transfer } = readRecordDestination(options.into, view, stride, count);
  const changesType = transfer.Stage === Float64Array;
  if (!changesType && arrayName(array) !== arrayName(view)) checkSuitsDestination(attributes, array);
  const staged = changesType ? planInDoubles(attributes, stride, view, conversion) : plan;
  return { jobs: [{ ...job, plan: staged, transfer }], backend, finish: () => array };
}

/** Uses the array's class to catch a forgotten `type`, and offsets that count elements instead of bytes. */
function checkSuitsData(
  attributes: readonly InterleavedAttribute[],
  stride: number,
  view: ArrayBufferView,
): void {
  const className = arrayName(view);
  const ownType = ALL_ARRAYS.get(className);
  if (!ownType) return;
  const size = SCALAR_BYTES[ownType];
  for (let index = 0; index < attributes.length; index++) {
    const { type, byteOffset } = attributes[index];
    if (type === undefined && OTHER_NUMBERS.has(className)) {
      throw new TypeError(
        `attributes[${index}].type is missing, but data is ${show(view)}: add type: '${ownType}', ` +
          "or 'float32' if the bytes hold that.",
      );
    }
    if ((type ?? 'float32') === ownType && (byteOffset % size !== 0 || stride % size !== 0)) {
      throw new RangeError(
        `attributes[${index}] does not lie on the elements of data: count byteOffset and byteStride in bytes, ` +
          `${size} for each element. If the records are unaligned, pass a Uint8Array over them.`,
      );
    }
  }
}

/** Bytes are copied as they are, so an array of floats has to be of the type that they hold. */
function checkSuitsDestination(attributes: readonly CheckedAttribute[], array: unknown): void {
  const ownType = FLOAT_ARRAYS.get(arrayName(array));
  if (!ownType) return;
  const hasOwnType = attributes.some(({ type }) => type === ownType);
  // Small packed values may lie among the floats.
  const misfit = attributes.find(
    ({ type }) => type !== ownType && (!hasOwnType || type === 'float32' || type === 'float64'),
  );
  if (!misfit) return;
  throw new TypeError(
    `${misfit.name} is ${misfit.type}, but into is ${show(array)}: to keep the bytes, pass a Uint8Array as into. ` +
      'To change the type of floats, pass data as a Float32Array or a Float64Array.',
  );
}

function planFor(attributes: readonly CheckedAttribute[], stride: number, conversion: Conversion): Plan {
  let key = `${conversion.key} ${stride}`;
  for (const { quantity, type, at, normalized } of attributes)
    key += `,${quantity.name} ${type} ${at} ${normalized}`;
  return cachedPlan(key, () =>
    makePlan(
      stride,
      attributes.map((attribute) => ({ ...attribute, rule: attribute.quantity.rule(conversion) })),
    ),
  );
}

/** For records of floats or of doubles that go into an array of the other type. */
function planInDoubles(
  attributes: readonly CheckedAttribute[],
  stride: number,
  view: ArrayBufferView,
  conversion: Conversion,
): Plan {
  const type = readArrayType('data', view, FLOAT_ARRAYS);
  const size = SCALAR_BYTES[type];
  const widened = attributes.map((attribute): CheckedAttribute => {
    if (attribute.type !== type || attribute.at % size !== 0) {
      throw new RangeError(
        `${attribute.name} is not among the ${type} elements of data, so into cannot change their type: ` +
          "correct its type and byteOffset, or pass an into of data's own class.",
      );
    }
    return { ...attribute, type: 'float64', at: (attribute.at / size) * 8 };
  });
  return planFor(widened, (stride / size) * 8, conversion);
}

function checkColumnMajor({ name, quantity, type, at }: CheckedAttribute, { view, plan, count }: Job): void {
  if (quantity !== quantities.transform) return;
  const data = new DataView(view.buffer, view.byteOffset, view.byteLength);
  const size = SCALAR_BYTES[type];
  const numberAt = (item: number, place: number): number =>
    readFloat(data, item * plan.stride + at + place * size, size, false);
  if (findOtherLayout({}, count, numberAt)) {
    throw new RangeError(
      `${name} holds matrices that are plainly stored row-major: leave it out, and use convertMatrices with ` +
        "offset, stride and layout: 'row-major'.",
    );
  }
}

function readAttributes({ attributes, normalized }: InterleavedOptions, stride: number): CheckedAttribute[] {
  if (!Array.isArray(attributes)) {
    throw wrongType('attributes', attributes, "pass an array such as [{ kind: 'point', byteOffset: 0 }]");
  }
  const byDefault = readFlag('normalized', normalized);
  const checked = Array.from(attributes, (attribute, index) =>
    readAttribute(`attributes[${index}]`, attribute, byDefault),
  );
  checked.sort((a, b) => a.at - b.at);
  checked.forEach(({ name, end }, index) => {
    const next = checked[index + 1];
    if (end > stride) {
      throw new RangeError(
        `${name} ends at byte ${end}, but byteStride is ${stride}: correct its byteOffset or type, or raise byteStride to the size of a whole record.`,
      );
    }
    if (next && next.at < end) {
      throw new RangeError(
        `${next.name} at byte ${next.at} overlaps ${name}, which ends at byte ${end}: give each its own bytes.`,
      );
    }
  });
  return checked;
}

function readAttribute(name: string, attribute: InterleavedAttribute, normalized: boolean): CheckedAttribute {
  checkObject(name, attribute, "{ kind: 'point', byteOffset: 0 }");
  checkKeys(name, attribute, ATTRIBUTE_KEYS);
  const quantity = QUANTITY_OF_KIND[readChoice(`${name}.kind`, attribute.kind, KINDS)];
  const type = readChoice(`${name}.type`, attribute.type, TYPES, 'float32');
  const at = readWholeNumber(`${name}.byteOffset`, attribute.byteOffset, 0);
  const end = at + quantity.length * SCALAR_BYTES[type];
  return {
    name,
    quantity,
    type,
    at,
    end,
    normalized: readFlag(`${name}.normalized`, attribute.normalized, normalized),
  };
}
