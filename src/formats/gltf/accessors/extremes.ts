import { copyElements, extentOf, type StridedLayout } from './layout.js';

/** The least and the greatest finite value of each component. JSON cannot hold NaN or an infinity. */
export class Extremes {
  readonly min: number[];
  readonly max: number[];

  constructor(width: number) {
    this.min = new Array(width).fill(Number.POSITIVE_INFINITY);
    this.max = new Array(width).fill(Number.NEGATIVE_INFINITY);
  }

  /** Takes in elements that are `step` numbers apart. */
  include(numbers: ArrayLike<number>, step = this.min.length): this {
    for (let component = 0; component < this.min.length; component++) {
      let min = this.min[component];
      let max = this.max[component];
      for (let at = component; at < numbers.length; at += step) {
        const value = numbers[at];
        if (value < min && value !== Number.NEGATIVE_INFINITY) min = value;
        if (value > max && value !== Number.POSITIVE_INFINITY) max = value;
      }
      this.min[component] = min;
      this.max[component] = max;
    }
    return this;
  }

  merge({ min, max }: Extremes): this {
    for (let component = 0; component < min.length; component++) {
      this.min[component] = Math.min(this.min[component], min[component]);
      this.max[component] = Math.max(this.max[component], max[component]);
    }
    return this;
  }
}

/** Takes in the elements at `offset` in `window`. */
export function includeStored(
  extremes: Extremes,
  layout: StridedLayout,
  window: Uint8Array,
  offset: number,
): void {
  const { element, count, stride } = layout;
  const width = element.offsets.length;
  const bytes = element.Array.BYTES_PER_ELEMENT;
  const start = window.byteOffset + offset;
  // Aligned numbers are measured where they lie, with no copy.
  if (start % bytes === 0 && stride % bytes === 0 && element.size === width * bytes) {
    extremes.include(
      new element.Array(window.buffer as ArrayBuffer, start, extentOf(layout) / bytes),
      stride / bytes,
    );
  } else {
    const numbers = new element.Array(count * width);
    copyElements(layout, window.subarray(offset), numbers, 'read');
    extremes.include(numbers);
  }
}

/** Gives the extremes of any range of the segments in logarithmic time. Node n covers the nodes 2n and 2n + 1. */
export function segmentTree(
  segments: readonly Extremes[],
  width: number,
): (first: number, end: number) => Extremes {
  const nodes = [...segments.map(() => new Extremes(width)), ...segments];
  for (let node = segments.length - 1; node > 0; node--)
    nodes[node].merge(nodes[2 * node]).merge(nodes[2 * node + 1]);
  return (first, end) => {
    const extremes = new Extremes(width);
    for (let low = first + segments.length, high = end + segments.length; low < high; low >>= 1, high >>= 1) {
      if (low % 2 === 1) extremes.merge(nodes[low++]);
      if (high % 2 === 1) extremes.merge(nodes[--high]);
    }
    return extremes;
  };
}
