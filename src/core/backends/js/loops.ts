// The JS backend's inner loops. Each changes `count` records, `stride` elements apart, from the start of its array.
// They work on integers, as a float operation would alter a signalling NaN. `| 0` spares them the overflow checks.
import type { Swap } from './steps.js';

type Lanes = Int32Array | Int16Array;

/** Flips the top bit of one byte of each record. */
export function flipSign(bytes: Uint8Array, count: number, stride: number, offset: number): void {
  for (let at = offset, left = count; left > 0; left = (left - 1) | 0, at = (at + stride) | 0) {
    bytes[at] ^= 0x80;
  }
}

export function flipThreeSigns(
  bytes: Uint8Array,
  count: number,
  stride: number,
  a: number,
  b: number,
  c: number,
): void {
  for (let at = 0, left = count; left > 0; left = (left - 1) | 0, at = (at + stride) | 0) {
    bytes[(at + a) | 0] ^= 0x80;
    bytes[(at + b) | 0] ^= 0x80;
    bytes[(at + c) | 0] ^= 0x80;
  }
}

export function swapLanes(lanes: Lanes, count: number, stride: number, swap: Swap): void {
  const { first, second, size, firstBits, secondBits } = swap;
  const distance = ((second - first) / size) | 0;
  for (let at = (first / size) | 0, left = count; left > 0; left = (left - 1) | 0, at = (at + stride) | 0) {
    const other = (at + distance) | 0;
    const held = lanes[at];
    lanes[at] = lanes[other] ^ firstBits;
    lanes[other] = held ^ secondBits;
  }
}

export function swapThreeLanes(lanes: Lanes, count: number, stride: number, a: Swap, b: Swap, c: Swap): void {
  const shift = a.size >> 1;
  for (let at = 0, left = count; left > 0; left = (left - 1) | 0, at = (at + stride) | 0) {
    swapAt(lanes, at, shift, a);
    swapAt(lanes, at, shift, b);
    swapAt(lanes, at, shift, c);
  }
}

const swapAt = (lanes: Lanes, at: number, shift: number, swap: Swap): void => {
  const first = (at + (swap.first >> shift)) | 0;
  const second = (at + (swap.second >> shift)) | 0;
  const held = lanes[first];
  lanes[first] = lanes[second] ^ swap.firstBits;
  lanes[second] = held ^ swap.secondBits;
};

/** For fields of 1, 2 or 4 bytes, at any alignment. */
export function swapFields(data: DataView, count: number, stride: number, swap: Swap): void {
  const { first, second, size, firstBits, secondBits } = swap;
  const distance = second - first;
  for (let at = first, left = count; left > 0; left--, at += stride) {
    if (size === 4) {
      const held = data.getInt32(at, true);
      data.setInt32(at, data.getInt32(at + distance, true) ^ firstBits, true);
      data.setInt32(at + distance, held ^ secondBits, true);
    } else if (size === 2) {
      const held = data.getInt16(at, true);
      data.setInt16(at, data.getInt16(at + distance, true), true);
      data.setInt16(at + distance, held, true);
    } else {
      const held = data.getInt8(at);
      data.setInt8(at, data.getInt8(at + distance));
      data.setInt8(at + distance, held);
    }
  }
}

/** Negates an integer of 1, 2 or 4 bytes, at any alignment. The most negative becomes the most positive. */
export function negateInteger(
  data: DataView,
  offset: number,
  count: number,
  stride: number,
  size: number,
): void {
  for (let at = offset, left = count; left > 0; left--, at += stride) {
    if (size === 2) data.setInt16(at, 0 - Math.max(data.getInt16(at, true), -0x7fff), true);
    else if (size === 1) data.setInt8(at, 0 - Math.max(data.getInt8(at), -0x7f));
    else data.setInt32(at, 0 - Math.max(data.getInt32(at, true), -0x7fffffff), true);
  }
}
