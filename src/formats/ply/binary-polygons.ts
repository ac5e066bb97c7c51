import { type Backend, runJob } from '../../core/backends/run.js';
import { makePlan, type Plan, type RuleBinding } from '../../core/plans/plan.js';
import type { RecordShape } from './record-shape.js';
import { type Element, isList, type Property, planType } from './schema.js';
import { type CornerLists, reversedPolygonRule } from './winding.js';

/** For a shorter run of faces of one shape, a plain loop is faster than starting a plan. */
export const MIN_PLANNED_RUN = 32;
const MAX_PLANNED_BYTES = 256;
const MAX_PLANS = 64;

/** Turns polygons over. Each keeps its first corner. */
export class PolygonReverser {
  readonly #corners: CornerLists;
  readonly #backend: Backend;
  readonly #plans = new Map<string, Plan>();

  constructor(corners: CornerLists, backend: Backend) {
    this.#corners = corners;
    this.#backend = backend;
  }

  /** Reverses, in place, `count` faces of one shape, the first of which is at `start`. */
  reverse(bytes: Uint8Array, view: DataView, start: number, count: number, shape: RecordShape): void {
    const plan =
      count >= MIN_PLANNED_RUN && shape.size <= MAX_PLANNED_BYTES ? this.#planFor(shape) : undefined;
    if (!plan) this.#reverseDirectly(view, start, count, shape);
    else runJob({ plan, view: bytes, byteOffset: start, count }, this.#backend);
  }

  #reverseDirectly(
    view: DataView,
    start: number,
    count: number,
    { offsets, lengths, size }: RecordShape,
  ): void {
    const { lists, indices } = this.#corners;
    const corners = lengths[indices.index];
    for (let index = 0; index < lists.length; index++) {
      const list = lists[index];
      const cornerBytes = this.#corners.width(list, lengths[list.index], corners) * list.size;
      if (cornerBytes === 0) continue;
      for (let face = 0, at = start + offsets[list.index]; face < count; face++, at += size) {
        reverseBlocks(view, at + cornerBytes, corners - 1, cornerBytes);
      }
    }
  }

  #planFor(shape: RecordShape): Plan | undefined {
    const key = shape.lengths.join();
    if (!this.#plans.has(key) && this.#plans.size < MAX_PLANS) {
      this.#plans.set(key, makePlan(shape.size, this.#bindingsFor(shape)));
    }
    return this.#plans.get(key);
  }

  #bindingsFor({ offsets, lengths }: RecordShape): RuleBinding[] {
    const corners = lengths[this.#corners.indices.index];
    return this.#corners.lists.map((list) => {
      const width = this.#corners.width(list, lengths[list.index], corners);
      return {
        rule: reversedPolygonRule(corners, width),
        type: planType(list),
        at: offsets[list.index],
      };
    });
  }
}

/**
 * The fast path for faces of mixed sizes, in the usual layout: one list, whose count is a byte.
 * It takes them one by one, and stops at a long run of one size, where a plan is faster.
 */
export class MixedFaceWalker {
  /** Where the last `walk` stopped. */
  end = 0;
  readonly #countAt: number;
  readonly #fixedBytes: number;
  readonly #indexBytes: number;
  readonly #reverses: boolean;

  /** Returns undefined for an element of any other layout. */
  static for({ properties }: Element, reverses: boolean): MixedFaceWalker | undefined {
    const [list, ...others] = properties.filter(isList);
    return list.countType === 'uint8' && others.length === 0
      ? new MixedFaceWalker(properties, list, reverses)
      : undefined;
  }

  private constructor(properties: readonly Property[], list: Property, reverses: boolean) {
    const bytesOf = (some: readonly Property[]): number => some.reduce((sum, { size }) => sum + size, 0);
    this.#countAt = bytesOf(properties.slice(0, list.index));
    this.#fixedBytes = bytesOf(properties) - list.size + 1;
    this.#indexBytes = list.size;
    this.#reverses = reverses;
  }

  /** Passes over up to `most` whole records from `start`, reversing them in place. Returns how many. */
  walk(bytes: Uint8Array, view: DataView, start: number, most: number): number {
    const countAt = this.#countAt;
    const fixedBytes = this.#fixedBytes;
    const indexBytes = this.#indexBytes;
    let at = start;
    let count = 0;
    for (
      let previous = 0, run = 0;
      count < most && run < MIN_PLANNED_RUN && at + fixedBytes <= bytes.length;
      count++
    ) {
      const corners = bytes[at + countAt];
      const next = at + fixedBytes + corners * indexBytes;
      if (next > bytes.length) break;
      if (this.#reverses) reverseBlocks(view, at + countAt + 1 + indexBytes, corners - 1, indexBytes);
      run = (run + 1) * Number(corners === previous);
      previous = corners;
      at = next;
    }
    this.end = at;
    return count;
  }
}

/** Reverses the order of `count` blocks of `size` bytes, in place. */
function reverseBlocks(view: DataView, start: number, count: number, size: number): void {
  for (let low = start, high = start + (count - 1) * size; low < high; low += size, high -= size) {
    let at = 0;
    for (; at + 4 <= size; at += 4) {
      const held = view.getInt32(low + at, true);
      view.setInt32(low + at, view.getInt32(high + at, true), true);
      view.setInt32(high + at, held, true);
    }
    for (; at < size; at++) {
      const held = view.getUint8(low + at);
      view.setUint8(low + at, view.getUint8(high + at));
      view.setUint8(high + at, held);
    }
  }
}
