import { findUnnegatable } from '../../core/backends/job.js';
import { readFloat } from '../../core/backends/js/arithmetic.js';
import { type Backend, runJob } from '../../core/backends/run.js';
import { identity, reordering } from '../../core/conventions/signed-permutation.js';
import { makePlan, type Plan, type RuleBinding } from '../../core/plans/plan.js';
import { allocateBytes } from '../../io/file-memory.js';
import { viewOf } from '../../io/streams.js';
import type { ElementChanges } from './changes.js';
import type { RecordShape } from './record-shape.js';
import {
  type Element,
  type Item,
  isFloat,
  isUnsigned,
  type Property,
  planType,
  unnegatable,
  unsupported,
} from './schema.js';

interface BinaryOptions {
  readonly bigEndian: boolean;
  readonly backend: Backend;
}

/** How many bytes of scattered numbers are gathered at a time. */
const BATCH_BYTES = 16 << 10;

/** Converts the spatial numbers in fixed-size records, which hold `properties` packed together. */
export class ScalarConverter {
  readonly stride: number = 0;
  readonly #offsets = new Map<Property, number>();
  readonly #plan: Plan;
  /** Plans negate little-endian integers only, so big-endian ones have their bytes swapped before and after. */
  readonly #byteSwap: Plan;
  readonly #backend: Backend;
  readonly #inspected: Item | undefined;
  readonly #bigEndian: boolean;

  constructor(
    { element, items }: ElementChanges,
    properties: readonly Property[],
    { bigEndian, backend }: BinaryOptions,
  ) {
    for (const property of properties) {
      this.#offsets.set(property, this.stride);
      this.stride += property.size;
    }
    const offsetOf = (property: Property): number => this.#offsets.get(property) ?? 0;
    for (const item of items) refuseNegatedInt64(element, item);
    const bindings = items.map(({ properties, rule, normalized }) => ({
      rule,
      type: properties.map(planType),
      at: properties.map(offsetOf),
      normalized,
      bigEndian,
    }));
    const integers = items.flatMap((item) => item.properties).filter(({ type }) => !isFloat(type));
    const swaps = bigEndian ? integers.map((property) => byteSwapOf(property, offsetOf(property))) : [];
    this.#plan = makePlan(this.stride, bindings);
    this.#byteSwap = makePlan(this.stride, swaps);
    this.#backend = backend;
    this.#inspected = items.find(({ bounds }) => bounds);
    this.#bigEndian = bigEndian;
  }

  /** Converts the first `count` records of `view` in place. `locate` gives the file's offset of one of its bytes. */
  convert(view: Uint8Array, count: number, locate: (offset: number) => number): void {
    if (this.#inspected) this.#inspect(view, count, this.#inspected);
    const job = { plan: this.#plan, view, byteOffset: 0, count };
    const byteSwap = { ...job, plan: this.#byteSwap };
    runJob(byteSwap, this.#backend);
    const found = findUnnegatable(job);
    for (const [property, offset] of found < 0 ? [] : this.#offsets) {
      if (offset === found % this.stride) throw unnegatable(`Byte ${locate(found)}`, property);
    }
    runJob(job, this.#backend);
    runJob(byteSwap, this.#backend);
  }

  #inspect(bytes: Uint8Array, count: number, { properties, bounds }: Item): void {
    const view = viewOf(bytes);
    const [x, y, z] = properties.map((property) => numberReader(view, property, this.#bigEndian));
    const [xAt, yAt, zAt] = properties.map((property) => this.#offsets.get(property) ?? 0);
    for (let at = 0; at < count * this.stride; at += this.stride)
      bounds?.add(x(at + xAt), y(at + yAt), z(at + zAt));
  }
}

/** For records with lists, whose spatial numbers have no fixed stride: gathers them, runs a plan, and puts them back. */
export class ScatteredScalars {
  readonly #properties: readonly Property[];
  readonly #converter: ScalarConverter;
  readonly #gathered: Uint8Array;
  /** Where each gathered byte came from. */
  readonly #sourceOffsets: Int32Array;
  #length = 0;

  constructor(changes: ElementChanges, options: BinaryOptions) {
    this.#properties = changes.items.flatMap(({ properties }) => properties);
    this.#converter = new ScalarConverter(changes, this.#properties, options);
    const capacity = Math.min(BATCH_BYTES, changes.element.count * this.#converter.stride);
    this.#gathered = allocateBytes(capacity, options.backend);
    this.#sourceOffsets = new Int32Array(capacity);
  }

  /** Adds `count` records of one shape, the first at `start`. `bytes` starts at byte `position` of the file. */
  add(bytes: Uint8Array, start: number, count: number, shape: RecordShape, position: number): void {
    const sourceOffsets = this.#sourceOffsets;
    for (let record = 0; record < count; record++) {
      if (this.#length + this.#converter.stride > sourceOffsets.length) this.flush(bytes, position);
      let length = this.#length;
      for (const { index, size } of this.#properties) {
        const first = start + record * shape.size + shape.offsets[index];
        for (let at = first; at < first + size; at++) sourceOffsets[length++] = at;
      }
      this.#length = length;
    }
  }

  /** Converts, in `bytes`, the records added so far. */
  flush(bytes: Uint8Array, position: number): void {
    const sourceOffsets = this.#sourceOffsets;
    const gathered = this.#gathered;
    const length = this.#length;
    for (let at = 0; at < length; at++) gathered[at] = bytes[sourceOffsets[at]];
    this.#converter.convert(gathered, length / this.#converter.stride, (at) => position + sourceOffsets[at]);
    for (let at = 0; at < length; at++) bytes[sourceOffsets[at]] = gathered[at];
    this.#length = 0;
  }
}

function numberReader(view: DataView, { type, size }: Property, bigEndian: boolean): (at: number) => number {
  if (isFloat(type)) return (at) => readFloat(view, at, size, bigEndian);
  const [first, step] = bigEndian ? [0, 1] : [size - 1, -1];
  const isSigned = !isUnsigned(type);
  return (at) => {
    let value = isSigned ? view.getInt8(at + first) : view.getUint8(at + first);
    for (let byte = 1; byte < size; byte++) value = 256 * value + view.getUint8(at + first + byte * step);
    return value;
  };
}

function refuseNegatedInt64(element: Element, { properties, rule }: Item): void {
  const index = properties.findIndex(({ type }, place) => type === 'int64' && rule.signs[place] < 0);
  if (index < 0) return;
  const problem = 'is int64, which cannot be negated in a binary file';
  throw unsupported(
    element,
    properties[rule.sources[index]],
    `${problem}. Save the file with a double or an int type`,
  );
}

function byteSwapOf({ size }: Property, at: number): RuleBinding {
  return { rule: reordering(identity(size).sources.toReversed()), type: 'uint8', at };
}
